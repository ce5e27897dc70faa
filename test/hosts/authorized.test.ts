import 'reflect-metadata';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { graphql } from 'graphql';
import { Authorized, Ctx, Field, FieldResolver, Int, ObjectType, Resolver, Root } from 'type-graphql';
import { ListQuery, buildListSchema, defineList } from '../../src/index.js';
import { resolverFor, startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';

@ObjectType()
class Bank {
  @Authorized('hr') @Field(() => String, { nullable: true }) iban!: string;
}

@ObjectType()
class Team {
  @Field(() => Int) id!: number;
  @Field(() => [Worker]) workers = new Collection<Worker>(this);
}

@ObjectType()
class Worker {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Authorized('hr') @Field(() => Int, { name: 'pay', nullable: true }) salary!: number;
  @Authorized('hr') @Field(() => String, { nullable: true }) note!: string;
  @Authorized('self') @Field(() => String, { nullable: true }) diary!: string;
  @Field(() => Int, { nullable: true }) grade!: number;
  @Field(() => Bank) bank!: Bank;
  @Authorized('hr') @Field(() => Team, { nullable: true }) team!: Team;
}

const id = { type: 'integer', primary: true } as const;
const [text, integer] = [{ type: 'text' }, { type: 'integer' }] as const;
const entities = [
  new EntitySchema({ class: Bank, embeddable: true, properties: { iban: text } }),
  new EntitySchema({
    class: Team,
    properties: { id, workers: { kind: '1:m', entity: () => Worker, mappedBy: 'team', orderBy: { salary: 'desc' } } },
  }),
  new EntitySchema({
    class: Worker,
    properties: {
      id,
      name: text,
      salary: integer,
      note: text,
      diary: text,
      grade: integer,
      bank: { kind: 'embedded', entity: () => Bank },
      team: { kind: 'm:1', entity: () => Team },
    },
  }),
];

const lists = {
  workers: defineList(Worker, {
    filters: { name: 'all', salary: 'all', diary: 'all', grade: 'all', 'bank.iban': 'all', 'team.id': 'all' },
    relations: { team: { filters: { id: 'all' } } },
    orders: ['salary'],
    defaultOrder: [{ column: 'salary', direction: 'DESC' }],
    keyword: ['name', 'note'],
    facets: ['salary', 'name'],
    metrics: { salary: ['MAX'] },
    record: 'worker',
    writes: { update: { fields: ['name', 'salary'] } },
  }),
  teams: defineList(Team, { filters: { 'workers.salary': 'all' } }),
};

@Resolver(() => Worker)
class Extras {
  @Authorized('hr')
  @FieldResolver()
  grade(@Root() worker: Worker) {
    return worker.grade;
  }

  @Authorized('hr')
  @ListQuery(defineList(Worker, {}))
  payroll(query: any, @Ctx() { em }: any) {
    return query.page(em);
  }
}

const asked: string[] = [];
async function authChecker({ root, context, info }: any, roles: string[]) {
  asked.push(`${info.parentType.name}.${info.fieldName}`);
  const held = context.caller?.roles ?? context.held ?? [];
  return held.includes('admin') || (roles.includes('self') ? !root.isShy : held.includes('hr'));
}

const [hr, staff] = [{ roles: ['hr'] }, { roles: ['staff'] }];
let app: App;
beforeAll(async () => {
  app = await startApp({
    lists,
    resolvers: [Extras],
    entities,
    schema: { authChecker, authMode: 'null' },
    sql: `create table team (id int primary key);
      create table worker (id int primary key, name text, salary int, note text, diary text, grade int, bank_iban text, team_id int);
      insert into team values (1);
      insert into worker values (1, 'a', 10, 'late', 'x', 1, 'N1', 1), (2, 'b', 20, 'keen', 'y', 2, 'N2', 1)`,
  });
});
afterAll(() => app.stop());

test.each([
  ['workers', where('salary', 'GT', 10), 'total', 'field.unknown'],
  ['workers', where('grade', 'EQ', 1), 'total', 'field.unknown'],
  ['workers', where('bank.iban', 'EQ', 'N1'), 'total', 'field.unknown'],
  ['workers', where('team.id', 'EQ', 1), 'total', 'field.unknown'],
  ['teams', where('workers.salary', 'GT', 10), 'total', 'field.unknown'],
  ['workers', { query: { group: { relation: 'team' } } }, 'total', 'relation.unknown'],
  ['workers', { orders: [{ column: 'salary' }] }, 'total', 'order.unknown'],
  ['workers', {}, 'facet(field: "salary") { value }', 'facet.unknown'],
  ['workers', {}, 'summary(metrics: [{ field: "salary", fn: MAX }]) { values }', 'metric.unknown'],
  [
    'workers',
    {},
    'summary(by: ["name"], having: [{ field: "salary.MAX", op: GT, value: 1 }]) { count }',
    'metric.unknown',
  ],
])('%s with %j { %s } is only for those whom the checker passes', async (list, request, selection, reason) => {
  expect(await app.error(list, request, selection, hr)).toBeUndefined();
  for (const claims of [staff, undefined]) {
    expect(await app.error(list, request, selection, claims)).toMatchObject({ reason });
    expect(app.statements).toEqual([]);
  }
});

test('the keyword, default order, order of children and suggestions leave the field out', async () => {
  const seenBy = async (claims: object) => [
    await app.ids('workers', { query: { keyword: 'late' } }, claims),
    await app.ids('workers', {}, claims),
    (await app.page('teams', {}, 'records { workers { id } }', claims)).records[0].workers.map((each: any) => each.id),
    (await app.error('workers', where('salery', 'EQ', 1), 'total', claims)).message.includes('salary'),
  ];
  expect(await seenBy(hr)).toEqual([[1], [2, 1], [2, 1], true]);
  expect(await seenBy(staff)).toEqual([[], [1, 2], [1, 2], false]);
});

test("selecting stays TypeGraphQL's, with its authMode", async () => {
  expect(await app.page('workers', { size: 1 }, 'records { pay diary }', staff)).toEqual({
    records: [{ pay: null, diary: 'x' }],
  });
});

test('a checker that reads the row opens no filter, unless it decides first', async () => {
  expect(await app.error('workers', where('diary', 'EQ', 'x'), 'total', hr)).toMatchObject({ reason: 'field.unknown' });
  expect(await app.ids('workers', where('diary', 'EQ', 'x'), { roles: ['admin'] })).toEqual([1]);
});

test('the checker is asked once for each field in a request, by its name in the schema', async () => {
  asked.length = 0;
  await app.ask('{ a: teams { total } b: teams { total } }', {}, hr);
  expect(asked).toEqual(['Worker.pay']);
});

test('`lists` and the description show only what the checker passes', async () => {
  const query = '{ lists { name orders fields { name } columns { path } writes { fields { name } } } }';
  const shown = async (claims: object) => JSON.stringify((await app.ask(query, {}, claims)).data.lists);
  for (const name of ['"salary"', '"pay"', '"payroll"', '"bank.iban"', '"team"']) {
    expect(await shown(hr)).toContain(name);
    expect(await shown(staff)).not.toContain(name);
  }
  expect(app.schema.getQueryType()!.getFields().workers.description).not.toContain('salary');
});

test('writing the field needs the checker too', async () => {
  const update = (values: string, claims: object) =>
    app.ask(`mutation { updateWorker(key: { id: 1 }, values: ${values}) { id } }`, {}, claims);
  expect((await update('{ pay: 11 }', staff)).errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  expect((await update('{ name: "a" }', staff)).errors).toBeUndefined();
  expect(await app.database.query('select salary from worker where id = 1')).toEqual([{ salary: 10 }]);
  expect((await update('{ pay: 11 }', hr)).errors).toBeUndefined();
  expect(await app.database.query('select salary from worker where id = 1')).toEqual([{ salary: 11 }]);
});

describe('with no `caller`, and a class for a checker', () => {
  class Checker {
    constructor(private readonly role = 'hr') {}
    check({ context }: any) {
      if (!context.held.includes(this.role)) throw new Error('Not logged in.');
      return true;
    }
  }
  const container = { get: async (type: any) => (type === Checker ? new Checker('boss') : new type()) };

  test.each([
    [undefined, 'hr'],
    [container, 'boss'],
  ])('%#: it decides, and passing it does not make the caller known', async (container, role) => {
    const closed = defineList(Worker, { filters: { salary: 'all' }, authenticated: true });
    const resolvers = [resolverFor({ open: defineList(Worker, { filters: { salary: 'all' } }), closed })] as const;
    const schema = await buildListSchema({ orm: app.orm, resolvers, authChecker: Checker, container });
    const ask = (source: string, held: string[]): Promise<any> =>
      graphql({ schema, source, contextValue: { em: app.orm.em.fork(), held } });
    const rich = '{ open(request: { query: { filters: [{ field: "salary", op: GT, value: 15 }] } }) { total } }';
    expect((await ask(rich, [role])).data.open.total).toBe(1);
    expect((await ask(rich, ['other'])).errors[0].extensions.reason).toBe('field.unknown');
    expect((await ask('{ lists { name } }', [role])).data.lists).toEqual([{ name: 'open' }]);
  });
});
