import { AsyncLocalStorage } from 'node:async_hooks';
import { ApolloServer, HeaderMap } from '@apollo/server';
import type { ApolloServerPlugin } from '@apollo/server';
import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { context, ROOT_CONTEXT, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Context } from '@opentelemetry/api';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { GraphQLError } from 'graphql';
import { observerOf } from '../../src/plan/events.js';
import type { ListObserver, RequestOutline } from '../../src/plan/events.js';
import { QueryError, refusal, violation } from '../../src/request/query-error.js';
import { tracePlugin } from '../../src/trace/index.js';
import type { TraceOptions } from '../../src/trace/index.js';

const MARKER = 'zebra7741';
const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';
const SPAN_ID = 'b7ad6b7169203331';
const STATEMENT = { kind: 'records', shape: 'abc', sql: 'select 1 where $1' } as const;
const OUTLINE: RequestOutline = {
  filterCount: 9,
  filterFields: new Set('abcdefghi'),
  filterOps: new Set(['EQ', 'LIKE']),
  droppedCount: 2,
  orderCount: 5,
  orderColumns: new Set(['id', 'name']),
  orderDirections: new Set(['DESC']),
  unpaged: false,
};

function succeed(list: ListObserver) {
  list.checked(OUTLINE);
  list.statement(STATEMENT)({ rows: 4 });
  list.ended({ records: 3 });
  return 3;
}

/** A server whose field `people` announces whatever `announce` does, as the core would. */
function setUp(
  announce: (list: ListObserver) => unknown = succeed,
  options: TraceOptions = {},
  plugins: ApolloServerPlugin[] = [],
) {
  const exporter = new InMemorySpanExporter();
  const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const logs: any[] = [];
  const log = (level: string) => (fields: object, message: string) => void logs.push({ level, message, ...fields });
  const server = new ApolloServer({
    typeDefs: 'type Query { people(size: Int! = 1): Int, broken(text: String): Int }',
    resolvers: {
      Query: {
        people: (_root: unknown, _args: unknown, contextValue: object) =>
          announce(observerOf(contextValue)!.list('people')),
        broken(_root: unknown, { text }: any) {
          throw Object.assign(new TypeError(`bad "${text}"`, { cause: new RangeError(text) }), { code: '22P02' });
        },
      },
    },
    includeStacktraceInErrorResponses: true,
    logger: { debug() {}, info() {}, warn() {}, error() {} },
    plugins: [
      tracePlugin({ tracerProvider, logger: { warn: log('warn'), error: log('error') }, ...options }),
      ...plugins,
    ],
  });
  async function run(query: string, { traceparent, ...rest }: any = {}): Promise<any> {
    const headers = new HeaderMap(traceparent ? [['traceparent', traceparent]] : []);
    const { body } = await server.executeOperation({
      query,
      ...rest,
      http: { method: 'POST', headers, search: '', body: {} },
    });
    return body.kind === 'single' && body.singleResult;
  }
  const spans = () => exporter.getFinishedSpans();
  const recorded = () =>
    JSON.stringify([logs, spans().map(({ name, attributes, events, status }) => [name, attributes, events, status])]);
  return { run, spans, logs, recorded, tracerProvider };
}

afterEach(() => {
  context.disable();
  jest.restoreAllMocks();
});

test('nests a statement in a list in an operation, and outlines the request', async () => {
  const { run, spans, logs } = setUp();
  await run('{ people }');
  const [statement, list, operation] = spans() as any[];
  expect(spans().map((span) => span.name)).toEqual(['sql records', 'list people', 'graphql query']);
  expect(statement.parentSpanContext.spanId).toBe(list.spanContext().spanId);
  expect(list.parentSpanContext.spanId).toBe(operation.spanContext().spanId);
  expect(list.attributes).toEqual({
    'query.list': 'people',
    'query.filters.count': '5+',
    'query.filters.fields': 'a,b,c,d,e,f,g,h',
    'query.filters.ops': 'EQ,LIKE',
    'query.filters.dropped': 2,
    'query.orders.count': '5',
    'query.orders.columns': 'id,name',
    'query.orders.directions': 'DESC',
    'query.unpaged': false,
    'query.records': 3,
  });
  expect(statement.attributes).toMatchObject({ 'db.query.text': STATEMENT.sql, 'db.response.returned_rows': 4 });
  expect(logs).toEqual([]);
});

describe('the parent', () => {
  test.each([
    `00-${TRACE_ID}-${SPAN_ID}-01`,
    `00-${TRACE_ID}-${SPAN_ID}-01`.toUpperCase(),
    `01-${TRACE_ID}-${SPAN_ID}-01-more`,
  ])('is taken from %s with no propagator', async (traceparent) => {
    const { run, spans } = setUp();
    await run('{ people }', { traceparent });
    expect(spans().map((span) => span.spanContext().traceId)).toEqual([TRACE_ID, TRACE_ID, TRACE_ID]);
    expect(spans()[2]!.parentSpanContext?.spanId).toBe(SPAN_ID);
  });

  test.each([
    'nonsense',
    `ff-${TRACE_ID}-${SPAN_ID}-01`,
    `00-${TRACE_ID}-${SPAN_ID}-01-more`,
    `00-${TRACE_ID}-${'0'.repeat(16)}-01`,
  ])('is not taken from %s', async (traceparent) => {
    const { run, spans } = setUp();
    await run('{ people }', { traceparent });
    expect(spans()[2]!.parentSpanContext).toBeUndefined();
  });

  test('is the active span, before the header', async () => {
    const storage = new AsyncLocalStorage<Context>();
    context.setGlobalContextManager({
      active: () => storage.getStore() ?? ROOT_CONTEXT,
      with: storage.run.bind(storage),
      disable() {},
    } as any);
    const { run, spans, tracerProvider } = setUp();
    const outer = tracerProvider.getTracer('host').startSpan('http');
    await storage.run(trace.setSpan(ROOT_CONTEXT, outer), () =>
      run('{ people }', { traceparent: `00-${TRACE_ID}-${SPAN_ID}-01` }),
    );
    expect(spans()[2]!.parentSpanContext?.spanId).toBe(outer.spanContext().spanId);
  });
});

test('an unsampled request has no spans and reads no outline, but is still reported', async () => {
  const untouchable = new Proxy(OUTLINE, {
    get() {
      throw new Error('read');
    },
  });
  const lists: any[] = [];
  const { run, spans } = setUp((list) => (list.checked(untouchable), list.ended({ records: 3 }), 3), {
    onList: (report) => lists.push(report),
  });
  expect(await run('{ people }', { traceparent: `00-${TRACE_ID}-${SPAN_ID}-00` })).toEqual({ data: { people: 3 } });
  expect(spans()).toEqual([]);
  expect(lists.map(({ list, outcome, records }) => [list, outcome, records])).toEqual([['people', 'OK', 3]]);
});

test.each([
  [refusal(violation('field.unknown', ['query'], `No ${MARKER}.`, MARKER)), 'field.unknown', SpanStatusCode.UNSET],
  [new QueryError('QUERY_TIMEOUT', MARKER), 'QUERY_TIMEOUT', SpanStatusCode.ERROR],
])('a refusal gets one warning, and keeps its message', async (error, reject, status) => {
  const { run, spans, logs, recorded } = setUp((list) => {
    list.ended({ refusal: error });
    throw error;
  });
  const { errors } = await run('{ people }');
  expect(errors[0].message).toBe(error.message);
  expect(errors[0].extensions).toEqual(error.extensions);
  expect(spans()[0]).toMatchObject({ attributes: { 'query.reject': reject }, status: { code: status } });
  const { traceId } = spans()[0]!.spanContext();
  expect(logs).toEqual([
    { level: 'warn', message: 'list request refused', traceId, list: 'people', code: error.code, reason: error.reason },
  ]);
  expect(recorded()).not.toContain(MARKER);
});

test.each([
  [`{ people ${MARKER}(`, {}, 'GRAPHQL_PARSE_FAILED'],
  [`query ${MARKER} { ${MARKER} }`, {}, 'GRAPHQL_VALIDATION_FAILED'],
  ['query ($n: Int!) { people(size: $n) }', { variables: { n: MARKER } }, 'BAD_USER_INPUT'],
  [`query ($${MARKER}: Int) { people(size: $${MARKER}) }`, { variables: { [MARKER]: null } }, 'BAD_USER_INPUT'],
  ['{ people }', { operationName: MARKER }, 'OPERATION_RESOLUTION_FAILURE'],
  ['{ people }', { extensions: { persistedQuery: { version: 1, sha256Hash: MARKER } } }, 'BAD_REQUEST'],
  [`mutation { ${MARKER} }`, {}, 'BAD_REQUEST'],
])('of the bad request %s %j only the code is recorded', async (query, rest, code) => {
  const { run, spans, logs, recorded } = setUp();
  const { errors } = await run(query, rest);
  expect(errors.map((error: any) => error.extensions)).toEqual([{ code }]);
  expect(spans()[0]!.attributes['graphql.error.codes']).toBe(code);
  expect(logs).toMatchObject([{ level: 'warn', code }]);
  expect(recorded()).not.toContain(MARKER);
});

describe('an internal error', () => {
  test('becomes a trace id, and is logged without its message', async () => {
    const { run, spans, logs, recorded } = setUp();
    const text = `${MARKER}\n    at ${MARKER} (x.js:1:1)\n`;
    const { errors } = await run(`query ${MARKER}($text: String) { ${MARKER}: broken(text: $text) }`, {
      variables: { text },
    });
    const { traceId } = spans()[0]!.spanContext();
    expect(errors[0].message).toMatch(/^Internal server error/);
    expect(errors[0].extensions).toEqual({ code: 'INTERNAL_SERVER_ERROR', traceId });
    expect(logs).toMatchObject([
      { level: 'error', traceId, error: { type: 'TypeError', code: '22P02', cause: { type: 'RangeError' } } },
    ]);
    expect(logs[0].error.frames[0]).toContain('trace-plugin.test.ts');
    expect(spans()[0]!.status.code).toBe(SpanStatusCode.ERROR);
    expect(recorded()).not.toContain(MARKER);
  });

  const failWith = (failure: unknown) => (list: ListObserver) => {
    list.ended({ failure });
    throw new GraphQLError('neutral', { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
  };

  test('in a list is logged once, on stderr by default, under an id made up when there is no SDK', async () => {
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const { run } = setUp(failWith(new RangeError(MARKER)), { tracerProvider: undefined, logger: undefined });
    const { traceId } = (await run('{ people }')).errors[0].extensions;
    expect(traceId).toMatch(/^(?!0+$)[0-9a-f]{32}$/);
    expect(write.mock.calls.map(([line]) => JSON.parse(line as string))).toMatchObject([
      { level: 'error', msg: 'list request failed', traceId, list: 'people', error: { type: 'RangeError' } },
    ]);
  });

  test('from another plugin still ends the span', async () => {
    const { run, spans, logs } = setUp(succeed, {}, [{ requestDidStart: () => Promise.reject(new Error(MARKER)) }]);
    await expect(run('{ people }')).rejects.toThrow('Internal server error');
    expect(spans().map((span) => span.status.code)).toEqual([SpanStatusCode.ERROR]);
    expect(logs).toMatchObject([{ message: 'request failed' }]);
  });
});

test('a slow statement is logged with its list, shape and SQL', async () => {
  const { run, logs } = setUp(succeed, { slowStatementMs: 0 });
  await run('{ people }');
  expect(logs).toMatchObject([{ level: 'warn', message: 'slow statement', list: 'people', ...STATEMENT, rows: 4 }]);
});

test('logStatements logs a statement once: as info, as a warning where there is no info, or as slow', async () => {
  const told: object[] = [];
  const logger = { info: (fields: object) => void told.push(fields), warn() {}, error() {} };
  await setUp(succeed, { logStatements: true, logger }).run('{ people }');
  await setUp(succeed, { logger }).run('{ people }');
  expect(told).toMatchObject([{ list: 'people', ...STATEMENT, rows: 4, durationMs: expect.any(Number) }]);
  for (const [slowStatementMs, message] of [
    [60_000, 'statement'],
    [0, 'slow statement'],
  ] as const) {
    const { run, logs } = setUp(succeed, { logStatements: true, slowStatementMs });
    await run('{ people }');
    expect(logs).toMatchObject([{ level: 'warn', message }]);
  }
});

test('a callback that throws does not fail the request', async () => {
  const { run, logs } = setUp(succeed, { onList: () => JSON.parse('{') });
  expect(await run('{ people }')).toEqual({ data: { people: 3 } });
  expect(logs).toMatchObject([{ message: 'trace callback failed' }]);
});

test('a caller who went away is counted, and is neither a refusal nor a fault', async () => {
  const failure = Object.assign(new QueryError('QUERY_TIMEOUT', 'Gone.'), { name: 'AbortError' });
  const outcomes: string[] = [];
  const { run, logs, spans } = setUp((list) => (list.ended({ failure }), failure), {
    onList: ({ outcome }) => outcomes.push(outcome),
  });
  await run('{ people }');
  expect({ outcomes, logs }).toEqual({ outcomes: ['CANCELLED'], logs: [] });
  expect(spans().map((span) => span.status.code)).toEqual([SpanStatusCode.UNSET, SpanStatusCode.UNSET]);
});
