import { createHash } from 'node:crypto';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { getIntrospectionQuery } from 'graphql';
import { limitsPlugin } from '../../src/limits/index.js';
import type { LimitsOptions } from '../../src/limits/index.js';

const typeDefs = `
  input Group { groups: [Group!], names: [String!] }
  type Node { id: Int, next: Node }
  type Query { node(group: Group): Node }`;

let resolved = 0;

async function start(options?: LimitsOptions) {
  const node: any = { id: 1, next: () => node };
  const server = new ApolloServer({
    typeDefs,
    resolvers: { Query: { node: () => (resolved++, node) } },
    plugins: [limitsPlugin(options)],
    introspection: true,
  });
  const { url } = await startStandaloneServer(server, { listen: { port: 0, host: '127.0.0.1' } });
  async function post(body: object) {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
    return { status: response.status, ...((await response.json()) as any) };
  }
  return { post, stop: () => server.stop() };
}

const times = (count: number, item: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => item(i)).join(' ');
const ofDepth = (depth: number) => `{ node { ${'next { '.repeat(depth - 2)} id ${'}'.repeat(depth - 2)} } }`;
const aliased = (count: number) => times(count, (i) => `a${i}: id`);
const inlineGroups = (depth: number) => `{ node(group: ${'{groups:['.repeat(depth)}${']}'.repeat(depth)}) { id } }`;
const chain = (length: number) =>
  `${times(length, (i) => `fragment F${i} on Node { next { id } ...F${i + 1} }`)} fragment F${length} on Node { id }`;
const nestedGroup = (depth: number): object => (depth === 1 ? {} : { groups: [nestedGroup(depth - 1)] });
const WITH_GROUP = 'query ($group: Group) { node(group: $group) { id } }';

let api: Awaited<ReturnType<typeof start>>;
beforeAll(async () => void (api = await start()));
afterAll(() => api.stop());
beforeEach(() => void (resolved = 0));

describe('refuses with HTTP 400, naming the limit', () => {
  const doubling = times(40, (i) => `fragment B${i} on Node { ...B${i + 1} ...B${i + 1} }`);
  test.each([
    ['groups nested 20,000 deep', inlineGroups(20_000), 'nesting', 64],
    ['selections nested 20,000 deep', '{a'.repeat(20_000), 'nesting', 64],
    ['a long chain of fragments', `{ node { ...F0 } } ${chain(1000)}`, 'nesting', 64],
    ['a long chain of unused fragments', `{ node { id } } ${chain(1000)}`, 'nesting', 64],
    ['a selection one too deep', ofDepth(11), 'depth', 10],
    [
      'depth through a fragment',
      `{ node { next { ...F } } } fragment F on Node { ${'next {'.repeat(8)} id ${'}'.repeat(9)}`,
      'depth',
      10,
    ],
    ['depth under an alias that looks like introspection', ofDepth(11).replace('node', '__schema: node'), 'depth', 10],
    ['one alias too many', `{ node { ${aliased(51)} } }`, 'aliases', 50],
    ['more aliases than there may be tokens', `{ node { ${aliased(10_000)} } }`, 'aliases', 50],
    [
      'aliases multiplied by a fragment',
      `{ node { ...F next { ...F } } } fragment F on Node { ${aliased(26)} }`,
      'aliases',
      50,
    ],
    ['a fragment that doubles 40 times', `{ node { ...B0 } } ${doubling} fragment B40 on Node { id }`, 'repeats', 100],
    ['a repeated field', `{ node { ${'id '.repeat(101)} } }`, 'repeats', 100],
    ['a field repeated in inline fragments', `{ node { ${'... on Node { id } '.repeat(101)} } }`, 'repeats', 100],
    ['too many fields', `{ node { ${times(5000, (i) => `f${i}`)} } }`, 'selections', 5000],
    ['too many tokens', `{ node(group: { names: [${'"" '.repeat(20_000)}] }) { id } }`, 'tokens', 20_000],
    ['too many comments', `${'#\n'.repeat(20_000)}{ node { id } }`, 'tokens', 20_000],
  ])('%s', async (_name, query, limit, max) => {
    // The second answer comes from the cache.
    for (const reply of [await api.post({ query }), await api.post({ query, operationName: 'Other' })]) {
      expect(reply).toEqual({
        status: 400,
        errors: [
          {
            message: expect.stringContaining(`"${limit}" limit is ${max}`),
            extensions: { code: 'LIMIT_EXCEEDED', limit, max },
          },
        ],
      });
    }
    expect(resolved).toBe(0);
  });

  test('nested variables, also for a document that passed before', async () => {
    expect((await api.post({ query: WITH_GROUP, variables: { group: nestedGroup(32) } })).status).toBe(200);
    const reply = await api.post({ query: WITH_GROUP, variables: { group: nestedGroup(33) } });
    expect(reply).toMatchObject({ status: 400, errors: [{ extensions: { limit: 'nesting' } }] });
    expect(resolved).toBe(1);
  });

  test.each([
    '{ node { ...A } } fragment A on Node { ...A }',
    '{ node { ...A } } fragment A on Node { next { ...B } } fragment B on Node { ...A }',
    '{ node { id } } fragment B on Node { ...A } fragment A on Node { ...B }',
  ])('the cycle in %s', async (query) => {
    expect(await api.post({ query })).toMatchObject({
      status: 400,
      errors: [
        {
          message: expect.stringMatching(/"A" within itself.*cycle/),
          extensions: { code: 'GRAPHQL_VALIDATION_FAILED' },
        },
      ],
    });
  });

  test('a persisted query, which is then not kept', async () => {
    const query = ofDepth(12);
    const extensions = { persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(query).digest('hex') } };
    expect((await api.post({ query, extensions })).errors[0].extensions.limit).toBe('depth');
    expect((await api.post({ extensions })).errors[0].extensions.code).toBe('PERSISTED_QUERY_NOT_FOUND');
  });
});

test.each([
  ['the deepest selection', ofDepth(10)],
  ['the most aliases', `{ node { ${aliased(50)} } }`],
  ['one fragment spread twice at the same place', `{ node { ...F ...F } } fragment F on Node { ${aliased(30)} }`],
  ['the most repeats', `{ node { ${'id '.repeat(100)} } }`],
  ['groups nested 30 deep', inlineGroups(30)],
  [
    'brackets in strings and comments',
    `# ${'{'.repeat(99)}\n{ node(group: { names: ["${'['.repeat(99)}", """\\""" ${'{'.repeat(99)}"""] }) { id } }`,
  ],
  ['standard introspection', getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true })],
])('allows %s', async (_name, query) => {
  expect(await api.post({ query })).toEqual({ status: 200, data: expect.any(Object) });
});

test.each(['{ node { id ', '{ node(group: "open) }', `} ${'{a'.repeat(60)}`])(
  'leaves the syntax error in %s to Apollo',
  async (query) => {
    expect(await api.post({ query })).toMatchObject({
      status: 400,
      errors: [{ extensions: { code: 'GRAPHQL_PARSE_FAILED' } }],
    });
  },
);

test('refuses a persisted query whose hash is not text', async () => {
  const reply = await api.post({ extensions: { persistedQuery: { version: 1, sha256Hash: { toString: 1 } } } });
  expect(reply).toMatchObject({ status: 400, errors: [{ extensions: { code: 'BAD_REQUEST' } }] });
});

test('takes other limits', async () => {
  const other = await start({ depth: 12, aliases: 0, nesting: undefined });
  try {
    expect((await other.post({ query: ofDepth(12) })).status).toBe(200);
    expect((await other.post({ query: '{ a: node { id } }' })).errors[0].extensions).toMatchObject({
      limit: 'aliases',
      max: 0,
    });
  } finally {
    await other.stop();
  }
});

test('rejects a wrong option at construction', () => {
  expect(() => limitsPlugin({ dept: 3 } as any)).toThrow('Unknown limit "dept"');
  expect(() => limitsPlugin({ depth: NaN })).toThrow('"depth" must be a whole number of at least 1, but is NaN');
});
