import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { startServer } from '../../src/server/index.js';
import { database, JWT_SECRET, load, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import { until } from '../production/support/until.js';
import type { TestDatabase } from '../support/database.js';
import { behind, holding, outcomeOf, untilWaiting } from './support.js';

const SCHEMA = `
  create table shelf(id int primary key, tenant text not null, gone boolean not null default false);
  create table tag(id int primary key, gone boolean not null default false);
  create table box(id serial primary key, code text not null, tenant text not null, state text not null default 'open',
    shelf_id int references shelf, size int, doc jsonb, gone boolean not null default false);
  create unique index on box(lower(code)) where state = 'open';
  create table box_tag(box_id int references box, tag_id int references tag, primary key (box_id, tag_id));
  create table item(id serial primary key, box_id int not null references box, name text);
  create index on item(box_id);
  create table log(at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
  create function pause() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock_shared(1); return new; end';
  create trigger pause before insert on box for each row when (new.size = -1) execute function pause();
  create constraint trigger late after insert on box initially deferred for each row when (new.size = -2) execute function pause();`;
const DATA = `
  truncate shelf, tag, box, box_tag, item, log restart identity;
  insert into shelf values (1, 'n'), (2, 'n');
  insert into tag values (1), (2);
  insert into box(code, tenant, shelf_id) values ('first', 'n', 1), ('second', 'n', null);`;
const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
databases: { other: { urlEnv: OTHER_URL } }
types:
  Shelf:
    table: shelf
    scope: &own [{ column: tenant, claim: tenant, exceptRoles: [admin] }]
    softDelete: &flag { column: gone, active: false }
    fields: [id]
    relations: { boxes: { type: Box, foreignColumn: shelf_id, onDelete: restrict } }
  Box:
    table: box
    scope: *own
    softDelete: *flag
    audit: log
    fields: { id, code: { rules: { maxLength: 20 } }, tenant, state, shelfId, size, doc: { roles: [admin] } }
    relations: { tags: { type: Tag, through: box_tag }, items: { type: Item, foreignColumn: box_id } }
  Tag: { table: tag, softDelete: *flag, fields: [id] }
  Item: { table: item, fields: [id, name] }
  Memo: { table: memo, database: other, fields: [id] }
lists:
  boxPage:
    type: Box
    record: box
    where: { filters: [{ field: state, op: NE, value: sealed }] }
    filters: { code: all, size: all }
    writes:
      create: &row { fields: [code, tenant, state, shelfId, size, doc, tags], children: { items: { fields: [name] } } }
      update: *row
      upsert: { on: [code], fields: [code, state, size, tags], children: { items: { fields: [name] } } }
      delete: {}
      purge: { roles: [admin] }
      where: { atMost: 1000 }
  shelfPage: { type: Shelf, record: shelf, writes: { delete: {} } }
  hastyPage: { type: Shelf, record: hasty, timeoutMs: 200, writes: { delete: {} } }
  memoPage: { type: Memo, record: memo, writes: { create: { fields: [id] } } }
`;

let main: TestDatabase, other: TestDatabase, server: Served, env: Record<string, string>;
beforeAll(async () => {
  [main, other] = [await database(SCHEMA), await database('create table memo(id int primary key)')];
  env = { DATABASE_URL: main.url, OTHER_URL: other.url, JWT_SECRET };
  server = await serve(CONFIG, env);
});
beforeEach(() => main.query(DATA));

const claims = { tenant: 'n' };
const write = (fields: string) => server.ask(`mutation { ${fields} }`, { claims });
const codes = async () => (await main.query('select code from box order by id')).map(({ code }) => code);
const upsert = (values: object[]) =>
  server.ask('mutation($values: [BoxUpsert!]!) { upsertBoxMany(values: $values) { code } }', {
    claims,
    variables: { values },
  });

describe('a write that waits for a lock', () => {
  describe.each([
    ['moved to another tenant', "tenant = 's'"],
    ['soft-deleted', 'gone = true'],
    ["taken out of the list's where", "state = 'sealed'"],
  ])('on a row that is then %s', (_, change) => {
    test.each([
      ['updateBox(key: {id: 2}, values: {size: 1}) { id }', 'NOT_FOUND'],
      ['updateBox(key: {id: 2}, values: {tags: [{id: 1}], items: [{}]}) { id }', 'NOT_FOUND'],
      ['deleteBox(key: {id: 2}) { id }', 'NOT_FOUND'],
      [
        'updateBoxWhere(query: {filters: [{field: "code", op: EQ, value: "second"}]}, atMost: 1, values: {size: 1}) { count }',
        'OK',
      ],
    ])('changes nothing: %s', async (fields, outcome) => {
      expect(outcomeOf(await behind(main, `update box set ${change} where id = 2`, () => write(fields)))).toBe(outcome);
      expect(
        await main.query('select from log union all select from item union all select from box where size = 1'),
      ).toEqual([]);
    });
  });

  test('an upsert does not touch a row that has moved away', async () => {
    const moving = "update box set tenant = 's' where id = 2";
    expect(outcomeOf(await behind(main, moving, () => upsert([{ code: 'second', size: 1 }])))).toBe('unique.conflict');
  });

  test('a child is refused once its parent has been soft-deleted', async () => {
    const deleting = 'select from shelf where id = 2 for update; update shelf set gone = true where id = 2';
    const reply = await behind(main, deleting, () => write('createBox(values: {code: "x", shelfId: 2}) { id }'));
    expect(outcomeOf(reply)).toBe('reference.unknown');
  });

  test('a link is refused once its target has been soft-deleted', async () => {
    const deleting = 'select from tag where id = 2 for update; update tag set gone = true where id = 2';
    const reply = await behind(main, deleting, () =>
      write('updateBox(key: {id: 1}, values: {tags: [{id: 2}]}) { id }'),
    );
    expect(outcomeOf(reply)).toBe('reference.unknown');
  });

  test('a parent is kept by a child that has just been created', async () => {
    const creating = "insert into box(code, tenant, shelf_id) values ('x', 's', 2)";
    expect(outcomeOf(await behind(main, creating, () => write('deleteShelf(key: {id: 2}) { id }')))).toBe(
      'reference.used',
    );
  });

  test("it ends at its own list's timeoutMs, whichever write began the transaction", async () => {
    const reply = await holding(main, 'select from shelf where id = 2 for update', () =>
      write('createBox(values: {code: "x"}) { id } deleteHasty(key: {id: 2}) { id }'),
    );
    expect([outcomeOf(reply), reply.data, await codes()]).toEqual(['QUERY_TIMEOUT', null, ['first', 'second']]);
  });

  test('an upsert that loses a race stores once a row that the partial index leaves out', async () => {
    const reply = await behind(main, "insert into box(code, tenant) values ('x', 'n')", () =>
      upsert([{ code: 'a', state: 'shut' }, { code: 'x' }]),
    );
    expect([outcomeOf(reply), await codes()]).toEqual(['OK', ['first', 'second', 'x', 'a']]);
  });

  test.each([
    ['orders', ['a', 'm', 'z'], ['z', 'm', 'a']],
    ['letter cases', ['A', 'M', 'z'], ['Z', '[', 'a']],
  ])('upserts in opposite %s do not deadlock', async (_, ...batches) => {
    const replies = await holding(main, 'select pg_advisory_xact_lock(1)', async (commit) => {
      const pausing = (code: string) => ({ code, size: /[m[]/i.test(code) ? -1 : 0 });
      const racing = batches.map((batch) => upsert(batch.map(pausing)));
      await untilWaiting(main, 2);
      await commit();
      return Promise.all(racing);
    });
    expect(replies.map(outcomeOf)).toEqual(['OK', 'OK']);
  });
});

describe('a batch', () => {
  const metric = async (name: string) => {
    const lines = (await (await fetch(new URL('/metrics', server.url))).text()).split('\n');
    return lines.filter((line) => line.includes(name)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  };
  async function statementsOf(mutation: string, argument: string, type: string, rows: object[]) {
    const before = await metric('statement_duration_seconds_count');
    const document = `mutation($rows: [${type}!]!) { rows: ${mutation}(${argument}: $rows) { id tags { id } items { id } } }`;
    const { data, errors } = await server.ask(document, { claims, variables: { rows } });
    expect([errors, data.rows.length]).toEqual([undefined, rows.length]);
    return { rows: data.rows, count: (await metric('statement_duration_seconds_count')) - before };
  }

  test.each([
    ['alone', 1000, () => ({})],
    ['with links and children', 500, (id: number) => ({ tags: [{ id }], items: [{ name: `item ${id}` }] })],
  ])('of the most rows, %s, takes as many statements as one of two', async (_, most, related) => {
    async function countsFor(length: number) {
      const values = Array.from({ length }, (_, size) => ({ code: `${length}-${size}`, size }));
      const created = await statementsOf(
        'createBoxMany',
        'values',
        'BoxCreate',
        values.map((row) => ({ ...row, shelfId: 1, ...related(1) })),
      );
      const changes = created.rows.map(({ id }) => ({ key: { id }, values: { size: id, ...related(2) } }));
      const updated = await statementsOf('updateBoxMany', 'changes', 'BoxChange', changes);
      const halfNew = values.map(({ code, size }) => ({ code: size % 2 ? code : `${code}!`, size, ...related(1) }));
      const upserted = await statementsOf('upsertBoxMany', 'values', 'BoxUpsert', halfNew);
      return [created, updated, upserted].map(({ count }) => count);
    }
    const few = await countsFor(2);
    expect(Math.min(...few)).toBeGreaterThan(1);
    expect(await countsFor(most)).toEqual(few);
  });

  test('of 1001 rows, children included, is refused', async () => {
    const rows = (length: number) => Array.from({ length }, (_, index) => ({ code: `c${index}` }));
    expect(outcomeOf(await upsert(rows(1001)))).toBe('batch.size');
    expect(outcomeOf(await upsert([{ code: 'x', items: Array(1000).fill({}) }]))).toBe('batch.size');
    expect(outcomeOf(await upsert([{ code: 'x', tags: Array(20_001).fill({ id: 1 }) }]))).toBe('batch.size');
  });
});

describe('an operation', () => {
  test('sees its own earlier writes, and a later error undoes them', async () => {
    const fields = 'a: createBox(values: {code: "x"}) { id } b: updateBox(key: {id: 3}, values: {size: 1}) { code }';
    const failed = await write(`${fields} c: deleteBox(key: {id: 99}) { id }`);
    expect([failed.errors[0].path, failed.data, await codes()]).toEqual([['c'], null, ['first', 'second']]);
    expect(await main.query('select from log')).toEqual([]);
  });

  test('is undone by a field of the reply that the caller may not read', async () => {
    const reply = await write('createBox(values: {code: "x"}) { doc }');
    expect([outcomeOf(reply), await codes()]).toEqual(['FORBIDDEN', ['first', 'second']]);
  });

  test('cannot write to two databases', async () => {
    const reply = await write('createMemo(values: {id: 1}) { id } createBox(values: {code: "x"}) { id }');
    expect([outcomeOf(reply), await other.query('select from memo')]).toEqual(['database.second', []]);
    expect(outcomeOf(await write('createMemo(values: {id: 1}) { id }'))).toBe('OK');
  });

  test('is WRITE_UNCERTAIN when its connection is lost during the commit', async () => {
    const reply = await holding(main, 'select pg_advisory_xact_lock(1)', async () => {
      const committing = write('createBox(values: {code: "x", size: -2}) { id }');
      await untilWaiting(main);
      await main.query(
        "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'",
      );
      return committing;
    });
    expect([outcomeOf(reply), reply.data, await codes()]).toEqual(['WRITE_UNCERTAIN', null, ['first', 'second']]);
  });

  test('is rolled back when its client goes away', async () => {
    const anyone = await serve(OPEN, env);
    const leaving = new AbortController();
    await holding(main, 'select pg_advisory_xact_lock(1)', async () => {
      const query =
        'mutation { a: createBox(values: {code: "x", tenant: "n"}) { id } b: createBox(values: {code: "y", tenant: "n", size: -1}) { id } }';
      const headers = { 'content-type': 'application/json' };
      const sent = fetch(anyone.url, {
        method: 'POST',
        headers,
        body: JSON.stringify({ query }),
        signal: leaving.signal,
      });
      await untilWaiting(main);
      leaving.abort();
      await expect(sent).rejects.toThrow();
      const open = 'select from pg_stat_activity where datname = current_database() and backend_xid is not null';
      await until(async () => (await main.query(open)).length === 0);
    });
    expect(await codes()).toEqual(['first', 'second']);
  });

  test('keeps the digits of long numbers in a JSON variable', async () => {
    const anyone = await serve(OPEN, env);
    const query = 'mutation($v: BoxCreate!) { createBox(values: $v) { doc } }';
    const doc = '{"n": [912345678901234567, 0.12345678901234567891]}';
    const body = `{"query": "${query}", "variables": {"v": {"code": "x", "tenant": "n", "doc": ${doc}}}}`;
    await fetch(anyone.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    expect(await main.query('select doc::text from box where id = 3')).toEqual([{ doc }]);
  });
});

const OPEN = `version: 1
types: { Box: { table: box, fields: [id, code, tenant, size, doc] } }
lists: { boxPage: { type: Box, record: box, writes: { create: { fields: [code, tenant, size, doc] } } } }
`;

test('a write and its reply never use a replica', async () => {
  const replica = await database(SCHEMA);
  const { ask } = await serve(OPEN, { ...env, DATABASE_REPLICA_URLS: replica.url });
  expect(await ask('mutation { createBox(values: {code: "x", tenant: "n"}) { id } }')).toEqual({
    data: { createBox: { id: 3 } },
  });
  expect(await ask('{ boxPage { total } }')).toEqual({ data: { boxPage: { total: 0 } } });
});

test('writes with no auth are served beyond loopback only if the file says so', async () => {
  const logger = { debug() {}, info() {}, warn() {}, error() {} };
  const starting = startServer(await load(OPEN, env), { port: 0, host: '0.0.0.0', logger });
  await expect(starting).rejects.toThrow('anonymousWrites: true');
  expect((await load(`${OPEN}anonymousWrites: true`, env)).settings.needsLoopback).toBeFalsy();
});

test('a file with no writes has no Mutation', async () => {
  const { schema } = await load(OPEN.replace(/, writes: .*/, ' } }'), env);
  expect([schema.getMutationType(), Object.keys(schema.getQueryType()!.getFields()).sort()]).toEqual([
    undefined,
    ['box', 'boxPage', 'lists'],
  ]);
});

test('lists tells each caller its own writes and fields', async () => {
  async function writesFor(caller: object) {
    const selection = 'name record key writes { action fields { name required rules { maxLength } } }';
    const { data, errors } = await server.ask(`{ lists { ${selection} } }`, { claims: caller });
    expect(errors).toBeUndefined();
    const { record, key, writes } = data.lists.find(({ name }) => name === 'boxPage');
    const fields = writes[0].fields.map(
      ({ name, required, rules }) => `${name}${required ? '!' : ''}${rules.maxLength ?? ''}`,
    );
    return { record, key, canPurge: writes.some(({ action }) => /purge/i.test(action)), fields: fields.join(' ') };
  }
  const common = { record: 'box', key: ['id'] };
  expect(await writesFor(claims)).toEqual({
    ...common,
    canPurge: false,
    fields: 'code!20 tenant state shelfId size tags items',
  });
  expect(await writesFor({ roles: ['admin'] })).toEqual({
    ...common,
    canPurge: true,
    fields: 'code!20 tenant! state shelfId size doc tags items',
  });
});

test('a snowflake id has the node of QUERYGATE_NODE_ID', async () => {
  process.env.QUERYGATE_NODE_ID = '1023';
  const file = OPEN.replace('box, fields', 'box, fill: { state: { on: create, generate: snowflake } }, fields');
  const { ask } = await serve(file, env).finally(() => delete process.env.QUERYGATE_NODE_ID);
  await ask('mutation { createBox(values: {code: "x", tenant: "n"}) { id } }');
  expect(await main.query('select (state::int8 >> 12 & 1023)::int as node from box where id = 3')).toEqual([
    { node: 1023 },
  ]);
});

test('a write has a span and metrics, and neither they nor the log have a value', async () => {
  let exported = '';
  const receiver = createServer(async (request, response) => ((exported += await text(request)), response.end()));
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const otel = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(receiver.address() as any).port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
  };
  Object.assign(process.env, otel);
  const traced = await serve(OPEN, env).finally(() => Object.keys(otel).forEach((name) => delete process.env[name]));
  const create =
    'mutation { createBoxMany(values: [{code: "zebra1", tenant: "n"}, {code: "zebra2", tenant: "n"}]) { id } }';
  expect([outcomeOf(await traced.ask(create)), outcomeOf(await traced.ask(create))]).toEqual(['OK', 'unique.conflict']);
  const undone = `mutation {
    first: createBoxMany(values: [{code: "zebra3", tenant: "n"}]) { id }
    second: createBox(values: {code: "zebra1", tenant: "n"}) { id }
  }`;
  expect(outcomeOf(await traced.ask(undone))).toBe('unique.conflict');
  const metrics = await (await fetch(new URL('/metrics', traced.url))).text();
  await traced.stop();
  receiver.close();
  expect(metrics).toContain('written_rows_total{write="createBoxMany"} 2');
  expect(exported).toContain('{"key":"query.write","value":{"stringValue":"createBoxMany"}}');
  expect(exported).toContain('{"key":"query.rows","value":{"intValue":2}}');
  expect(exported + metrics + JSON.stringify(traced.logs)).not.toContain('zebra');
});
