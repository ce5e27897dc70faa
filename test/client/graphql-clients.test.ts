import 'reflect-metadata';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { graphql } from 'graphql';
import { GraphQLClient } from 'graphql-request';
import { failureOf, inputAt, requestBuilder } from '../../src/client/index.js';
import { refineProvider } from '../../src/client/providers/index.js';
import { DEMO_SCHEMA } from '../../src/demo/context.js';
import { buildDemoSchema, createOrm } from '../../src/demo/schema.js';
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

describe("Refine's provider on a library's schema", () => {
  const resource = 'roomPage';
  const room = (roomNumber) => ({ roomNumber, rent: 7, apartment: 1, labels: [1] });
  const stored = (ids) =>
    database.query(
      `select room_number, rent, apartment_id from ${DEMO_SCHEMA}.room where id = any($1) and deleted_time is null order by id`,
      [ids],
    );
  let refine;
  beforeAll(() => {
    const [token] = /eyJ\S+/.exec(server.output)!;
    refine = refineProvider({ url, headers: { authorization: `Bearer ${token}` } });
  });

  test('creates, finds, edits and deletes', async () => {
    await expect(refine.create({ resource, variables: { ...room('A'), rent: -1 } })).rejects.toMatchObject({
      errors: { rent: '"rent" must be at least 0.' },
    });
    const { id } = (await refine.create({ resource, variables: room('A') })).data;
    const [{ name }] = await database.query(`select name from ${DEMO_SCHEMA}.label where id = 1`);
    // The filter on this path lacks LIKE, which the relation's own has.
    const filters = [
      { field: 'labels.name', operator: 'contains', value: name },
      { field: 'rent', operator: 'lte', value: 7 },
    ];
    const { data } = await refine.getList({ resource, filters, sorters: [{ field: 'rent', order: 'asc' }] });
    expect(data).toMatchObject([{ id, rent: '7.00', apartment: { id: 1 }, labels: [1] }]);

    const form = (await refine.getOne({ resource, id: String(id) })).data;
    const variables = { ...form, rent: '8.5', apartment: { ...form.apartment, id: 2 }, labels: [2] };
    expect((await refine.update({ resource, id, variables })).data).toMatchObject({ labels: [2], version: 2 });
    expect(await stored([id])).toEqual([{ room_number: 'A', rent: '8.50', apartment_id: 2 }]);
    await refine.deleteOne({ resource, id });
    expect(await stored([id])).toEqual([]);
  });

  test("a refused deleteMany says what it had deleted, where the application's own server commits each row", async () => {
    const variables = ['B', 'C', 'D'].map((number) => ({ ...room(number), rent: 900 }));
    const ids = (await refine.createMany({ resource, variables })).data.map(({ id }) => id);
    const orm = createOrm({ clientUrl: database.url });
    const schema = await buildDemoSchema(orm);
    const contextValue = { caller: { claims: { sub: 'u1' }, roles: [] } };
    const own = createServer(async (request, response) => {
      const { query, variables: variableValues } = (await json(request)) as any;
      if (query.startsWith('mutation'))
        await database.query(`update ${DEMO_SCHEMA}.room set version = 9 where id = $1`, [ids[1]]);
      response.end(JSON.stringify(await graphql({ schema, source: query, variableValues, contextValue })));
    }).listen(0, '127.0.0.1');
    try {
      await once(own, 'listening');
      const provider = refineProvider({ url: `http://127.0.0.1:${(own.address() as any).port}` });
      await expect(provider.deleteMany({ resource, ids })).rejects.toThrow(/The first 1 of 3 were deleted\.$/);
      expect(await stored(ids)).toMatchObject([{ room_number: 'C' }, { room_number: 'D' }]);
    } finally {
      own.close();
      await orm.close();
    }
  });
});
