import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { buildClientSchema, introspectionFromSchema } from 'graphql';
import { plugin } from '../../src/codegen/index.js';
import { describeWhitelist } from '../../src/request/description.js';
import { people, sampleSchema, schemaOf } from './sample-whitelist.js';
import { writesSchema } from './sample-writes.js';

// The type tests compile against this file.
const expected = readFileSync(new URL('sample-lists.generated.ts', import.meta.url), 'utf8');

test('types each list from SDL', () => {
  expect(plugin(sampleSchema)).toBe(expected);
});

test('types each list from introspection', () => {
  expect(plugin(buildClientSchema(introspectionFromSchema(sampleSchema)))).toBe(expected);
});

test('says so when the descriptions were left out', () => {
  const bare = buildClientSchema(introspectionFromSchema(sampleSchema, { descriptions: false }));
  expect(() => plugin(bare)).toThrow(/Load it with descriptions/);
});

test('says so when the schema has no list', () => {
  expect(() => plugin(schemaOf({}))).toThrow(/found no list/);
});

test('names the list whose description it cannot read', () => {
  const schema = schemaOf({ people: describeWhitelist(people).replace('BETWEEN', 'NEAR') });
  expect(() => plugin(schema)).toThrow(/^Query\.people: .*"NEAR".*update querygate/);
});

test("types the arguments of a list's mutations, with the scalars that it is given", () => {
  const typed = readFileSync(new URL('sample-writes.generated.ts', import.meta.url), 'utf8');
  expect(plugin(writesSchema, [], { scalars: { Money: 'string' } })).toBe(typed);
  const introspected = buildClientSchema(introspectionFromSchema(writesSchema));
  expect(plugin(introspected, [], { scalars: { Money: { input: 'string' } } })).toBe(typed);
});
