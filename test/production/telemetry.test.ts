import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { whileLocked } from './support/lock.js';
import { bearer, codeOf, serveShop, shopSql } from './support/shop.js';
import { until } from './support/until.js';

const MARKER = 'zebra7741';
const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';
const SPAN_ID = 'b7ad6b7169203331';
const traced = { traceparent: `00-${TRACE_ID}-${SPAN_ID}-01` };
const filter = (field: string, op: string, value: unknown) => ({ query: { filters: [{ field, op, value }] } });

let received: { path?: string; headers: any; body: Buffer }[];
const receiver = createServer(async (request, response) => {
  received.push({ path: request.url, headers: request.headers, body: await buffer(request) });
  response.writeHead(request.url === '/v1/traces' ? 200 : 400).end();
});

let database, server, endpoint: string;
beforeAll(async () => {
  database = await createDatabase(shopSql());
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  endpoint = `http://127.0.0.1:${(receiver.address() as any).port}`;
});
beforeEach(() => void (received = []));
afterEach(() => server?.stop());
afterAll(async () => {
  receiver.close();
  await database?.drop();
});

async function serve(env = {}, settings = {}, url = database.url) {
  const otel = { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
  server = await serveShop(url, { env: { ...otel, ...env }, settings });
}

const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** Stops the server, which sends what it still holds. */
async function exported() {
  await server.stop();
  return received
    .flatMap(
      ({ body, headers }) => JSON.parse(String(headers['content-encoding'] ? gunzipSync(body) : body)).resourceSpans,
    )
    .flatMap(({ resource, scopeSpans }) =>
      scopeSpans[0].spans.map((span) => ({
        ...span,
        attributes: attributesOf(span),
        resource: attributesOf(resource),
      })),
    );
}

test('spans go out as OTLP JSON, under the incoming traceparent', async () => {
  await serve({ OTEL_SERVICE_NAME: 'shop', OTEL_RESOURCE_ATTRIBUTES: 'team=lists' });
  const filters = [
    { field: 'name', op: 'LIKE', value: 'item' },
    { field: 'amount', op: 'GE', value: '' },
  ];
  await server.ask({ query: { filters }, orders: [{ column: 'amount', direction: 'DESC' }] }, { headers: traced });

  const [statement, list, operation, ...others] = await exported();
  expect(others).toEqual([]);
  expect(operation).toMatchObject({
    traceId: TRACE_ID,
    parentSpanId: SPAN_ID,
    resource: { 'service.name': 'shop', team: 'lists' },
  });
  expect(list).toMatchObject({ traceId: TRACE_ID, parentSpanId: operation.spanId });
  expect(list.attributes).toMatchObject({
    'query.list': 'itemPage',
    'query.filters.fields': expect.stringContaining('name'),
    'query.filters.dropped': 1,
    'query.orders.count': '1',
    'query.orders.columns': 'amount',
    'query.orders.directions': 'DESC',
    'query.unpaged': false,
  });
  expect(statement).toMatchObject({
    parentSpanId: list.spanId,
    attributes: { 'db.query.text': expect.stringMatching(/"item".*\$1/s) },
  });
});

test('spans go out as protobuf by default, with the headers asked for', async () => {
  await serve({ OTEL_EXPORTER_OTLP_PROTOCOL: undefined, OTEL_EXPORTER_OTLP_HEADERS: 'x-team=lists' });
  await server.ask({}, { headers: traced });
  await server.stop();
  expect(received).toMatchObject([
    { path: '/v1/traces', headers: { 'content-type': 'application/x-protobuf', 'x-team': 'lists' } },
  ]);
  for (const part of [Buffer.from(TRACE_ID, 'hex'), 'list itemPage', 'querygate'])
    expect(received[0]!.body.includes(part)).toBe(true);
});

test('the sampler is honoured', async () => {
  await serve({ OTEL_TRACES_SAMPLER: 'parentbased_traceidratio', OTEL_TRACES_SAMPLER_ARG: '0' });
  await server.ask({});
  await server.ask({}, { headers: traced });
  expect((await exported()).map(({ traceId }) => traceId)).toEqual([TRACE_ID, TRACE_ID, TRACE_ID]);
});

test('words may be in any case', async () => {
  await serve({
    OTEL_EXPORTER_OTLP_ENDPOINT: ` ${endpoint.toUpperCase()} `,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'HTTP/JSON',
    OTEL_EXPORTER_OTLP_COMPRESSION: 'GZip',
    OTEL_TRACES_EXPORTER: 'OTLP',
    OTEL_TRACES_SAMPLER: ' ParentBased_Always_Off ',
    OTEL_SDK_DISABLED: 'False',
  });
  await server.ask({});
  await server.ask({}, { headers: traced });
  expect((await exported()).map(({ traceId }) => traceId)).toEqual([TRACE_ID, TRACE_ID, TRACE_ID]);
  expect(received).toMatchObject([{ path: '/v1/traces', headers: { 'content-encoding': 'gzip' } }]);
  expect(server.logs()).toEqual([]);
});

test.each<[Record<string, string>, Record<string, string>]>([
  [
    {
      OTEL_SDK_DISABLED: 'yes',
      OTEL_TRACES_EXPORTER: 'otpl',
      OTEL_TRACES_SAMPLER: 'never',
      OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'json',
      OTEL_EXPORTER_OTLP_COMPRESSION: 'zip',
      OTEL_EXPORTER_OTLP_TIMEOUT: '10s',
      OTEL_EXPORTER_OTLP_HEADERS: `api-key: ${MARKER}`,
      OTEL_EXPORTER_OTLP_CERTIFICATE: 'none.pem',
      OTEL_RESOURCE_ATTRIBUTES: 'team',
      OTEL_BSP_MAX_QUEUE_SIZE: '0',
      OTEL_BSP_SCHEDULE_DELAY: '-1',
      OTEL_ATTRIBUTE_COUNT_LIMIT: 'many',
    },
    {},
  ],
  [{ OTEL_TRACES_SAMPLER_ARG: '0,1', OTEL_RESOURCE_ATTRIBUTES: 'share=5%' }, { OTEL_TRACES_SAMPLER: 'TraceIdRatio' }],
  [{ OTEL_TRACES_SAMPLER_ARG: '-1' }, { OTEL_TRACES_SAMPLER: 'randomratio' }],
])('each bad value warns, and its default holds: %#', async (bad, good) => {
  await serve({ ...bad, ...good });
  await server.ask({});
  expect(await exported()).toHaveLength(3);
  const warned = server.logs().map(({ level, variable }) => `${level} ${variable}`);
  expect(warned.sort()).toEqual(
    Object.keys(bad)
      .map((name) => `warn ${name}`)
      .sort(),
  );
  expect(server.output.stderr).not.toContain(MARKER);
});

test('an endpoint that is no URL warns, and nothing is sent', async () => {
  await serve({ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: endpoint.replace('http://', '') });
  await server.ask({});
  expect(await exported()).toEqual([]);
  expect(server.logs()).toMatchObject([{ level: 'warn', variable: 'OTEL_EXPORTER_OTLP_TRACES_ENDPOINT' }]);
});

test('randomratio traces some operations whole, whatever id and flags the client sends', async () => {
  await serve({ OTEL_TRACES_SAMPLER: 'RandomRatio', OTEL_TRACES_SAMPLER_ARG: '0.5' });
  // `traceidratio` takes the first always and the second never. Chance fails this test once in 2^38 runs.
  const parents = { ['0'.repeat(31) + '1']: '01', ['0'.repeat(24) + 'f'.repeat(8)]: '00' };
  for (const [id, flags] of Object.entries(parents)) {
    const headers = { traceparent: `00-${id}-${SPAN_ID}-${flags}` };
    for (let count = 0; count < 40; count++) await server.ask({}, { headers });
  }
  const spans = await exported();
  for (const id of Object.keys(parents)) {
    const own = spans.filter(({ traceId }) => traceId === id);
    const operations = own.filter(({ parentSpanId }) => parentSpanId === SPAN_ID).length;
    expect(operations).toBeGreaterThan(0);
    expect(operations).toBeLessThan(40);
    expect(own).toHaveLength(operations * 3);
  }
});

test('a caller who left marks spans as cancelled and nothing as failed, unlike a timeout', async () => {
  await serve({}, { slowStatementMs: 60_000 });
  await whileLocked(database, async (blocked) => {
    const leaving = new AbortController();
    const left = server.ask({}, { headers: traced, signal: leaving.signal }).catch(() => {});
    await blocked(1);
    leaving.abort();
    await left;
    await until(async () => (await server.metrics())['querygate_requests_total{status="499"}']);
    await blocked(0);
    expect(Object.keys(await server.metrics()).join()).not.toMatch(/TIMEOUT|errors_total|refusals_total/);
    expect(server.logs()).toEqual([]);
    await server.ask({}, { list: 'hastyPage' });
  });
  const spans = await exported();
  const cancelled = spans.filter(({ traceId }) => traceId === TRACE_ID);
  expect(JSON.stringify(cancelled)).not.toMatch(/TIMEOUT|error/);
  for (const { name, status, attributes } of cancelled) {
    expect([status.code, attributes['query.cancelled']]).toEqual([0, name.startsWith('graphql') ? undefined : true]);
  }
  expect(cancelled.map(({ name }) => name)).toContain('sql records');
  expect(spans.find(({ name, traceId }) => name === 'sql records' && traceId !== TRACE_ID)).toMatchObject({
    status: { code: 2 },
    attributes: { 'error.type': 'QUERY_TIMEOUT' },
  });
});

test.each([{ OTEL_SDK_DISABLED: 'TRUE' }, { OTEL_TRACES_EXPORTER: 'none' }])(
  'with %j nothing is sent, and logs keep the trace id',
  async (env) => {
    await serve(env);
    await server.ask({ size: 0 }, { headers: traced });
    expect(await exported()).toEqual([]);
    expect(server.logs()).toMatchObject([{ level: 'warn', traceId: TRACE_ID, list: 'itemPage', reason: 'size.range' }]);
  },
);

test('a collector that refuses spans costs one warning', async () => {
  await serve({ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${endpoint}/wrong`, OTEL_BSP_SCHEDULE_DELAY: '1' });
  for (const count of [1, 2]) {
    expect(codeOf(await server.ask({}))).toBe('OK');
    await until(() => received.length >= count);
  }
  expect((await server.stop()).code).toBe(0);
  expect(server.logs().map(({ msg }) => msg)).toEqual(['could not export spans']);
});

test.each([
  [{ OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }, 'must be http/protobuf or http/json'],
  [{ OTEL_TRACES_EXPORTER: 'zipkin' }, 'must be otlp or none'],
])('%j does not start', (env, message) => expect(serve(env)).rejects.toThrow(message));

test('/metrics counts requests, rows and refusals, and a request that succeeds logs nothing', async () => {
  await serve();
  await server.ask({ size: 3 });
  await server.ask({ size: 4 });
  expect(server.logs()).toEqual([]);
  await server.ask(filter('nmae', 'EQ', 'x'));
  await server.post('{');
  await server.post({ query: '{a'.repeat(100) });
  expect(await server.metrics()).toMatchObject({
    'querygate_requests_total{status="200"}': 3,
    'querygate_requests_total{status="400"}': 2,
    querygate_request_duration_seconds_count: 5,
    'querygate_list_requests_total{list="itemPage",outcome="OK"}': 2,
    'querygate_list_duration_seconds_count{list="itemPage"}': 3,
    'querygate_statement_duration_seconds_count{kind="records"}': 2,
    'querygate_rows_total{list="itemPage"}': 7,
    'querygate_errors_total{code="QUERY_CONDITION_NOT_SUPPORT"}': 1,
    'querygate_refusals_total{list="itemPage",reason="field.unknown"}': 1,
    'querygate_refusals_total{list="",reason="BAD_REQUEST"}': 1,
    'querygate_refusals_total{list="",reason="limit.nesting"}': 1,
    'querygate_pool_connections{database="default",server="primary",state="idle"}': 1,
  });
  await until(() => server.logs().length === 3);
});

test('a marker sent in every place is in no span, metric or log', async () => {
  const own = await createDatabase(shopSql());
  try {
    await serve({}, { slowStatementMs: 0 }, own.url);
    const token = await bearer('t1');
    const named = `query ${MARKER} { ${MARKER}: itemPage(request: { query: { keyword: "${MARKER}" } }) { ...${MARKER} } }
      fragment ${MARKER} on ItemPage { ${MARKER}: records { ${MARKER}: owner { ${MARKER}: name } } ${MARKER}2: facet(field: "amount") { count } }`;
    const replies = [
      await server.ask(filter('name', 'LIKE', MARKER), {
        headers: { ...traced, tracestate: `${MARKER}=${MARKER}`, 'user-agent': MARKER },
      }),
      await server.ask(filter('name', 'IN', [MARKER]), { headers: await bearer(MARKER) }),
      await server.post({ query: named, operationName: MARKER }, token),
      await server.ask(filter(MARKER, 'EQ', MARKER)),
      await server.ask({ orders: [{ column: MARKER }] }),
      await server.ask({ query: { group: { relation: MARKER } } }),
      await server.ask({}, { select: `facet(field: "${MARKER}") { count }` }),
      await server.ask(filter('amount', 'EQ', MARKER)),
      await server.ask({ after: MARKER }),
      await server.ask(filter('name', MARKER, 1)),
      await server.ask({}, { select: MARKER }),
      await server.ask({}, { headers: { authorization: `Bearer ${MARKER}` } }),
      await server.post({ query: MARKER }),
      await server.post({ query: '{ __typename }', operationName: MARKER }),
      await server.post(MARKER),
      await server.post('{}', { 'content-type': `application/json; charset=${MARKER}` }),
    ];
    await server.get(`/${MARKER}?${MARKER}`);
    // Reading a name now fails with an error from PostgreSQL that quotes the marker.
    await own.query(
      `alter table owner rename to hidden; create view owner as select id, ('${MARKER}' || id)::int::text as name from hidden`,
    );
    const failed = await server.ask({}, { select: 'records { owner { name } }' });

    expect([...replies, failed].map(codeOf)).toEqual([
      ...Array(3).fill('OK'),
      ...Array(4).fill('QUERY_CONDITION_NOT_SUPPORT'),
      ...Array(2).fill('QUERY_CONDITION_ERROR'),
      ...['BAD_USER_INPUT', 'GRAPHQL_VALIDATION_FAILED', 'UNAUTHENTICATED', 'GRAPHQL_PARSE_FAILED'],
      ...['OPERATION_RESOLUTION_FAILURE', 'BAD_REQUEST', 'BAD_REQUEST', 'INTERNAL_SERVER_ERROR'],
    ]);
    const metrics = await server.metrics();
    const spans = await exported();
    expect(spans.length).toBeGreaterThan(replies.length);
    expect(JSON.stringify([spans, metrics, server.output, failed]).toLowerCase()).not.toContain(MARKER);

    const { traceId } = failed.errors[0].extensions;
    expect(server.logs().filter(({ msg }) => msg === 'list request failed')).toMatchObject([
      { traceId, error: { code: '22P02' } },
    ]);
    expect(spans.map((span) => span.traceId)).toContain(traceId);
    expect(server.logs()[0]).toMatchObject({
      msg: 'slow statement',
      traceId: TRACE_ID,
      list: 'itemPage',
      shape: expect.stringMatching(/^\S+$/),
      sql: expect.stringMatching(/like .*\$\d/is),
    });
  } finally {
    await own.drop();
  }
});
