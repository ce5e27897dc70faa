import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Ctx, Query, Resolver } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { applyMask } from '../../src/model/masks.js';
import { MASK_NAMES } from '../../src/model/type-options.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { guardedPeople, peopleModel } from '../support/people.js';

const north = { tenant: 'north' };
const admin = { roles: ['admin'] };

describe('scopes by claim, roles and masks', () => {
  let app: App;
  beforeAll(async () => {
    const model = guardedPeople();
    @Resolver()
    class Plain {
      @Query(() => model.Person)
      first(@Ctx() { em }: any) {
        return em.findOne(model.Person, 1);
      }
    }
    const teamPage = defineList(model.Team, { filters: { member: { path: 'members.name', ops: ['EQ'] } } });
    app = await startApp({
      sql: casesFile('fixture.sql'),
      ...model,
      lists: { ...model.lists, teamPage },
      resolvers: [Plain],
    });
  });
  afterAll(() => app.stop());

  test("a cached statement never carries one caller's scope or role to another", async () => {
    const callers = [
      [north, 7],
      [{ tenant: 'south' }, 4],
      [admin, 11],
      [{ tenant: ['south'] }, 4],
      [{ tenant: [] }, 0],
    ] as const;
    const rounds = Array.from({ length: 8 }, () => callers).flat();
    const totals = await Promise.all(
      rounds.map(async ([claims]) => (await app.page('personPage', {}, 'total records { id }', claims)).total),
    );
    expect(totals).toEqual(rounds.map(([, total]) => total));
  });

  test.each([
    { tenant: null },
    { tenant: '' },
    { tenant: {} },
    { tenant: true },
    { tenant: ['north', null] },
    { roles: 'superadmin' },
  ])('the claims %j are FORBIDDEN', async (claims) => {
    expect(await app.error('personPage', {}, 'total', claims)).toMatchObject({ code: 'FORBIDDEN' });
    expect(app.statements).toEqual([]);
  });

  test('an open list needs a token only to reach a scoped type', async () => {
    expect(await app.ids('teamPage')).toEqual([1, 2]);
    for (const [request, selection] of [
      [{}, 'records { members { id } }'],
      [where('member', 'EQ', 'Tom'), 'total'],
    ] as const) {
      expect(await app.error('teamPage', request, selection)).toMatchObject({ code: 'UNAUTHENTICATED' });
      expect(app.statements).toEqual([]);
    }
  });

  test('estimates are made under the scope', async () => {
    await app.page('personPage', {}, 'estimatedTotal', north);
    expect(app.sent).toMatchObject([
      { text: expect.stringMatching(/^explain .*"deleted" = .*"tenant" = /), values: [0, 'north'] },
    ]);
  });

  test('suggestions name only what the caller may use', async () => {
    const misspelt = { ...where('balanse', 'EQ', 1), orders: [{ column: 'phon' }] };
    expect(JSON.stringify(await app.error('personPage', misspelt, 'total', admin))).toMatch(
      /mean \\"phone.*mean \\"balance/,
    );
    const { violations } = await app.error('personPage', misspelt, 'total', north);
    expect(violations.map(({ message }: any) => message)).toEqual([
      'Cannot order by "phon". Allowed: id.',
      'Cannot filter by "balanse". Allowed: id, name, phone, teamName, tag.',
    ]);
  });

  test('`lists` shows each caller what that caller may use', async () => {
    const listsFor = async (claims?: object) =>
      (
        await app.ask(
          '{ lists { name fields { name ops } orders keyword metrics { field } columns { path } } }',
          {},
          claims,
        )
      ).data.lists;
    expect((await listsFor()).map(({ name }: any) => name)).toEqual(['teamPage']);
    const [mine, ...others] = await listsFor(north);
    expect(others).toHaveLength(1);
    expect(mine).toMatchObject({ name: 'personPage', orders: ['id'], keyword: ['name'], metrics: [] });
    expect(mine.fields).toContainEqual({ name: 'phone', ops: ['EQ'] });
    expect(JSON.stringify(mine)).not.toContain('balance');
    expect(await listsFor(admin)).toMatchObject([
      { orders: ['id', 'phone', 'balance'], metrics: [{ field: 'balance' }] },
      { name: 'staffPage' },
      {},
    ]);
  });

  test('the description leaves restricted fields out', () => {
    const { description } = app.schema.getQueryType()!.getFields().personPage;
    expect(description).toContain('teamName');
    expect(description).not.toContain('balance');
  });

  test('roles, masks and labels hold where another resolver returns the type', async () => {
    const reply = await app.ask('{ first { phone kindLabel balance } }', {}, north);
    expect(reply.data.first).toEqual({ phone: '138****0001', kindLabel: 'Staff member', balance: null });
    expect(reply.errors[0].extensions.code).toBe('FORBIDDEN');
  });

  test('a cursor hides its values, and is no use to a caller who may not order by them', async () => {
    const request = { size: 1, orders: [{ column: 'phone' }] };
    const { endCursor } = await app.page('personPage', request, 'endCursor', admin);
    expect(Buffer.from(endCursor, 'base64url').toString('latin1')).not.toContain('1380');
    expect(await app.error('personPage', { after: endCursor }, 'total', north)).toMatchObject({
      reason: 'cursor.invalid',
    });
  });
});

describe('computed scopes, label loaders and relation rules', () => {
  let app: App;
  const batches: unknown[][] = [];
  beforeAll(async () => {
    const { Person, Team, Tag, entities } = peopleModel();
    const ownOrTeams = (_: object, caller: any) =>
      caller?.claims.all ?? {
        logic: 'OR',
        filters: [
          { field: 'id', op: 'EQ', value: caller?.claims.id },
          { field: 'team.id', op: 'IN', value: caller?.claims.teams },
          { field: 'team.members.email', op: 'EQ', value: 'c9@example.com' },
        ].slice(0, caller?.claims.mates ? 3 : 2),
      };
    const ageLabels = async (ages: readonly unknown[]) => {
      batches.push([...ages]);
      return ages.map((age) => (age === 18 ? undefined : `${age} years`));
    };
    defineType(Team, { softDelete: { path: 'deleted', active: 0 } });
    defineType(Tag, { fields: { weight: { roles: ['admin'] } } });
    defineType(Person, {
      scope: [{ where: ownOrTeams }],
      fields: {
        age: { labels: ageLabels },
        name: { mask: { as: (name) => `${name.length} letters` } },
        skills: { roles: ['admin'] },
      },
      relations: {
        tags: {
          where: { filters: [{ field: 'label', op: 'NE', value: 'green' }] },
          order: [{ column: 'weight', direction: 'DESC' }],
        },
      },
    });
    const people = defineList(Person, {
      filters: { name: 'all', 'tags.label': 'all', 'skills.name': 'all' },
      relations: { skills: {} },
      facets: ['age'],
    });
    app = await startApp({ sql: casesFile('fixture.sql'), entities, lists: { people } });
  });
  afterAll(() => app.stop());

  test.each([
    [{ id: 5, teams: [1] }, [1, 2, 5, 8, 10]],
    [{ id: 5, teams: [] }, [5]],
    [{ id: 5, teams: [3] }, [5]],
    [{ id: 5, teams: [], mates: true }, [3, 4, 5, 9, 12]],
    [{ all: false }, []],
  ])('%j sees %j', async (claims, ids) => {
    expect(await app.ids('people', {}, claims)).toEqual(ids);
  });

  test('a missing value never widens a scope', async () => {
    expect(await app.error('people', {}, 'total', { teams: [1] })).toMatchObject({ code: 'FORBIDDEN' });
    expect(await app.error('people', {}, 'total', { all: {} })).toMatchObject({ code: 'FORBIDDEN' });
    expect(await app.error('people', {}, 'total')).toMatchObject({ code: 'UNAUTHENTICATED' });
    expect(await app.error('people', {}, 'total', { all: { filter: [] } })).toMatchObject({
      code: 'INTERNAL_SERVER_ERROR',
    });
  });

  test('labels load in one batch, for records and facets', async () => {
    const page = await app.page(
      'people',
      { size: 3 },
      'records { ageLabel } facet(field: "age", limit: 2) { value label }',
      { all: true },
    );
    expect(page).toEqual({
      records: [{ ageLabel: null }, { ageLabel: '20 years' }, { ageLabel: '28 years' }],
      facet: [
        { value: 20, label: '20 years' },
        { value: null, label: null },
      ],
    });
    expect(batches).toEqual([[18, 20, 28]]);
  });

  test("an author's own mask, with no lookup, leaves no way to filter", async () => {
    expect(await app.page('people', { size: 1 }, 'records { name }', { all: true })).toEqual({
      records: [{ name: '4 letters' }],
    });
    expect(await app.error('people', where('name', 'EQ', 'Tom'), 'total', { all: true })).toMatchObject({
      reason: 'field.unknown',
    });
  });

  test('a relation with roles is closed to selections, paths and groups', async () => {
    const errorFor = (request: object, selection = 'total') => app.error('people', request, selection, { all: true });
    expect(await errorFor({}, 'records { skills { id } }')).toMatchObject({ code: 'FORBIDDEN' });
    expect(await errorFor(where('skills.name', 'EQ', 'css'))).toMatchObject({ reason: 'field.unknown' });
    expect(await errorFor({ query: { group: { relation: 'skills' } } })).toMatchObject({ reason: 'relation.unknown' });
  });

  test("a relation's condition holds in selections and filters, and its order for those who may see it", async () => {
    const tagsFor = async (claims: object) =>
      (await app.page('people', { size: 1 }, 'records { tags { label } }', claims)).records[0].tags;
    expect(await tagsFor({ all: true, ...admin })).toEqual([{ label: 'blue' }, { label: 'red' }]);
    expect(await tagsFor({ all: true })).toEqual([{ label: 'red' }, { label: 'blue' }]);
    expect(await app.ids('people', where('tags.label', 'EQ', 'green'), { all: true })).toEqual([]);
  });
});

describe('masks', () => {
  test.each([
    ['phone', '13800000001', '138****0001'],
    ['email', 'someone@example.com', 's****@example.com'],
    ['email', 'a@example.com', '****@example.com'],
    ['idCard', '110101199003070000', '110****0000'],
    ['bankCard', '4000000000000002', '****0002'],
    ['name', '𠮷田', '𠮷****'],
    ['address', '示例省示例市示例区示例路一号', '示例省示例市****'],
  ] as const)('%s: %s', (as, value, masked) => {
    expect(applyMask({ as }, value)).toBe(masked);
  });

  test.each(MASK_NAMES)('%s hides some of every value, and splits no character', (as) => {
    expect(applyMask({ as }, '')).toBe('****');
    for (let length = 1; length < 25; length++) {
      const characters = Array.from({ length }, (_, index) => String.fromCodePoint(0x1f600 + index));
      for (const value of [characters, ['@', ...characters], [...characters, '@']]) {
        const masked = applyMask({ as }, value.join(''));
        expect(masked.isWellFormed()).toBe(true);
        expect(value.every((character) => masked.includes(character))).toBe(false);
      }
    }
  });
});
