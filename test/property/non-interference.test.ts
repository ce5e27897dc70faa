import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { defineList } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { guardedPeople } from '../support/people.js';
import { COMPUTED, MORE_COLUMNS, childPages, extendModel } from './model.js';
import { WHITELIST, conditionOn, orders, query } from './requests.js';
import { SEED, drawWorld, oneOf, storeWorld } from './world.js';
import type { World } from './world.js';

const north = { tenant: 'north' };
let app: App;

beforeAll(async () => {
  const model = guardedPeople(
    { ...COMPUTED, Person: { ...COMPUTED.Person, vault: { roles: ['admin'] } } },
    extendModel,
  );
  const { Person, entities } = model;
  const people = defineList(Person, {
    ...WHITELIST,
    filters: {
      ...WHITELIST.filters,
      phone: ['LIKE', 'GT', 'IS_NULL'],
      vault: ['HAS', 'CONTAINS'],
      pin: 'all',
      'team.topBalance': 'all',
    },
    orders: [...WHITELIST.orders, 'phone', 'pin', 'team.topBalance'],
    defaultOrder: [{ column: 'balance' }, { column: 'phone' }],
    keyword: [...WHITELIST.keyword, 'phone'],
    facets: ['kind', 'age', 'team.name', 'phone', 'balance', 'tagCount', 'width', 'joined', 'pin'],
    metrics: { age: ['SUM'], weightSum: ['AVG'], balance: ['MAX'], phone: ['MAX'] },
  } as any);
  app = await startApp({
    sql: casesFile('fixture.sql') + MORE_COLUMNS,
    entities,
    lists: { people },
    resolvers: childPages(model, people),
  });
});
afterAll(() => app.stop());

/** The same world for the north tenant, and another for everyone else. */
function disturb(world: World, other: World): World {
  const isVisible = (row: any) => row.deleted === 0 && (row.tenant ?? 'north') === 'north';
  const hide = (row: any) => (isVisible(row) ? { ...row, deleted: 1 } : row);
  const replaceHidden = (rows: any[], others: any[]) => [
    ...rows.map((row, index) => (isVisible(row) ? row : hide(others[index]))),
    ...others.map((row) => hide({ ...row, id: row.id + 1000 })),
  ];
  const person = replaceHidden(world.person, other.person).map((row, index) => {
    const { balance, secret, vault, id } = other.person[index % other.person.length];
    return { ...row, balance, secret, vault, phone: row.phone?.replace(/(?<=^...)..../, String(9999 - id)) };
  });
  const isOwn = (pair: any) => isVisible(world.person[pair.person_id - 1]);
  return {
    team: replaceHidden(world.team, other.team),
    person,
    tag: replaceHidden(world.tag, other.tag),
    skill: world.skill,
    person_skill: [...world.person_skill.filter(isOwn), ...other.person_skill.filter((pair) => !isOwn(pair))],
  };
}

const RECORDS = `records { id name phone kindLabel team { name members { id } } tags { id label } skills { people { id } } }`;
const CHILD_PAGE = `(request: $request) { total hasNext endCursor records { id phone tagCount } facet(field: "kind") { value count } }`;
const selection = oneOf([
  `${RECORDS} total pages hasNext hasPrevious startCursor endCursor`,
  `${RECORDS} total endCursor`,
  'total endCursor facet(field: "kind") { value label count } team: facet(field: "team.name") { value count }',
  'summary(by: ["team.name", "age"], metrics: [{ field: "age", fn: SUM }], having: [{ field: "count", op: GE, value: 1 }]) { keys count values }',
  'summary(by: ["age"], limit: 3) { keys count }',
  'endCursor records { width nickname tagCount topWeight weightSum skillCount team { memberCount } }',
  'facet(field: "tagCount") { value count } summary(by: ["joined.DAY", "width"], metrics: [{ field: "weightSum", fn: AVG }]) { keys count values }',
  `records { team { membersPage${CHILD_PAGE} } }`,
  `records { skills { peoplePage${CHILD_PAGE} } }`,
]);
const probingSelection = oneOf([
  'records { balance }',
  'records { pin }',
  'records { team { topBalance } }',
  'records { team { membersPage { facet(field: "pin") { value } } } }',
  'facet(field: "phone") { value }',
  'summary(metrics: [{ field: "phone", fn: MAX }]) { values }',
  'summary(having: [{ field: "balance.MAX", op: GT, value: 1 }]) { count }',
]);
const probingRequest = fc.oneof(
  fc.record({
    query: fc.record({ filters: fc.tuple(conditionOn({ phone: { ops: ['LIKE', 'GT'], values: ['1380', '99'] } })) }),
  }),
  fc.record({ query: fc.record({ keyword: oneOf(['0000', '99']) }) }),
  oneOf(['phone', 'pin', 'team.topBalance']).map((column) => ({ orders: [{ column }] })),
  conditionOn({
    vault: { ops: ['HAS'], values: ['new'] },
    pin: { ops: ['GT', 'IS_NULL'], values: [19] },
    'team.topBalance': { ops: ['GT'], values: [1] },
  }).map((condition) => ({ query: { filters: [condition] } })),
);
const request = fc.record({ query, orders, size: oneOf([2, 100]) });

async function repliesIn(world: World, asks: [object, string][], claims: object) {
  await storeWorld(app.database, world);
  const replies = [];
  for (const [asked, selected] of asks) {
    const reply = await app.reply('people', asked, selected, claims);
    const after = reply.data?.page.endCursor;
    replies.push([reply, after && (await app.reply('people', { ...asked, after }, selected, claims))]);
  }
  return replies;
}

test.each([0, 10, 20])('hidden rows and fields change nothing in a reply (world %i)', async (offset) => {
  const seed = SEED + offset;
  const world = drawWorld(seed);
  const disturbed = disturb(world, drawWorld(seed + 5));
  const ask = fc.oneof(
    { arbitrary: fc.tuple(request, selection), weight: 8 },
    fc.tuple(request, probingSelection),
    fc.tuple(probingRequest, selection),
  );
  const asks = fc.sample(ask, { seed, numRuns: 120 }) as [object, string][];

  const before = await repliesIn(world, asks, north);
  const after = await repliesIn(disturbed, asks, north);
  asks.forEach((asked, index) => expect([asked, after[index]]).toEqual([asked, before[index]]));

  const codes = before.map(([reply]) => reply.errors?.[0].extensions.code);
  expect(codes).not.toContain('INTERNAL_SERVER_ERROR');
  expect(codes.filter((code) => !code).length).toBeGreaterThan(40);
  expect(codes.filter((code) => code).length).toBeGreaterThan(10);
  // The change is real: a caller who may see everything sees it.
  const admin = { roles: ['admin'] };
  expect(await repliesIn(disturbed, asks.slice(0, 15), admin)).not.toEqual(
    await repliesIn(world, asks.slice(0, 15), admin),
  );
});
