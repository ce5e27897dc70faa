// What src/orm/ needs of MikroORM beyond its manual. These call MikroORM alone, so a failure names what an upgrade changed.
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { Collection, FlushMode, QueryFlag, QueryHelper, raw, RequestContext, types, Utils } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';
import { Book, Dog, entities, Pet, Place, Prefixed, Shelf, Tally, Topic, Van, Vehicle } from './model.js';

let database: TestDatabase;
let orm: MikroORM;
let em: any;
const metaOf = (entity: any): any => orm.getMetadata().get(entity);

beforeAll(async () => {
  database = await createDatabase('create table shelf (id int primary key)');
  orm = new MikroORM({ entities, clientUrl: database.url, ensureDatabase: false });
});
beforeEach(() => {
  em = orm.em.fork();
});
afterAll(async () => {
  await orm.close();
  await database.drop();
});

describe('entity-manager.ts', () => {
  test('em.global is true of the global EntityManager alone', () => {
    expect([orm.em.global, em.global]).toEqual([true, false]);
  });

  test('em.signal is the signal of the fork', () => {
    const { signal } = new AbortController();
    expect(em.fork({ signal }).signal).toBe(signal);
  });

  test('builder.em is the EntityManager that made it', () => {
    expect(em.createQueryBuilder(Book).em).toBe(em);
  });

  test('builder.mainAlias has the metadata of its root', () => {
    expect(orm.em.fork().createQueryBuilder(Book, 'b').mainAlias.meta.class).toBe(Book);
  });

  test("em.getContext(false) is the request's EntityManager, or else the global one", () => {
    expect(orm.em.getContext(false)).toBe(orm.em);
    RequestContext.create(orm.em, () => expect(orm.em.getContext(false)).toBe(RequestContext.getEntityManager()));
  });

  test('em.tryFlush stores what the flush mode says', async () => {
    for (const [id, flushMode] of [FlushMode.AUTO, FlushMode.COMMIT].entries()) {
      const fork = em.fork({ flushMode });
      await fork.persist(fork.create(Shelf, { id })).tryFlush(Shelf, {});
    }
    expect(await database.query('select id from shelf')).toEqual([{ id: 0 }]);
  });
});

describe('hydrate.ts', () => {
  const create = (entity: any, data: object) =>
    em.getEntityFactory().create(entity, data, { convertCustomTypes: true, merge: true });

  test('driver.mapResult turns column names into property names', () => {
    const data = em.getDriver().mapResult({ id: 1, book_title: 'a' }, metaOf(Book));
    expect(data).toEqual({ id: 1, title: 'a' });
  });

  test('EntityFactory.create converts custom types, and makes a managed entity with nothing to store', () => {
    const book = create(Book, { id: 1, code: 'db:a' });
    expect(book.code).toBe('a');
    expect(em.getReference(Book, 1)).toBe(book);
    em.getUnitOfWork().computeChangeSets();
    expect(em.getUnitOfWork().getChangeSets()).toEqual([]);
  });

  test('EntityFactory.create keeps unsaved changes, and adds what was not loaded', () => {
    const book = Object.assign(create(Book, { id: 1, title: 'stored' }), { title: 'changed' });
    expect(create(Book, { id: 1, title: 'stored', code: 'db:a' })).toBe(book);
    expect([book.title, book.code]).toEqual(['changed', 'a']);
  });

  test("a new Collection holds its items without telling them or its owner's own", () => {
    const [shelf, book] = [create(Shelf, { id: 1 }), create(Book, { id: 7 })];
    const books = new Collection(shelf, [book]);
    expect([books.isInitialized(), books.isDirty(), books.getItems()]).toEqual([true, false, [book]]);
    expect([shelf.books.isInitialized(), book.shelf]).toEqual([false, undefined]);
  });

  test('UnitOfWork.dispatchOnLoadEvent runs each hook once', async () => {
    const book = create(Book, { id: 1, title: 'a' });
    expect(book.loads).toBeUndefined();
    await em.getUnitOfWork().dispatchOnLoadEvent();
    await em.getUnitOfWork().dispatchOnLoadEvent();
    expect(book.loads).toBe(1);
  });
});

describe('select-sql.ts', () => {
  const query = () => em.createQueryBuilder('source', 'a').select([raw('1')]);
  const START = 'select 1 from "source" as "a"';

  test('createQueryBuilder takes a name that is no entity, and quotes it', () => {
    expect(query().getQuery()).toBe(START);
  });

  test.each([
    ['leftJoin', 'left'],
    ['innerJoin', 'inner'],
  ])("%s takes a raw table, and a raw fragment's key as its condition", (method, word) => {
    const joined = query()[method](raw('??', ['other']), 'b', { [raw('a.x = b.x').key]: [] });
    expect(joined.getQuery()).toBe(`${START} ${word} join "other" as "b" on a.x = b.x`);
  });

  test('where, groupBy, having and orderBy pass SQL through, and getQuery leaves $1 alone', () => {
    const clauses = query()
      .where('x = $1')
      .groupBy([raw('y')])
      .having('count(*) > $2');
    expect(clauses.orderBy([{ [raw('y').key]: 'desc nulls last' }]).getQuery()).toBe(
      `${START} where (x = $1) group by y having (count(*) > $2) order by y desc nulls last`,
    );
  });
});

describe('entity-sql.ts', () => {
  test('config.getSchema(true) leaves out the default schema', () => {
    const schemaOf = (schema: string) =>
      new MikroORM({ entities: [], dbName: 'none', schema, discovery: { warnWhenNoEntities: false } }).config.getSchema(
        true,
      );
    expect([schemaOf('public'), schemaOf('shop')]).toEqual([undefined, 'shop']);
  });

  test('meta.createColumnMappingObject gives a formula its columns, and prints as the alias', () => {
    const columns = metaOf(Book).createColumnMappingObject('t', '"t"');
    expect(String(columns)).toBe('"t"');
    expect(metaOf(Book).properties.shout.formula(columns, '"t"')).toBe('upper(t.book_title) || "t".id');
  });

  test("platform.formatQuery inlines a raw fragment's sql and params", () => {
    const { sql, params } = raw('?? = ? and a \\? b', ['t.x', "it's"]);
    expect(em.getPlatform().formatQuery(sql, params)).toBe(`"t"."x" = 'it''s' and a ? b`);
  });

  test('builder.alias names its table, and a clone takes a raw column without changing it', () => {
    const builder = em.createQueryBuilder(Shelf, 's').select('id');
    const clone = builder.clone().addSelect([raw('?? as ??', [`${builder.alias}.id`, 'key'])]);
    expect(clone.getFormattedQuery()).toBe('select "s"."id", "s"."id" as "key" from "shelf" as "s"');
    expect(builder.getFormattedQuery()).toBe('select "s"."id" from "shelf" as "s"');
  });

  test("builder.ensureTPTJoins joins the parent's table, and helper.getTPTAliasForProperty names it", () => {
    const builder = em.createQueryBuilder(Van, 'e');
    builder.ensureTPTJoins();
    const [own, inherited] = ['load', 'plate'].map((name) => builder.helper.getTPTAliasForProperty(name, 'e'));
    expect(own).toBe('e');
    expect(builder.select(raw('"e".*')).getFormattedQuery()).toContain(`join "vehicle" as "${inherited}"`);
  });

  test('without CONVERT_CUSTOM_TYPES, where leaves values as they are', () => {
    const builder = em.createQueryBuilder(Book, 'e').unsetFlag(QueryFlag.CONVERT_CUSTOM_TYPES);
    expect(builder.where({ code: 'db:a' }).getFormattedQuery()).toContain(`"e"."code" = 'db:a'`);
  });

  test('builder.state.joins has the joins of a condition, with their kinds, straight after where', () => {
    const { joins } = em
      .createQueryBuilder(Shelf, 'e')
      .where({ books: { topics: { id: { $gt: 1 } }, title: 'a' } }).state;
    expect(Object.values(joins).map(({ prop }: any) => prop.kind)).toEqual(expect.arrayContaining(['1:m', 'm:n']));
  });

  test('Utils.copy is deep, and keeps raw keys', () => {
    const where = { shelf: { id: 1 }, [raw('1 = 1')]: [] };
    const copy = Utils.copy<any>(where);
    expect(copy.shelf).not.toBe(where.shelf);
    expect(em.createQueryBuilder(Book, 'e').where(copy).getFormattedQuery()).toMatch(/"shelf_id" = 1 and 1 = 1$/);
  });
});

describe('scoped-builder.ts', () => {
  test.each([
    ['select', (builder) => builder.getQuery()],
    ['update', (builder) => builder.update({ title: 'a' }).getQuery()],
    ['delete', (builder) => builder.delete().getQuery()],
  ])('a builder calls finalize for its %s, and takes a condition until state.finalized', (_, sqlOf) => {
    const builder = em.createQueryBuilder(Shelf, 's');
    const finalize = builder.finalize.bind(builder);
    builder.finalize = () => {
      if (builder.state.finalized === false) builder.andWhere('?', [raw("marker = '?'")]);
      finalize();
    };
    sqlOf(builder);
    expect(builder.getFormattedQuery()).toMatch(/"shelf" as "s".* where \(marker = '\?'\)$/);
    expect(builder.state.finalized).toBe(true);
  });

  test('getCount makes its copy with clone', async () => {
    const builder = em.createQueryBuilder(Shelf).select('*');
    builder.clone = () => em.createQueryBuilder(Shelf).where('false');
    await database.query('insert into shelf values (99)');
    expect(await builder.getCount()).toBe(0);
  });
});

describe('filters.ts', () => {
  test("QueryHelper.processWhere converts the values in a relation's where", () => {
    const where = Utils.copy(metaOf(Shelf).properties.books.where);
    const options = { where, entityName: Book, metadata: em.getMetadata(), platform: em.getPlatform() };
    expect(QueryHelper.processWhere(options)).toEqual({ code: 'db:a' });
  });

  test('em.applyFilters adds the chosen filters, with their values converted', async () => {
    expect((await em.applyFilters(Book, undefined, {}, 'read')) ?? {}).toEqual({});
    expect(await em.applyFilters(Book, { id: 1 }, { coded: true }, 'read')).toEqual({
      $and: [{ code: 'db:a' }, { id: 1 }],
    });
  });

  test('em.applyFilters marks the condition of a strict filter with __strict', async () => {
    const { $and } = await em.applyFilters(Book, undefined, { coded: true, titled: true }, 'read');
    expect($and.map((part: object) => '__strict' in part)).toEqual([false, true]);
  });

  test('autoJoinRefsForFilters and filtersOnRelations are on by default', () => {
    expect([em.config.get('autoJoinRefsForFilters'), em.config.get('filtersOnRelations')]).toEqual([true, true]);
  });
});

describe('read-columns.ts', () => {
  test('a property has fieldNames, columnTypes and runtimeType', () => {
    const title = metaOf(Book).props.find(({ name }: any) => name === 'title');
    expect(title).toMatchObject({ fieldNames: ['book_title'], columnTypes: ['text'], runtimeType: 'string' });
  });

  test("customType is an instance, of a class in `types` unless it is the application's", () => {
    const { big, code } = metaOf(Book).properties;
    expect(Object.values(types)).toContain(big.customType.constructor);
    expect(code.customType.constructor).toBe(Prefixed);
  });

  test("items holds an enum's values", () => {
    expect(metaOf(Book).properties.state.items).toEqual(['new', 'old']);
  });

  test("embedded leads from a flattened property to its owner, whose targetMeta is the embeddable's", () => {
    const city = metaOf(Book).props.find(({ fieldNames }: any) => fieldNames?.[0] === 'place_city');
    expect(city.embedded).toEqual(['place', 'city']);
    expect(metaOf(Book).properties.place.targetMeta.class).toBe(Place);
  });

  test("inherited marks a subclass's column on the root of a single table", () => {
    const { breed, name } = metaOf(Pet).properties;
    expect([breed.inherited, Boolean(name.inherited)]).toEqual([true, false]);
  });

  test('meta.virtual and meta.expression mark an entity without a table', () => {
    expect(metaOf(Tally)).toMatchObject({ virtual: true, expression: 'select 1 as total' });
    expect(metaOf(Book).virtual).toBeFalsy();
  });
});

describe('read-entities.ts', () => {
  test('metadata.find gives undefined for a stranger, and getAll is a Map', () => {
    expect(orm.getMetadata().find(class Stranger {})).toBeUndefined();
    expect([...orm.getMetadata().getAll().values()]).toContain(metaOf(Dog));
  });

  test("meta.getPrimaryProps gives the key's properties", () => {
    expect(metaOf(Van).getPrimaryProps()).toMatchObject([{ fieldNames: ['id'] }]);
  });

  test('meta.root and its inheritanceType show a hierarchy', () => {
    expect(metaOf(Dog).root).toBe(metaOf(Pet));
    expect(metaOf(Van).root).toBe(metaOf(Vehicle));
    expect([Dog, Van, Book].map((entity) => metaOf(entity).root.inheritanceType)).toEqual(['sti', 'tpt', undefined]);
  });

  test("a collection's orderBy stays as it was given", () => {
    expect(metaOf(Shelf).properties.books.orderBy).toEqual({ title: 'desc' });
  });
});

describe('read-relations.ts', () => {
  const relation = (entity: any, name: string) => metaOf(entity).relations.find((one: any) => one.name === name);

  test('a many-to-one has its columns and targetMeta, and the other side has mappedBy', () => {
    expect(relation(Book, 'shelf')).toMatchObject({ fieldNames: ['shelf_id'], referencedColumnNames: ['id'] });
    expect(relation(Book, 'shelf').targetMeta.class).toBe(Shelf);
    expect(relation(Shelf, 'books').mappedBy).toBe('shelf');
  });

  test('a relation with persist: false keeps its column', () => {
    expect(relation(Book, 'sameShelf')).toMatchObject({ persist: false, fieldNames: ['shelf_id'] });
  });

  test.each([
    [Book, 'topics', 'book_id', 'topic_id'],
    [Topic, 'books', 'topic_id', 'book_id'],
  ])("%p's joinColumns and inverseJoinColumns are those of the pivotEntity's relations", (entity, name, from, to) => {
    const { joinColumns, inverseJoinColumns, pivotEntity } = relation(entity, name);
    expect([joinColumns, inverseJoinColumns]).toEqual([[from], [to]]);
    expect(metaOf(pivotEntity).relations).toMatchObject([
      { fieldNames: ['book_id'], referencedColumnNames: ['id'] },
      { fieldNames: ['topic_id'], referencedColumnNames: ['id'] },
    ]);
  });

  test('polymorphic marks a relation with several targets', () => {
    expect([relation(Topic, 'about').polymorphic, Boolean(relation(Book, 'shelf').polymorphic)]).toEqual([true, false]);
  });
});
