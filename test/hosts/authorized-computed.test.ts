import 'reflect-metadata';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { Authorized, Ctx, Field, Int, ObjectType, Resolver } from 'type-graphql';
import { ListQuery, buildListSchema, defineList, defineType } from '../../src/index.js';
import { resolverFor, startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';

@ObjectType()
class Hand {
  @Field(() => Int) id!: number;
  @Authorized('hr') @Field(() => Int, { nullable: true }) pay!: number;
  crew!: Crew;
}

@ObjectType()
class Crew {
  @Field(() => Int) id!: number;
  @Authorized('hr') @Field(() => String, { nullable: true }) file!: string;
  hands = new Collection<Hand>(this);
  topPay!: number;
  rank!: string;
}

@ObjectType()
class OpenCrew {
  @Field(() => Int, { nullable: true }) topPay!: number;
}

const id = { type: 'integer', primary: true } as const;
const entities = [
  new EntitySchema({
    class: Crew,
    properties: { id, file: { type: 'json' }, hands: { kind: '1:m', entity: () => Hand, mappedBy: 'crew' } } as any,
  }),
  new EntitySchema({
    class: Hand,
    properties: { id, pay: { type: 'integer' }, crew: { kind: 'm:1', entity: () => Crew } },
  }),
];
defineType(Crew, {
  fields: {
    topPay: { aggregate: { relation: 'hands', fn: 'MAX', field: 'pay' } },
    rank: { path: 'file', json: ['rank'], as: 'text' },
  },
});
const crews = defineList(Crew, { filters: { topPay: 'all', rank: 'all' } });
const hands = defineList(Hand, { filters: { pay: 'all' } });

@Resolver(() => Crew)
class CrewFields {
  @ListQuery(hands, { relation: 'hands' })
  handsPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }

  @Authorized('hr')
  @ListQuery(hands, { relation: 'hands' })
  closedPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
}

const authChecker = async ({ context }: any) => context.caller.roles.includes('hr');
const [hr, staff] = [{ roles: ['hr'] }, { roles: ['staff'] }];
let app: App;
beforeAll(async () => {
  app = await startApp({
    sql: `create table crew(id int primary key, file jsonb); create table hand(id int primary key, pay int, crew_id int);
      insert into crew values (1, '{"rank": "a"}'); insert into hand values (1, 10, 1), (2, 20, 1)`,
    entities,
    lists: { crews },
    resolvers: [CrewFields],
    schema: { authChecker },
  });
});
afterAll(() => app.stop());

const REQUEST = 'query($r: BasePageRequest)';

test.each([
  ['an aggregate', `${REQUEST} { crews(request: $r) { total } }`, where('topPay', 'EQ', 20)],
  ['a part of JSON', `${REQUEST} { crews(request: $r) { total } }`, where('rank', 'EQ', 'a')],
  ['a child page', `${REQUEST} { crews { records { handsPage(request: $r) { total } } } }`, where('pay', 'EQ', 20)],
])('%s filters by a guarded field only for those whom the checker passes', async (_, source, r) => {
  expect(JSON.stringify(await app.ask(source, { r }, hr))).toContain('"total":1');
  expect((await app.ask(source, { r }, staff)).errors[0].extensions.reason).toBe('field.unknown');
});

test('lists shows the child pages that the checker passes', async () => {
  const children = async (caller: object) =>
    (await app.ask('{ lists { children { name list { fields { name } } } } }', {}, caller)).data.lists[0].children;
  expect(await children(staff)).toEqual([{ name: 'handsPage', list: { fields: [] } }]);
  expect(await children(hr)).toEqual(
    ['handsPage', 'closedPage'].map((name) => ({ name, list: { fields: [{ name: 'pay' }] } })),
  );
});

test('a computed field that would show a guarded one unguarded is an error', async () => {
  @Resolver()
  class Open {
    @ListQuery(crews, { type: () => OpenCrew })
    open() {}
  }
  await expect(
    buildListSchema({ orm: app.orm, resolvers: [Open, resolverFor({ hands })], authChecker }),
  ).rejects.toThrow('OpenCrew.topPay shows what Hand.pay guards');
});
