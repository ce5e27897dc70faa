import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { GraphQLClient } from 'graphql-request';
import { failureOf, inputAt, requestBuilder } from '../../src/client/index.js';
import { DEMO_SCHEMA } from '../../src/demo/context.js';
import { startCommand } from '../explorer/command.js';
import type { Lists } from '../generated/lists.js';
import { ApprovalProcessesDocument } from '../generated/operations.js';
import { createDatabase } from '../support/database.js';

let database, server, url;
beforeAll(async () => {
  database = await createDatabase();
  server = await startCommand(['demo'], { DATABASE_URL: database.url });
  url = `${server.origin}/graphql`;
});
afterAll(async () => {
  await server?.stop();
  await database?.drop();
});

const clients = {
  async 'Apollo Client'(request) {
    const client = new ApolloClient({
      link: new HttpLink({ uri: url }),
      cache: new InMemoryCache(),
      devtools: { enabled: false },
    });
    return (await client.query({ query: ApprovalProcessesDocument, variables: { request } })).data!;
  },
  'graphql-request': (request) => new GraphQLClient(url).request(ApprovalProcessesDocument, { request }),
};

const { where, request } = requestBuilder<Lists['approvalProcessPage']>();
const activeContracts = request({
  page: 1,
  size: 20,
  orders: [{ column: 'createdTime', direction: 'DESC' }],
  where: [where('processName', 'LIKE', '合同'), where('isActive', 'EQ', true)],
});

test('the builder writes the request as a person would', () => {
  expect(JSON.stringify(activeContracts)).toBe(
    '{"page":1,"size":20,"orders":[{"column":"createdTime","direction":"DESC"}],"query":{"filters":[{"field":"processName","op":"LIKE","value":"合同"},{"field":"isActive","op":"EQ","value":true}]}}',
  );
});

describe.each(Object.entries(clients))('%s', (_name, run) => {
  test('runs a generated operation: active contract processes, newest first', async () => {
    const expected = await database.query(
      `select id, process_name as "processName", true as "isActive" from ${DEMO_SCHEMA}.approval_process
       where strpos(process_name, '合同') > 0 and is_active and deleted_time is null order by created_time desc`,
    );
    const { total, records } = (await run(activeContracts)).approvalProcessPage;
    expect(records.length).toBeGreaterThan(3);
    expect(total).toBe(expected.length);
    expect(records).toMatchObject(expected.slice(0, 20).map((row) => ({ ...row })));
  });

  test('throws what failureOf narrows and inputAt traces', async () => {
    const wrong = { field: 'isActive', op: 'GT' as const, value: true };
    const refused = { query: { filters: [where('processName', 'EQ', 'a'), wrong] } };
    const failure = failureOf(await run(refused).catch((error) => error));
    expect(failure).toMatchObject({ code: 'QUERY_CONDITION_NOT_SUPPORT', reason: 'op.unsupported', data: 'GT' });
    expect(inputAt(refused, failure!.violations![0].inputPath)?.input).toBe(wrong);
  });
});
