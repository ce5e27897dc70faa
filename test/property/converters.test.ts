import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { columnTypeOf } from '../../src/column-types/column-types.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';
import { SEED, oneOf } from './world.js';

// What a converter takes, PostgreSQL must take too, and where it also reads the original, as the same value.

const joined = (separator: string, ...parts: fc.Arbitrary<string>[]) =>
  fc.tuple(...parts).map((each) => each.join(separator));
const amount = oneOf(['0', '1', '-2', '1.5', '-0.25', '+90', '2147483647', '0.0000001', '178956971']);
const clock = joined(
  '',
  oneOf(['0', '09', '12', '23', '24', '25']),
  oneOf([':00', ':59', ':60']),
  oneOf(['', ':00', ':07.123456', ':07.1234567']),
);
const term = joined(
  ' ',
  amount,
  oneOf(['years', 'mon', 'weeks', 'day', 'h', 'minutes', 'secs', 'ms', 'decade', 'parsec']),
);
const isoPart = (letter: string) =>
  fc.oneof(
    fc.constant(''),
    amount.map((each) => each.replace('+', '') + letter),
  );
const address = joined(
  '',
  oneOf([
    '10.1.0.0',
    '10.1.0.9',
    '10.1.0.256',
    '010.1.0.0',
    '::',
    '::ffff:1.2.3.0',
    '2001:DB8::',
    '1::2::3',
    'fe80::1%eth0',
  ]),
  oneOf(['', '/0', '/16', '/32', '/33', '/120', '/129']),
);

const TEXTS: Record<string, fc.Arbitrary<string>> = {
  time: joined('', clock, oneOf(['', '', ' pm', ' AM', '+02'])),
  timetz: joined('', clock, oneOf(['', 'Z', '+02', '-05:30', '+15:59', '+16'])),
  interval: fc.oneof(
    joined(
      ' ',
      term,
      fc.oneof(
        term,
        clock,
        clock.map((each) => `-${each}`),
      ),
      oneOf(['', 'ago']),
    ),
    joined(
      '',
      fc.constant('P'),
      isoPart('Y'),
      isoPart('M'),
      isoPart('D'),
      fc.constant('T'),
      isoPart('H'),
      isoPart('S'),
    ),
  ),
  money: oneOf([
    '1',
    '1.5',
    '-$1,234.50',
    '$12',
    '1.005',
    '1,5',
    '92233720368547758.07',
    '92233720368547758.08',
    '1e3',
    'NaN',
  ]),
  inet: address,
  cidr: address,
  macaddr: oneOf([
    '08:00:2B:01:02:03',
    '08-00-2b-01-02-03',
    '0800.2b01.0203',
    '08002b010203',
    '08002b:010203',
    '08:00:2b:01:02',
    '08:00:2b:01:02:0g',
  ]),
  macaddr8: oneOf(['08:00:2b:01:02:03', '08:00:2b:01:02:03:04:05', '08:00:2b:01:02:03:04']),
  varbit: oneOf(['0', '0101', ' 11 ', '2', '1 1']),
};

let database: TestDatabase;
beforeAll(async () => {
  database = await createDatabase(`
    create function read(value text, type regtype) returns text language plpgsql set timezone = 'UTC' as $$
    declare result text;
    begin execute format('select %L::%s::text', value, type) into result; return result;
    exception when data_exception then return null; end $$`);
});
afterAll(() => database.drop());

test.each(Object.keys(TEXTS))('%s', async (name) => {
  const { converter, castFrom } = columnTypeOf(name);
  const texts = [...new Set(fc.sample(TEXTS[name], { seed: SEED, numRuns: 600, unbiased: true }))];
  const taken = texts.flatMap((text) => {
    const converted = converter!.convert(text, { timeZone: 'UTC' });
    return converted === undefined ? [] : [[text, String(converted)]];
  });
  const rows = await database.query(
    'select pair ->> 0 as text, read(pair ->> 0, $2) as original, read(read(pair ->> 1, $3), $2) as converted from jsonb_array_elements($1) as pair',
    [JSON.stringify(taken), name, castFrom ?? name],
  );
  expect(rows.filter(({ original, converted }) => converted === null || (original ?? converted) !== converted)).toEqual(
    [],
  );
  expect(taken.length).toBeGreaterThan(1);
  expect(taken.length).toBeLessThan(texts.length);
});
