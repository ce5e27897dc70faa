import { ApolloServer } from '@apollo/server';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { GraphQLError } from 'graphql';
import { createYoga } from 'graphql-yoga';
import { Mutation, Resolver } from 'type-graphql';
import { limitsPlugin, tracePlugin } from '../../src/index.js';
import type { TraceOptions } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { entities, lists, sql } from './shop.js';

@Resolver()
class Own {
  @Mutation(() => Boolean, { nullable: true })
  plain(): boolean {
    throw new Error('That name is taken.');
  }

  @Mutation(() => Boolean, { nullable: true })
  forClients(): boolean {
    throw new GraphQLError('Try tomorrow.');
  }
}

let app: App;
beforeAll(async () => {
  app = await startApp({ sql, entities, lists, resolvers: [Own] });
});
afterAll(() => app.stop());

const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';
const context = () => ({ em: app.orm.em.fork() });

function setUp(options?: TraceOptions, yogaOptions?: object) {
  const exporter = new InMemorySpanExporter();
  const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const logs: any[] = [];
  const log = (fields: object, message: string) => void logs.push({ message, ...fields });
  const plugins = [
    tracePlugin({ tracerProvider, logger: { warn: log, error: log }, ...options }),
    limitsPlugin({ depth: 4, nesting: 8 }),
  ];
  const yoga = createYoga({ schema: app.schema, plugins, context, logging: false, batching: true, ...yogaOptions });
  async function post(body: object) {
    const headers = { 'content-type': 'application/json', traceparent: `00-${TRACE_ID}-b7ad6b7169203331-01` };
    const response = await yoga.fetch('/graphql', { method: 'POST', headers, body: JSON.stringify(body) });
    return { status: response.status, ...(await response.json()) };
  }
  const ask = {
    Yoga: (query: string, variables?: object) => post({ query, variables }),
    async Apollo(query: string): Promise<any> {
      const { body } = await new ApolloServer({ schema: app.schema, plugins }).executeOperation(
        { query },
        { contextValue: context() },
      );
      return body.kind === 'single' && body.singleResult;
    },
  };
  const spans = () => exporter.getFinishedSpans();
  return { ask, post, yoga, logs, spans, names: () => spans().map(({ name }) => name) };
}

describe('under Yoga', () => {
  test("a list and a write are traced, in the request's trace", async () => {
    const { ask, spans, names } = setUp();
    expect(await ask.Yoga('{ authors { total } }')).toEqual({ status: 200, data: { authors: { total: 1 } } });
    expect(names()).toEqual(['sql count', 'list authors', 'graphql query']);
    await ask.Yoga('mutation { updateAuthor(key: { id: 1 }, values: { name: "B" }) { id } }');
    expect(names().slice(3)).toEqual(expect.arrayContaining(['sql update', 'write updateAuthor', 'graphql mutation']));
    expect(new Set(spans().map((span) => span.spanContext().traceId))).toEqual(new Set([TRACE_ID]));
  });

  test('each operation of a batch has its own spans', async () => {
    const { post, spans } = setUp();
    await post([{ query: '{ authors { total } }' }, { query: '{ books { total } }' }]);
    const operations = spans()
      .filter(({ name }) => name === 'graphql query')
      .map((span) => span.spanContext().spanId);
    const parents = spans()
      .filter(({ name }) => name.startsWith('list'))
      .map((span) => span.parentSpanContext?.spanId);
    expect(operations).toHaveLength(2);
    expect(parents.sort()).toEqual(operations.sort());
  });

  test.each([
    ['depth', '{ authors { records { books { a { b } } } } }', undefined],
    ['nesting', 'query ($r: BasePageRequest) { authors(request: $r) { total } }', { r: [[[[[[[[[1]]]]]]]]] }],
  ])('the %s limit refuses with 400, and is logged', async (limit, query, variables) => {
    const { ask, logs, names } = setUp();
    expect(await ask.Yoga(query, variables)).toMatchObject({
      status: 400,
      errors: [{ extensions: { code: 'LIMIT_EXCEEDED', limit } }],
    });
    expect(logs).toMatchObject([{ message: 'request refused', reason: `limit.${limit}` }]);
    expect(names()).toEqual([expect.stringMatching(/^graphql/)]);
  });

  test.each([
    ['{', 'GRAPHQL_PARSE_FAILED'],
    ['{ nothing }', 'GRAPHQL_VALIDATION_FAILED'],
    ['{ authors(request: { size: 0 }) { total } }', 'QUERY_CONDITION_ERROR'],
  ])('%s is refused as %s, and logged once', async (query, code) => {
    const { ask, logs } = setUp();
    expect((await ask.Yoga(query)).errors).toMatchObject([{ extensions: { code } }]);
    expect(logs).toMatchObject([{ code }]);
  });

  test('a GraphQLError needs no code to be shown, and any other error gets a trace id', async () => {
    const { errors } = await setUp().ask.Yoga('mutation { forClients plain }');
    expect(errors).toMatchObject([
      { message: 'Try tomorrow.' },
      { path: ['plain'], extensions: { traceId: TRACE_ID } },
    ]);
  });

  test('a context that fails ends the span', async () => {
    const { ask, names } = setUp({}, { context: () => Promise.reject(new Error('secret')) });
    expect(await ask.Yoga('{ __typename }')).toMatchObject({
      status: 500,
      errors: [{ extensions: { traceId: TRACE_ID } }],
    });
    expect(names()).toEqual(['graphql']);
  });

  test('Envelop alone, as over a WebSocket, is traced and limited too', async () => {
    const { yoga, names } = setUp();
    const { schema, parse, execute, contextFactory } = yoga.getEnveloped({});
    expect(() => parse('{ a { b { c { d { e } } } } }')).toThrow('"depth" limit');
    await execute({ schema, document: parse('{ books { total } }'), contextValue: await contextFactory() });
    expect(names()).toEqual(['sql count', 'list books', 'graphql query']);
  });
});

describe.each(['Apollo', 'Yoga'] as const)("maskErrors: 'querygate' under %s", (server) => {
  const limited = () => setUp({ maskErrors: 'querygate' }, { maskedErrors: false });

  test("leaves the application's own errors alone", async () => {
    const { ask, logs } = limited();
    expect((await ask[server]('mutation { plain }')).errors).toMatchObject([{ message: 'That name is taken.' }]);
    expect(logs).toEqual([]);
  });

  test.each([
    '{ readers { records { nickName } } }',
    '{ reader(key: { id: 1 }) { nickName } }',
    'mutation { updateReader(key: { id: 1 }, values: { nickName: "x" }) { id } }',
  ])('hides and logs the failure of %s', async (query) => {
    const { ask, logs } = limited();
    const { errors } = await ask[server](query);
    expect(logs).toMatchObject([{ list: 'readers', property: 'Reader.nickName' }]);
    expect(errors).toMatchObject([{ extensions: { code: 'INTERNAL_SERVER_ERROR', traceId: logs[0].traceId } }]);
  });
});

test('an unknown maskErrors is refused', () => {
  expect(() => tracePlugin({ maskErrors: 'lists' as never })).toThrow('"all" or "querygate"');
});
