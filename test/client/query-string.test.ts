import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fromQueryString, QueryStringError, toQueryString } from '../../src/client/index.js';
import { FILTER_OPS } from '../../src/request/operators.js';

const awkward = fc.constantFrom(...'&=+%:#? ,"\\', '%3A', ':DESC', '合');
const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'binary' }));
const record = (model, requiredKeys: string[] = []) => fc.record(model, { requiredKeys, noNullPrototype: true });
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const value = fc.oneof(
  text,
  fc.integer(),
  fc.boolean(),
  fc.constant(null),
  few(text),
  few(fc.option(text)),
  record({ size: few(fc.integer()) }),
);
const condition = record({ field: text, op: fc.constantFrom(...FILTER_OPS), value, ignoreCase: fc.boolean() }, [
  'field',
  'op',
]);
const group = (depth) =>
  record({
    logic: fc.constantFrom('AND', 'OR'),
    not: fc.boolean(),
    relation: text,
    quantifier: fc.constantFrom('SOME', 'NONE', 'EVERY'),
    filters: few(condition),
    ...(depth > 0 && { groups: few(group(depth - 1)) }),
  });
const order = record(
  {
    column: text.filter((name) => name !== ''),
    direction: fc.constantFrom('ASC', 'DESC', 'NATURAL'),
    nulls: fc.constantFrom('FIRST', 'LAST'),
  },
  ['column'],
);
const request = record({
  page: fc.integer({ min: -1 }),
  size: fc.nat(),
  noPage: fc.boolean(),
  after: text,
  before: text,
  timeZone: text,
  orders: few(order, 1),
  query: record({ keyword: text, filters: few(condition), group: group(2) }).filter(
    (query) => Object.keys(query).length > 0,
  ),
});

test('any request comes back from a URL', () => {
  fc.assert(
    fc.property(request, (sent) => {
      const url = new URL(`https://example.test/?${toQueryString(sent, '?tab=2&page=9')}#top`);
      expect(fromQueryString(url.search)).toStrictEqual(sent);
      expect(url.searchParams.get('tab')).toBe('2');
    }),
    { seed: 8, numRuns: 300 },
  );
});

test("a page's own timeZone parameter is left alone", () => {
  const search = toQueryString({ timeZone: 'UTC' }, 'timeZone=local');
  expect(search).toBe('timeZone=local&requestTimeZone=UTC');
  expect(fromQueryString(search)).toStrictEqual({ timeZone: 'UTC' });
});

test('a long number inside JSON keeps its digits', () => {
  const filters = '[{"field":"a","op":"CONTAINS","value":{"n":912345678901234567,"x":0.12345678901234567891}}]';
  const search = new URLSearchParams({ filters }).toString();
  expect(toQueryString(fromQueryString(search))).toBe(search);
});

test('conditions that were cut short anywhere are an error, never fewer conditions', () => {
  const whole = toQueryString({ query: { filters: [{ field: 'name', op: 'IN', value: ['合同', 'b'] }] } });
  for (let length = 'filters'.length; length < whole.length; length++) {
    expect(() => fromQueryString(whole.slice(0, length))).toThrow(QueryStringError);
  }
});

test('the format is fixed, because links outlive releases', () => {
  const orders = [{ column: 'team.name', direction: 'DESC' as const }, { column: 'id' }];
  expect(
    decodeURIComponent(toQueryString({ page: 2, size: null, orders, query: { keyword: 'a', group: { not: true } } })),
  ).toBe('page=2&order=team.name:DESC&order=id&keyword=a&group={"not":true}');
});

test('null members and letter case are ordinary variations', () => {
  expect(fromQueryString('?order=a:desc:last&noPage=TRUE&group={"logic":null,"filters":null}&other=%')).toStrictEqual({
    orders: [{ column: 'a', direction: 'DESC', nulls: 'LAST' }],
    noPage: true,
    query: { group: {} },
  });
});

test.each([
  ['page=two', 'page', 'a whole number'],
  ['size=99999999999', 'size', 'a whole number'],
  ['page=1&page=2', 'page', 'given twice'],
  ['noPage=1', 'noPage', 'true or false'],
  ['order=name:DOWN', 'order', 'name:DESC'],
  ['keyword=%E5%90', 'keyword', 'broken % escape'],
  ['filters={}', 'filters', 'to be a list'],
  ['filters=[null]', 'filters', 'to be an object'],
  ['filters=[{"field":"a"}]', 'filters', '"op" to be one of EQ'],
  ['filters=[{"field":"a","op":"EQ","vaule":1}]', 'filters', 'only field, op, value'],
  ['group={"__proto__":{}}', 'group', 'only logic'],
  ['group={"logic":"XOR"}', 'group', 'AND, OR'],
  [`group=${'{"groups":['.repeat(70)}${']}'.repeat(70)}`, 'group', '64 deep'],
])('damage %# names its parameter and cause', (search, parameter, cause) => {
  expect(() => fromQueryString(search)).toThrow(
    expect.objectContaining({ parameter, message: expect.stringContaining(cause) }),
  );
});
