import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { defineList, defineType } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile, walkBothWays } from '../support/cases.js';
import { queryOnce } from '../support/database.js';
import { peopleModel } from '../support/people.js';
import { COMPUTED, MORE_COLUMNS, childPages, extendModel } from './model.js';
import { expectedIds, linkWorld } from './oracle.js';
import { WHITELIST, orders, query } from './requests.js';
import { SEED, drawWorld, oneOf, storeWorld } from './world.js';

const world = drawWorld(SEED);
const { people, teams, skills } = linkWorld(world);
let app: App;

/** The oracle sorts text by code point and folds Unicode, whatever the server's own locale does. */
async function withCodePointOrder(sql: string) {
  const [{ collname }] = await queryOnce(
    process.env.DATABASE_URL!,
    "select collname from pg_collation where collname in ('pg_c_utf8', 'C.utf8', 'C.UTF-8') order by 1 desc",
  );
  return sql.replace(/(name|email|label) text/g, `$& collate "${collname}"`);
}

beforeAll(async () => {
  const model = peopleModel();
  const { Person, Team, Skill, entities } = model;
  extendModel(model);
  defineType(Person, { fields: COMPUTED.Person });
  defineType(Team, { fields: COMPUTED.Team });
  const list = defineList(Person, WHITELIST as any);
  app = await startApp({
    sql: (await withCodePointOrder(casesFile('fixture.sql'))) + MORE_COLUMNS,
    entities,
    lists: { people: list, teams: defineList(Team, {}), skills: defineList(Skill, {}) },
    resolvers: childPages(model, list),
    schema: { timeZone: 'Asia/Shanghai' },
  });
  await storeWorld(app.database, world);
});
afterAll(() => app.stop());

test('random condition trees, orders and pages give what an in-memory evaluation gives', async () => {
  const request = fc.record({ query, orders, page: fc.integer({ min: 1, max: 3 }), size: fc.constantFrom(3, 10, 100) });
  let selective = 0;
  await fc.assert(
    fc.asyncProperty(request, async (drawn) => {
      const all = expectedIds(people, drawn);
      const end = drawn.page * drawn.size;
      expect(await app.page('people', drawn, 'records { id } total hasNext')).toEqual({
        records: all.slice(end - drawn.size, end).map((id) => ({ id })),
        total: all.length,
        hasNext: all.length > end,
      });
      if (all.length > 0 && all.length < people.length) selective++;
    }),
    { seed: SEED, numRuns: 700 },
  );
  expect(selective).toBeGreaterThan(300);
});

test('walking by cursor, either way, lists exactly the rows that offset paging does', async () => {
  const request = fc.record({ query: fc.oneof(fc.constant({}), query), orders, size: fc.integer({ min: 2, max: 9 }) });
  await fc.assert(
    fc.asyncProperty(request, async (drawn) => {
      const byOffset: number[] = [];
      for (let page = 1; byOffset.length === (page - 1) * drawn.size; page++)
        byOffset.push(...(await app.ids('people', { ...drawn, page })));
      expect(byOffset).toEqual(expectedIds(people, drawn));
      const walked = await walkBothWays(async (cursor, selection) => {
        const page = await app.page('people', { ...drawn, ...cursor }, `${selection} total`);
        expect(page.total).toBe(byOffset.length);
        return page;
      });
      expect(walked).toEqual({ forward: byOffset, backward: byOffset });
    }),
    { seed: SEED, numRuns: 80 },
  );
});

test("each parent's child page is what an in-memory evaluation of its own children gives", async () => {
  const request = fc.record({
    query: fc.oneof(fc.constant({}), query),
    orders,
    page: oneOf([1, 1, 2]),
    size: oneOf([2, 5]),
  });
  const page = '(request: $r) { total hasNext records { id tagCount topWeight isNew nickname } }';
  const document = `query($r: BasePageRequest) {
    teams { records { page: membersPage${page} } } skills { records { page: peoplePage${page} } } }`;
  await fc.assert(
    fc.asyncProperty(request, async (drawn) => {
      const end = drawn.page * drawn.size;
      const pageOf = (children: any[]) => {
        const all = expectedIds(children, drawn);
        const records = all.slice(end - drawn.size, end).map((id) => {
          const { tagCount, topWeight, isNew, nickname } = people[id - 1];
          return { id, tagCount, topWeight, isNew, nickname };
        });
        return { page: { total: all.length, hasNext: all.length > end, records } };
      };
      expect(await app.ask(document, { r: drawn })).toMatchObject({
        data: {
          teams: { records: teams.map((team) => pageOf(team.members)) },
          skills: { records: skills.map((skill) => pageOf(skill.people)) },
        },
      });
    }),
    { seed: SEED, numRuns: 80 },
  );
});
