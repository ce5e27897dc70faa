import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { walkBothWays } from '../support/cases.js';
import { ID, SAMPLE_FIELDS, sampleModel } from '../support/samples.js';

let app: App;
beforeAll(async () => {
  app = await startApp(sampleModel());
});
afterAll(() => app.stop());

test('values come back in their documented forms', async () => {
  const { records } = await app.page('samples', { size: 1 }, `records { ${SAMPLE_FIELDS.join(' ')} clock doc words }`);
  expect(records).toEqual([
    {
      small: -32768,
      big: '9223372036854775807',
      exact: '0.10',
      single: 0.1,
      double: 0.30000000000000004,
      flag: true,
      uid: ID,
      code: 'ab',
      word: 'Éva',
      mood: 'so-so',
      day: '2026-03-08',
      instant: '2026-03-08T05:00:00.000000Z',
      local: '2026-03-08T16:30:00.000001Z',
      clock: '12:30:00',
      doc: { a: [1] },
      words: ['a', 'b c'],
    },
  ]);
});

test.each(SAMPLE_FIELDS)('a returned %s finds its own row', async (field) => {
  const { records } = await app.page('samples', where(field, 'IS_NOT_NULL'), `records { id value: ${field} }`);
  expect(records.length).toBeGreaterThan(1);
  for (const { id, value } of records) {
    expect(await app.ids('samples', where(field, 'EQ', value))).toEqual([id]);
    expect(await app.ids('samples', where(field, 'IN', [value]))).toEqual([id]);
  }
});

test.each([...SAMPLE_FIELDS, 'clock', 'words'])('cursors walk an order by %s', async (column) => {
  const request = { size: 1, orders: [{ column, direction: 'DESC' }] };
  const all = await app.ids('samples', { ...request, size: 10 });
  const walked = await walkBothWays((cursor, selection) => app.page('samples', { ...request, ...cursor }, selection));
  expect(walked).toEqual({ forward: all, backward: all });
});

// The time zone is America/New_York, where 8 March 2026 has 23 hours.
test.each([
  ['instant', 'EQ', '2026-03-08', [1, 2]],
  ['instant', 'EQ', ' 2026/3/8 ', [1, 2]],
  ['instant', 'NE', '2026-03-08', [3]],
  ['instant', 'LT', '2026-03-09', [1, 2]],
  ['instant', 'IN', ['2026-03-09', '2026-03-08 00:00'], [1, 3]],
  ['instant', 'NOT_IN', ['2026-03-09', '2026-03-07'], [1, 2]],
  ['instant', 'EQ', '2026-03-08t13:00+0800', [1]],
  ['instant', 'EQ', '20260308T050000Z', [1]],
  ['instant', 'EQ', '2026-03-08 23:59:59,999999000', [2]],
  ['instant', 'BETWEEN', ['0001-01-01', '9999-12-31'], [1, 2, 3]],
  ['instant', 'GE', '0001-01-01T00:00+14:00', [1, 2, 3]],
  ['instant', 'GE', 0, [1, 2, 3]],
  ['local', 'EQ', '2026-03-08', [1]],
  ['local', 'EQ', '2026-03-08 12:30:00.000001', [1]],
  ['local', 'EQ', '2026-11-01T06:30:00Z', [2]],
  ['day', 'EQ', '2026-03-08T05:00:00.000Z', [1]],
  ['uid', 'EQ', ` ${ID.toUpperCase()} `, [1]],
  ['small', 'LT', '+0', [1]],
  ['exact', 'EQ', '.1e0', [1]],
  ['code', 'LIKE_LEFT', 'b', [1]],
  ['mood', 'EQ', 'SO-SO', [1]],
  ['doc', 'IS_NULL', null, [2, 3, 4]],
  ['bySize', 'EQ', 'lowest', [1]],
  ['byName', 'IN', ['one', -32768], [1, 2]],
  ['asFlag', 'EQ', 'True', [2]],
  ['dashed', 'EQ', 'a-b', [1]],
])('%s %s %j', async (field, op, value, ids) => {
  expect(await app.ids('samples', where(field, op, value))).toEqual(ids);
});

test.each([
  ['EQ', 'ÉVA', [1]],
  ['NOT_IN', ['ÉVA'], [2]],
  ['LIKE_RIGHT', 'é', [1]],
])('%s %j ignores case in all of Unicode', async (op, value, ids) => {
  expect(await app.ids('samples', where('word', op, value, { ignoreCase: true }))).toEqual(ids);
});

test.each([
  ['small', 32768, '-32768 to 32767'],
  ['small', '1e3', 'whole number'],
  ['big', '9223372036854775808', '9223372036854775807'],
  ['big', 2 ** 53, 'send a string'],
  ['exact', 0.1 + 0.2, 'send a string'],
  ['exact', 'NaN', 'a decimal'],
  ['exact', '1e100000', 'a decimal'],
  ['single', 1e39, '32-bit'],
  ['single', 1e-50, '32-bit'],
  ['double', '1e999', '64-bit'],
  ['flag', 1, 'true or false'],
  ['uid', 'not-a-uuid', 'a UUID'],
  ['word', true, 'a string'],
  ['mood', 'angry', 'one of glad, so-so'],
  ['day', '2026-03-08 10:00', 'yyyy-MM-dd'],
  ['day', '0000-01-01', 'yyyy-MM-dd'],
  ['instant', '20260131', 'ISO 8601'],
  ['instant', '2026-01-31 24:00', 'ISO 8601'],
  ['instant', '2026-01-31 10:00:00.0000001', 'ISO 8601'],
  ['instant', '2026-01/31', 'ISO 8601'],
  ['bySize', 'huge', 'one of lowest, beyond'],
  ['bySize', 'beyond', 'one of lowest, beyond'],
  ['dashed', 'throw', 'a code'],
])('%s refuses %j and names the forms that would do', async (field, value, expected) => {
  const error = await app.error('samples', where(field, 'EQ', value));
  expect(error).toMatchObject({ reason: 'value.convert', message: expect.stringContaining(expected) });
  expect(app.statements).toEqual([]);
});
