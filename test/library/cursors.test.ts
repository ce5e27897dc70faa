import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';

const request = { size: 2, orders: [{ column: 'teamName', direction: 'DESC', nulls: 'LAST' }, { column: 'joined' }] };
/** Format 1, as users may have stored it. It must go on opening. */
const STORED =
  'AQQS787fCEPbBua_DKZUccM9ihIbC-f8lX9Lg9UE5kDFPRInYakjKKcb1LYdLIYZMrsaHP6r-9yy1X3hmj-kng_XzCLrYFhgkg9RPmASKiea';

// A cursor spells an instant in the session's zone, so its very bytes come back only in the zone that it was made in.
const sql = `${casesFile('fixture.sql')};
  do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'America/St_Johns'); end $$`;
const start = (cursorSecret: string) => startApp({ sql, ...openPeople(), schema: { cursorSecret } });
let app: App;
beforeAll(async () => {
  app = await start('a fixed secret');
});
afterAll(() => app.stop());

test('a stored cursor opens on any instance with the same secret, and on no other', async () => {
  expect((await app.page('personPage', request, 'endCursor')).endCursor).toBe(STORED);
  expect(await app.ids('personPage', { ...request, after: STORED })).toEqual([4, 3]);
  const other = await start('another secret');
  const error = await other.error('personPage', { ...request, after: STORED }).finally(() => other.stop());
  expect(error).toMatchObject({ reason: 'cursor.invalid', inputPath: ['after'] });
});

test('under a cursor the page is 1, the total is the whole, and conditions may change', async () => {
  const query = { filters: [{ field: 'active', op: 'EQ', value: false }] };
  const page = await app.page(
    'personPage',
    { ...request, query, after: STORED },
    'records { id } current total hasPrevious',
  );
  expect(page).toEqual({ records: [{ id: 3 }, { id: 8 }], current: 1, total: 4, hasPrevious: true });
});

test('past the last row there is an empty page with no cursors', async () => {
  const { endCursor } = await app.page('personPage', { size: 100 }, 'endCursor');
  const page = await app.page('personPage', { after: endCursor }, 'records { id } total hasNext startCursor endCursor');
  expect(page).toEqual({ records: [], total: 12, hasNext: false, startCursor: null, endCursor: null });
});

test.each([
  ['a page other than 1', 'personPage', { ...request, page: 2 }],
  ['the other cursor', 'personPage', { ...request, before: STORED }],
  ['noPage', 'personPage', { ...request, noPage: true }],
  ['another direction', 'personPage', { orders: [request.orders[0], { column: 'joined', direction: 'DESC' }] }],
  ['another place for NULLs', 'personPage', { orders: [{ ...request.orders[0], nulls: 'FIRST' }, request.orders[1]] }],
])('a cursor is refused with %s', async (_, list, changed) => {
  expect(await app.error(list, { ...changed, after: STORED })).toMatchObject({ reason: 'cursor.invalid' });
  expect(app.statements).toEqual([]);
});

test('a cursor is refused by another list in the same order', async () => {
  const { endCursor } = await app.page(
    'personPage',
    { orders: [{ column: 'joined', direction: 'DESC' }] },
    'endCursor',
  );
  expect(await app.error('strictPage', { after: endCursor })).toMatchObject({ reason: 'cursor.invalid' });
});

test("a cursor that has outlived its column's type is refused", async () => {
  await app.database.query('alter table team alter name type int using id');
  expect(await app.error('personPage', { ...request, after: STORED })).toMatchObject({ reason: 'cursor.invalid' });
});
