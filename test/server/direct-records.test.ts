import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { graphql } from 'graphql';
import { loadApplication } from '../../src/config/index.js';
import { startServer } from '../../src/server/index.js';
import { casesFile, post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let database: TestDatabase;
let application: Awaited<ReturnType<typeof loadApplication>>;
let server: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  database = await createDatabase(casesFile('fixture.sql'));
  application = await loadApplication('test/cases/querygate.yaml', { DATABASE_URL: database.url });
  server = await startServer(application, { host: '127.0.0.1', port: 0, logger: { warn() {}, error() {} } });
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

/** As text, so that the order of keys counts. Outside the server, graphql-js completes every field itself. */
async function expectSameAsGraphqlJs(source: string, variableValues?: Record<string, unknown>) {
  const served = await post(server.url, source, variableValues);
  const executed = await graphql({ schema: application.schema, source, variableValues, contextValue: {} });
  expect(JSON.stringify(served.data)).toBe(JSON.stringify(executed.data));
  expect(served.errors?.map(({ path }: any) => path)).toEqual(executed.errors?.map(({ path }) => path));
  return served;
}

test.each([
  '{ personPage { records { name id age balance joined } } }',
  '{ personPage { records { kind __typename } total } }',
  '{ personPage { records { id: name name: id __proto__: age } } }',
  '{ personPage { a: records { id } b: records { name } } again: personPage { records { age } } }',
  '{ personPage { records { team { name } id one: team { id } tags { label } skills { __typename } } } }',
  '{ personPage { records { ...A ... on Person { id team { id } } } } } fragment A on Person { team { name } name }',
  '{ personPage { records { id } records { name } } personPage { records { age } } }',
  '{ personPage(request: { page: 9 }) { records { id } } }',
])('the server gives what graphql-js gives for %s', async (source) => {
  expect((await expectSameAsGraphqlJs(source)).errors).toBeUndefined();
  await expectSameAsGraphqlJs(source);
});

test('directives are read anew for each request', async () => {
  const source =
    'query ($more: Boolean!) { personPage { records { id team @include(if: $more) { id name @skip(if: $more) } } } }';
  for (const more of [true, false, true]) await expectSameAsGraphqlJs(source, { more });
});

test('errors, and the nulls that they cause, are the same', async () => {
  await expectSameAsGraphqlJs('{ personPage { records { id } } strictPage(request: { size: 0 }) { total } }');
  await database.query(
    'alter table team alter name drop not null; update team set name = null where id = 2; update person set kind = 9 where id = 1',
  );
  expect((await expectSameAsGraphqlJs('{ personPage { records { id team { name } } } }')).errors).toHaveLength(3);
  expect((await expectSameAsGraphqlJs('{ personPage { records { kind } } }')).data).toBeNull();
});
