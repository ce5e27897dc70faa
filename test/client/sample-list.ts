import 'reflect-metadata';
import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { graphql } from 'graphql';
import { Field, Int, ObjectType, Resolver } from 'type-graphql';
import { buildListSchema, defineList, ListQuery } from '../../src/index.js';
import { createDatabase } from '../support/database.js';

export const rows = [
  {
    id: 1,
    name: 'Ada',
    age: 10,
    born: '2026-01-30',
    seen: '2026-01-31T12:00:00Z',
    active: true,
    tags: ['a', 'b'],
    stay: '[1,3]',
  },
  {
    id: 2,
    name: 'ada',
    age: 20,
    born: '2026-01-31',
    seen: '2026-01-31T12:00:30Z',
    active: false,
    tags: ['b', null],
    stay: '[5,)',
  },
  {
    id: 3,
    name: 'Adam, 5%',
    age: 30,
    born: '2026-02-01',
    seen: '2026-01-31T12:01:00Z',
    active: true,
    tags: ['c', 'ab'],
  },
  { id: 4, name: 'Nevada', age: 0, born: '2026-02-02', seen: '2026-01-31T11:59:59Z', active: false, tags: [] },
  { id: 5, name: '', age: 20, born: '2026-01-31', seen: '2026-02-01T00:00:00Z', active: true },
  { id: 6, name: null, age: null, born: null, seen: null, active: null },
];

@ObjectType()
class Person {
  @Field(() => Int) id!: number;
  @Field(() => String, { name: 'title', nullable: true }) name?: string;
  @Field(() => Int, { name: 'name', nullable: true }) age?: number;
}

const column = (type, columnType) => ({ type, columnType, nullable: true });
const entity = new EntitySchema<any>({
  class: Person,
  tableName: 'person',
  properties: {
    id: { type: 'integer', primary: true },
    name: column('string', 'text'),
    age: column('integer', 'integer'),
    born: column('date', 'date'),
    seen: column('datetime', 'timestamptz'),
    active: column('boolean', 'boolean'),
    tags: column('unknown', 'text[]'),
    stay: column('unknown', 'int4range'),
  },
});
const people = defineList(Person, {
  filters: {
    name: 'all',
    age: 'all',
    born: 'all',
    seen: 'all',
    active: 'all',
    tags: ['HAS', 'HAS_ANY', 'HAS_ALL'],
    stay: ['OVERLAPS'],
  },
} as any);

/** A list over `rows` in PostgreSQL. `idsFor` gives the rows that a request finds. */
export async function startSampleList() {
  const database = await createDatabase(
    'create table person (id integer primary key, name text, age integer, born date, seen timestamptz, active boolean, tags text[], stay int4range)',
  );
  await database.query('insert into person select * from json_populate_recordset(null::person, $1)', [
    JSON.stringify(rows),
  ]);
  const orm = await MikroORM.init({ entities: [entity], clientUrl: database.url });

  @Resolver()
  class People {
    @ListQuery(people)
    people(query) {
      return query.page(orm.em);
    }
  }
  const schema = await buildListSchema({ resolvers: [People], orm });
  const source = 'query ($request: BasePageRequest) { people(request: $request) { records { id } } }';

  return {
    database,
    async describe() {
      const members = 'name orders columns { path type order filter } fields { name path type ops }';
      return ((await graphql({ schema, source: `{ lists { ${members} } }` })).data as any).lists[0];
    },
    async idsFor(request): Promise<number[]> {
      const { data, errors } = await graphql({
        schema,
        source,
        variableValues: JSON.parse(JSON.stringify({ request })),
      });
      if (errors) throw errors[0];
      return (data as any).people.records.map(({ id }) => id);
    },
    async stop() {
      await orm.close();
      await database.drop();
    },
  };
}
