import 'reflect-metadata';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { EntitySchema, Type } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { GraphQLScalarType, printType } from 'graphql';
import { DateTime } from 'luxon';
import { Authorized, Ctx, Field, Int, InterfaceType, ObjectType, Resolver } from 'type-graphql';
import { ListQuery, Needs, buildListSchema, defineList, defineType } from '../../src/index.js';
import { resolverFor, startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { openPeople } from '../support/people.js';

// Things that an existing application brings with it.

class LuxonDate extends Type<DateTime, string> {
  override convertToDatabaseValue = (date: DateTime) => date.toISO()!;
  override convertToJSValue = (stored: string) => DateTime.fromSQL(stored);
  override getColumnType = () => 'timestamptz';
}

class BrandedId extends Type<string, string> {
  override getColumnType = () => 'uuid';
  override compareAsType = () => 'string';
}

const OwnJson = new GraphQLScalarType({ name: 'JSON' });

@InterfaceType()
abstract class Named {
  @Field(() => String) name!: string;
}

@ObjectType({ implements: Named })
class Shop extends Named {
  @Field(() => Int) id!: number;
  region!: string;
  tenant!: string;
}

@ObjectType()
class Contact {
  @Field(() => String) phone!: string;
}

@ObjectType()
class Sale {
  @Field(() => Int) id!: number;
  @Field(() => Named) shop!: Shop;
  @Field(() => Named, { nullable: true }) partner?: Shop;
  @Field(() => Contact) contact!: Contact;
  @Field(() => OwnJson) extra!: object;
  @Field(() => Int) score!: number;
  @Field(() => Boolean) wasLoaded!: boolean;
  @Authorized() @Field(() => Date) paidAt!: Date;
  isPrivate!: boolean;
  memo!: string;
  due!: DateTime;
  code!: string;
  slow!: number;

  @Field(() => String)
  @Needs('memo')
  get shout() {
    return this.memo.toUpperCase();
  }

  markLoaded() {
    this.wasLoaded = true;
  }
}

defineType(Contact, { fields: { phone: { mask: 'phone' } } });
defineType(Shop, {
  scope: [
    {
      where: (_, caller) => ({
        filters: [{ field: 'region', op: 'IN', value: caller?.claims?.regions ?? ['n', 's'] }],
      }),
    },
  ],
});

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;
const entities = [
  new EntitySchema({ class: Contact, embeddable: true, properties: { phone: text } }),
  new EntitySchema({
    class: Shop,
    filters: { tenant: { name: 'tenant', cond: ({ tenant }: any) => (tenant ? { tenant } : {}), default: true } },
    properties: { id, name: text, region: text, tenant: text },
  }),
  new EntitySchema({
    class: Sale,
    hooks: { onLoad: ['markLoaded'] },
    properties: {
      id,
      shop: { kind: 'm:1', entity: () => Shop },
      partner: { kind: 'm:1', entity: () => Shop, nullable: true },
      contact: { kind: 'embedded', entity: () => Contact },
      extra: { type: 'json' },
      paidAt: { type: 'Date' },
      isPrivate: { type: 'boolean' },
      memo: { type: 'text', lazy: true },
      due: { type: LuxonDate },
      code: { type: BrandedId },
      slow: { type: 'integer', lazy: true, formula: () => '(select 1 from pg_sleep(60))' },
    } as any,
  }),
];

const authChecker = ({ root }: any) => !root.isPrivate;
const sales = defineList(Sale, {
  filters: { due: 'all', code: 'all', 'contact.phone': 'all' },
  facets: ['contact.phone'],
});

@Resolver()
class Sales {
  @ListQuery(sales)
  async preloaded(query: any, @Ctx() { em }: any) {
    await em.find(Sale, {});
    const page = await query.page(em);
    for (const record of page.records) record.score = 7;
    return page;
  }

  @ListQuery(defineList(Sale, { orders: ['slow'], timeoutMs: 200 }))
  inTransaction(query: any, @Ctx() { em }: any) {
    return em.transactional(async (inner: any) => {
      const page = await query.page(inner);
      const [{ statement_timeout }] = await inner.execute('show statement_timeout');
      return { ...page, endCursor: statement_timeout };
    });
  }
}

const sql = `
  create table shop (id int primary key, name text, region text, tenant text);
  create table sale (id int primary key, shop_id int, partner_id int, contact_phone text, extra jsonb, paid_at timestamptz,
    is_private boolean, memo text, due timestamptz, code uuid);
  insert into shop values (1, 'Ours', 'n', 'a'), (2, 'Theirs', 's', 'b');
  insert into sale values
    (1, 1, 2, '13800000001', '{"a": 1}', '2026-01-01 00:00:00.000001Z', false, 'one', '2026-01-01Z', null),
    (2, 2, 1, '13800000002', '{}', now(), true, 'two', '2026-03-01Z', null)`;

describe('with filters, interfaces, embeddables, an auth checker and a container of its own', () => {
  let app: App;
  beforeAll(async () => {
    const container = {
      get(type: any) {
        if (!['Lists', 'Sales'].includes(type.name)) throw new Error(`${type.name} is not registered.`);
        return new type();
      },
    };
    app = await startApp({
      sql,
      entities,
      lists: { sales },
      resolvers: [Sales],
      orm: { pool: { max: 1 } },
      schema: { container, orphanedTypes: [Shop], authChecker },
      fork(em, claims = {}) {
        const fork = em.fork();
        fork.setFilterParams('tenant', { tenant: claims.tenant });
        return fork;
      },
    });
  });
  afterAll(() => app.stop());

  test('a filter that hides a required parent hides the row, as in em.find', async () => {
    const em = app.orm.em.fork();
    em.setFilterParams('tenant', { tenant: 'a' });
    expect(await em.find(Sale, {})).toMatchObject([{ id: 1 }]);
    expect(await app.page('sales', {}, 'records { id } total', { tenant: 'a' })).toEqual({
      records: [{ id: 1 }],
      total: 1,
    });
  });

  test('a hidden parent behind an interface is null', async () => {
    const { records } = await app.page('sales', {}, 'records { partner { name ... on Shop { id } } }', {
      regions: ['n'],
    });
    expect(records).toEqual([{ partner: null }, { partner: { name: 'Ours', id: 1 } }]);
  });

  test('an auth checker sees columns that are no fields, and the value keeps its microseconds', async () => {
    expect(await app.page('sales', { size: 1 }, 'records { paidAt }')).toEqual({
      records: [{ paidAt: '2026-01-01T00:00:00.000001Z' }],
    });
    expect((await app.reply('sales', {}, 'records { paidAt }')).errors).toMatchObject([
      { path: ['page', 'records', 1, 'paidAt'] },
    ]);
  });

  test("an embeddable's mask holds in filters and facets too", async () => {
    expect(await app.page('sales', { size: 1 }, 'records { contact { phone } }')).toEqual({
      records: [{ contact: { phone: '138****0001' } }],
    });
    expect(await app.error('sales', where('contact.phone', 'LIKE', '0000'))).toMatchObject({ reason: 'field.unknown' });
    expect(await app.error('sales', {}, 'facet(field: "contact.phone") { value }')).toMatchObject({
      reason: 'facet.unknown',
    });
  });

  test('an entity that is already loaded gets what it lacks, and a resolver may add to records', async () => {
    expect(await app.page('preloaded', { size: 1 }, 'records { shout score }')).toEqual({
      records: [{ shout: 'ONE', score: 7 }],
    });
  });

  test('onLoad hooks run', async () => {
    expect(await app.page('sales', { size: 1 }, 'records { wasLoaded }')).toEqual({ records: [{ wasLoaded: true }] });
  });

  test("custom types take values in their column's form, and refuse what it cannot hold", async () => {
    expect(await app.ids('sales', where('due', 'GE', '2026-02-01'))).toEqual([2]);
    expect(await app.error('sales', where('code', 'EQ', 'nonsense'))).toMatchObject({ reason: 'value.convert' });
  });

  test('its JSON scalar is shared, and its container need not know `lists`', async () => {
    expect(app.schema.getType('JSON')).toBe(OwnJson);
    expect((await app.ask('{ lists { name } }')).data.lists).toHaveLength(3);
  });

  test("in a transaction, a timeout stops the statement though the pool is full, and the transaction's own is put back", async () => {
    expect(await app.error('inTransaction', { orders: [{ column: 'slow' }] })).toMatchObject({ code: 'QUERY_TIMEOUT' });
    expect(
      await app.database.query(
        "select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()",
      ),
    ).toEqual([]);
    expect(await app.page('inTransaction', {}, 'endCursor')).toEqual({ endCursor: '0' });
  });
});

test("nullableByDefault does not loosen querygate's own types", async () => {
  const { entities, lists } = openPeople();
  const orm = new MikroORM({ entities, dbName: 'none' });
  const [usual, loose] = [
    await buildListSchema({ orm, authChecker, resolvers: [resolverFor(lists)] }),
    await buildListSchema({ orm, authChecker, resolvers: [resolverFor(lists)], nullableByDefault: true }),
  ];
  for (const name of [
    'Query',
    'BasePageRequest',
    'BaseOrderItem',
    'FilterCondition',
    'Metric',
    'PersonPage',
    'ListInfo',
  ]) {
    expect(printType(loose.getType(name)!)).toBe(printType(usual.getType(name)!));
  }
});

test("a subclass's mask that a list on its parent would go round fails at start-up", async () => {
  @ObjectType()
  class Member {
    @Field(() => String) phone!: string;
  }
  class Vip extends Member {}
  defineType(Vip, { fields: { phone: { mask: 'phone' } } });
  const orm = new MikroORM({
    dbName: 'none',
    entities: [
      new EntitySchema({ class: Member, discriminatorColumn: 'kind', properties: { id, phone: text } as any }),
      new EntitySchema({ class: Vip, extends: Member } as any),
    ],
  });
  await expect(
    buildListSchema({ orm, authChecker, resolvers: [resolverFor({ members: defineList(Member, {}) })] }),
  ).rejects.toThrow('Define them on Member');
});
