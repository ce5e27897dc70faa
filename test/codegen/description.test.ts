import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { buildSchema, printSchema } from 'graphql';
import { describeWhitelist, parseWhitelist } from '../../src/request/description.js';
import { CONTAINERS, FIELD_TYPES, FILTER_OPS, METRIC_FNS } from '../../src/request/operators.js';
import { closed, items, people, schemaOf } from './sample-whitelist.js';

const awkward = fc.constantFrom(
  ...'`"\\\n\r\u2028\0 ,()|*-',
  '"""',
  'none',
  '. Choices: ',
  '合同',
  '**What this list allows**',
);
const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'binary' }), fc.stringMatching(/^[a-z_][\w.]*$/));
const few = (item) => fc.array(item, { maxLength: 3 });
const record = (model) => fc.record(model, { noNullPrototype: true });
const plain = {
  name: text,
  type: fc.constantFrom(...FIELD_TYPES),
  ops: fc.subarray([...FILTER_OPS]),
  choices: fc.option(few(record({ name: text, label: fc.option(text) }))),
  ignoreCase: fc.boolean(),
  autoLike: fc.boolean(),
};
const searched = { ...plain, ops: fc.constant(['HAS', 'IS_NULL']), container: fc.constantFrom(...CONTAINERS) };
const field = fc.oneof(
  record(plain),
  record(searched),
  record({ ...searched, itemType: fc.constantFrom(...FIELD_TYPES) }),
);
const relations = (depth) =>
  depth === 0 ? fc.constant([]) : few(record({ name: text, fields: few(field), relations: relations(depth - 1) }));
const sections = {
  fields: few(field),
  relations: relations(3),
  orders: few(text),
  keyword: few(text),
  facets: few(text),
  metrics: few(record({ field: text, fns: fc.subarray([...METRIC_FNS]) })),
};
const whitelist = fc.oneof(
  record(sections),
  record({ ...sections, buckets: fc.array(text, { minLength: 1, maxLength: 3 }) }),
);

test('reads as a short page', () => {
  expect(describeWhitelist(people)).toBe(
    [
      '**What this list allows**',
      '',
      'Filters:',
      '',
      '- `name` (TEXT, ignores case): EQ, LIKE, IN',
      '- `age` (INTEGER): GE, BETWEEN, IS_NULL',
      '- `active` (BOOLEAN): EQ',
      '- `team.code` (TEXT, takes your own LIKE pattern): LIKE',
      '- `kind` (ENUM): EQ, IN. Choices: `STAFF` (`On the payroll`), `"guest \\"\\u0060*/"`',
      '- Group with relation `orders`',
      '  - `total` (DECIMAL): GT',
      '  - Group with relation `lines`',
      '    - `sku` (TEXT): EQ',
      '',
      'Orders: `name`, `team.code`',
      '',
      'Keyword searches: `name`',
      '',
      'Facets: `kind`',
      '',
      'Metrics: `age` (AVG, MAX)',
    ].join('\n'),
  );
});

test('any whitelist comes back from printed SDL, after any description by the author', () => {
  const preface = fc.oneof(text, fc.constant(describeWhitelist(people)));
  fc.assert(
    fc.property(whitelist, preface, (info: any, before) => {
      const sdl = printSchema(schemaOf({ list: `${before}\n\n${describeWhitelist(info)}` }));
      const { description } = buildSchema(sdl).getQueryType()!.getFields().list;
      expect(parseWhitelist(description!)).toEqual(info);
    }),
    { seed: 8, numRuns: 200 },
  );
});

test('a container is named where it is searched, and buckets come last', () => {
  const lines = describeWhitelist(items).split('\n');
  expect(lines).toContain('- `sizes` (OTHER, ARRAY of INTEGER): HAS, HAS_ANY, HAS_ALL');
  expect(lines).toContain('- `attrs` (OTHER, JSON): HAS, CONTAINS');
  expect(lines.at(-1)).toBe('Calendar buckets: `at` (HOUR, DAY, WEEK, MONTH, QUARTER, YEAR)');
  const unsearched = { ...closed, fields: [{ ...items.fields[0], ops: ['IS_NULL' as const] }] };
  expect(describeWhitelist(unsearched)).toContain('- `sizes` (OTHER): IS_NULL');
});

test('CRLF line ends change nothing', () => {
  expect(parseWhitelist(describeWhitelist(people).replaceAll('\n', '\r\n'))).toEqual(people);
});

test('an empty whitelist differs from none at all', () => {
  expect(parseWhitelist(describeWhitelist(closed))).toEqual(closed);
  expect(parseWhitelist('Just words.')).toBeUndefined();
});

test.each([
  ['GE, BETWEEN', 'GE, BETWIXT', /found "BETWIXT"/],
  ['(INTEGER)', 'INTEGER', /expected a field or a relation/],
  ['Facets:', 'Faucets:', /expected "Facets:"/],
])('damage to %j is reported', (good, bad, message) => {
  expect(() => parseWhitelist(describeWhitelist(people).replace(good, bad))).toThrow(message);
});
