import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { defineList } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';

const ROWS = 1_000_000;
let app: App;

beforeAll(async () => {
  const model = openPeople();
  const tables = casesFile('fixture.sql')
    .split('insert into')[0]
    .replace(/ references \w+/g, '');
  const sql = `${tables}
    insert into person (id, name, age, active, kind, joined, tenant, team_id)
    select n, 'p' || n, case when n % 20 > 0 then n % 70 end, n % 2 = 0, 1, timestamptz '2026-01-01' + n / 3 * interval '1 ms', 'north',
      case when n <= 400 then 1 end
    from generate_series(1, ${ROWS}) as n;
    insert into team values (1, 'Core');
    insert into tag (id, person_id, label, tenant) select n, 1 + n / 100000, 'red', 'north' from generate_series(1, 100000) as n;
    create index on person (joined, id);
    create index on person (age, id);
    create index on person (age desc, joined, id);
    create index on person (team_id);
    analyze`;
  const wide = defineList(model.Person, { limits: { size: 1000 } });
  app = await startApp({ sql, ...model, lists: { ...model.lists, wide } });
}, 300_000);
afterAll(() => app.stop());

/** The rows that the scans of the last statement read, kept or not. */
async function rowsRead() {
  const [{ text, values }] = app.sent;
  const [explained] = await app.database.query(`explain (analyze, format json) ${text}`, values);
  const count = (node: any): number =>
    (node['Relation Name'] ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'] : 0) +
    (node.Plans ?? []).reduce((sum: number, child: any) => sum + count(child), 0);
  return count(explained['QUERY PLAN'][0].Plan);
}

test.each([
  ['the key', [], 45_000],
  ['ties and microseconds', [{ column: 'joined', direction: 'DESC' }], 45_000],
  ['a nullable column', [{ column: 'age' }], 45_000],
  ['a nullable column, among its NULLs', [{ column: 'age' }], 49_000],
  ['mixed directions', [{ column: 'age', direction: 'DESC' }, { column: 'joined' }], 45_000],
])('ordered by %s, a cursor past row 900,000 reads about as many rows as the first page', async (_, orders, page) => {
  const request = { size: 20, orders };
  await app.ids('personPage', request);
  const first = await rowsRead();
  const { startCursor, endCursor } = await app.page('personPage', { ...request, page }, 'startCursor endCursor');
  expect(await rowsRead()).toBeGreaterThanOrEqual(900_000);

  for (const [cursor, neighbour] of [
    [{ after: endCursor }, page + 1],
    [{ before: startCursor }, page - 1],
  ] as const) {
    const ids = await app.ids('personPage', { ...request, ...cursor });
    expect(await rowsRead()).toBeLessThanOrEqual(first * 3);
    expect(ids).toEqual(await app.ids('personPage', { ...request, page: neighbour }));
  }
});

test("estimatedTotal is the planner's, and scans nothing", async () => {
  const { estimatedTotal } = await app.page('personPage', where('active', 'EQ', true), 'estimatedTotal');
  expect(estimatedTotal / ROWS).toBeCloseTo(0.5, 1);
  expect(app.statements).toEqual([expect.stringMatching(/^explain \(format json\) select 1 /)]);
});

test('unpaged gives the first 1000 rows, in order, and says that it cut', async () => {
  const page = await app.page(
    'personPage',
    { noPage: true, orders: [{ column: 'id', direction: 'DESC' }] },
    'records { id } hasNext',
  );
  expect([page.records.length, page.records[0].id, page.hasNext]).toEqual([1000, ROWS, true]);
});

describe('a reply past 100,000 records is refused, never cut', () => {
  test('at the very edge', async () => {
    expect((await app.page('wide', { size: 1 }, 'records { tags { id } }')).records[0].tags).toHaveLength(99_999);
    expect(await app.error('wide', { size: 2 }, 'records { tags { id } }')).toMatchObject({ reason: 'result.size' });
  });

  test('when few rows are shown many times', async () => {
    expect(await app.error('wide', { size: 100 }, 'records { team { members { id } } }')).toBeUndefined();
    expect(await app.error('wide', { size: 300 }, 'records { team { members { id } } }')).toMatchObject({
      reason: 'result.size',
    });
    const thrice = ['a', 'b', 'c'].map((alias) => `${alias}: records { team { members { id } } }`).join(' ');
    expect(await app.error('wide', { size: 100 }, thrice)).toMatchObject({ reason: 'result.size' });
  });

  test('when parents are shown many times', async () => {
    const parents = Array.from({ length: 3 }, (_, alias) => `t${alias}: team { id }`).join(' ');
    const selection = `records { team { members { ${parents} } } }`;
    expect(await app.error('wide', { size: 100 }, selection)).toMatchObject({ reason: 'result.size' });
  });

  test('over several lists', async () => {
    const list = 'wide(request: { size: 150 }) { records { team { members { id } } } }';
    expect((await app.ask(`{ a: ${list} b: ${list} }`)).errors[0].extensions.reason).toBe('result.size');
  });
});
