import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { graphql, validateSchema } from 'graphql';
import { getMetadataStorage } from 'type-graphql';
import { parse, stringify } from 'yaml';
import { parseConfig } from '../../src/config/file/read-config.js';
import { loadApplication, StartupError } from '../../src/config/index.js';
import { database, file, JWT_SECRET } from '../config/helpers.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const seed = Number(process.env.FUZZ_SEED ?? 20261220);
const read = (name: string) => readFileSync(new URL(`../cases/${name}`, import.meta.url), 'utf8');
const policies = read('../config/policies.yaml');
// Rules have the most forms, so that file is taken twice as often.
const samples = [read('querygate.yaml'), read('access.yaml'), policies, policies];
let env: Record<string, string>;

beforeAll(async () => {
  env = { DATABASE_URL: (await database(read('fixture.sql') + read('../config/policies.sql'))).url, JWT_SECRET };
});

function expectRefusal(error: unknown) {
  if (!(error instanceof StartupError)) throw error;
  for (const line of error.message.split('\n')) expect(line).toMatch(/^.*querygate\.yaml:[1-9]\d*:[1-9]\d*: \S|^Set /);
  // The one internal name that a file is given here may be quoted back.
  expect(error.message.replace(/"[^"]*__column0[^"]*"|\[__column0\]/g, '')).not.toMatch(
    /__(column|owner|via|Pivot)|propert(y|ies)/,
  );
}

const pieces = [
  '\n',
  ' ',
  '\t',
  ': ',
  '- ',
  '? ',
  '[',
  ']',
  '{',
  '}',
  ',',
  '"',
  "'",
  '#',
  '&a ',
  '*a',
  '<<: ',
  '!!set ',
];
const mangledText = fc
  .tuple(
    fc.constantFrom(...samples, ...samples.map((sample) => JSON.stringify(parse(sample), null, 1))),
    fc.array(
      fc.tuple(fc.nat(), fc.nat(20), fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 3 }))),
    ),
  )
  .map(([sample, edits]) =>
    edits.reduce(
      (text, [at, cut, piece]) => text.slice(0, at % text.length) + piece + text.slice((at % text.length) + cut),
      sample,
    ),
  );

const words = [
  ...new Set(
    samples
      .join(' ')
      .replace(/#.*/g, '')
      .match(/[\w.]+/g),
  ),
];
const otherWords = `key formula references one order public where groups relation quantifier from to database databases
  constructor toString __proto__ __column0 $row.age true null Query PersonPage lists json
  none every self afterUpdate generate ignoreCase IS_NULL IN false WritePermission ExpenseCan`.split(/\s+/);
const word = fc.oneof(fc.constantFrom(...words), fc.constantFrom(...otherWords));
const anyValue = fc.oneof(
  word,
  word,
  fc.array(word, { maxLength: 2 }),
  fc.dictionary(word, word, { maxKeys: 2 }),
  fc.jsonValue({ maxDepth: 1 }),
);

function slotsOf(value: any): [any, string][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key): [any, string][] => [[value, key], ...slotsOf(value[key])]);
}

const edit = fc.tuple(fc.constantFrom('set', 'add', 'delete', 'rename', 'copy'), fc.nat(), fc.nat(), word, anyValue);
const mangledData = fc
  .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }), fc.boolean())
  .map(([sample, edits, asJson]) => {
    const data = parse(sample);
    for (const [action, first, second, name, value] of edits) {
      const slots = slotsOf(data);
      const [parent, key] = slots[first % slots.length]!;
      const [otherParent, otherKey] = slots[second % slots.length]!;
      const put = (at: string, item: unknown) =>
        Object.defineProperty(parent, at, { value: structuredClone(item), enumerable: true, configurable: true });
      if (action === 'set') put(key, value);
      if (action === 'copy') put(key, otherParent[otherKey]);
      if (action === 'add' || action === 'rename') put(name, action === 'add' ? value : parent[key]);
      if (action === 'delete' || action === 'rename') delete parent[key];
    }
    return asJson ? JSON.stringify(data, null, 1) : stringify(JSON.parse(JSON.stringify(data)));
  });

test('any bytes are read, or refused with a position', () => {
  const content = fc.oneof(fc.uint8Array(), mangledText, mangledText, mangledData);
  fc.assert(
    fc.property(content, (text) => {
      try {
        const { config, problems } = parseConfig(file, Buffer.from(text));
        if (problems.any) throw problems.toError();
        expect(config.version).toBe(1);
      } catch (error) {
        expectRefusal(error);
      }
    }),
    { numRuns, seed },
  );
});

test('a changed file is refused with positions, or each of its lists answers', async () => {
  const contextValue = {
    caller: { claims: { tenant: 'north', sub: 'ann' }, roles: ['admin'] },
    signal: new AbortController().signal,
  };
  // TypeGraphQL keeps every class it is told of, so that each run would be slower than the last.
  const registries = Object.values(getMetadataStorage()).filter(Array.isArray);
  const lengths = registries.map(({ length }) => length);
  const outcomes = { served: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(mangledData, async (text) => {
      registries.forEach((registry, index) => registry.splice(lengths[index]!));
      writeFileSync(file, text);
      const application = await loadApplication(file, env).catch(expectRefusal);
      outcomes[application ? 'served' : 'refused']++;
      if (!application) return;
      try {
        const { schema, example } = application;
        expect(validateSchema(schema)).toEqual([]);
        expect(application.describeReach()).not.toMatch(/undefined|__column[1-9]|\[object/);
        const lists = Object.keys(parse(text).lists);
        for (const source of [example!.document, `{ ${lists.map((name) => `${name} { total }`).join(' ')} }`]) {
          const { errors = [] } = await graphql({ schema, source, contextValue });
          // The file may now ask for a role or claim that this caller lacks, or leave a stored code unnamed.
          const faults = errors.filter(
            ({ extensions, message }) => extensions.code !== 'FORBIDDEN' && !/^Enum .* cannot represent/.test(message),
          );
          expect(faults).toEqual([]);
        }
      } finally {
        await Promise.all(application.databases.map(({ orm }) => orm.close()));
      }
    }),
    // Each run loads a whole application, so there are fewer.
    { numRuns: Math.ceil(numRuns / 5), seed },
  );
  expect(Math.min(outcomes.served, outcomes.refused)).toBeGreaterThan(0);
}, 3_600_000);
