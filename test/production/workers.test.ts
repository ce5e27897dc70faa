import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { childrenOf } from './support/cluster.js';
import { runCommand, startCommand } from './support/command.js';
import { whileLocked } from './support/lock.js';
import { until } from './support/until.js';

const cwd = mkdtempSync(join(tmpdir(), 'querygate-workers-'));
const write = (name: string, text: string) => writeFileSync(join(cwd, name), text);
const config = (list = 'spare', pool = 5) => `version: 1
pool: { size: ${pool} }
types:
  Item: { table: item, fields: [id, mood, blood] }
  Note:
    table: note
    fill: { id: { on: create, generate: snowflake } }
    fields: { id, text: { rules: { bannedWords: { file: banned.txt } } } }
lists:
  items: { type: Item }
  ${list}: { type: Item }
  notes: { type: Note, record: note, writes: { create: { fields: [text] } } }
`;
const ITEMS = '{ items { records { id } } }';
const THREE = { data: { items: { records: [{ id: 1 }, { id: 2 }, { id: 3 }] } } };
const ANSWERED = 'querygate_requests_total{status="200"}';

let database, server;
const options = (env = {}) => ({ cwd, env: { DATABASE_URL: database.url, ...env } });
const workerPids = (): number[] => childrenOf(server.child.pid);
const logged = (start: string) => server.logs().filter(({ msg }) => msg.startsWith(start));
const whenServing = (count: number) =>
  until(async () => (await server.metrics().catch(() => ({})))['querygate_workers{state="serving"}'] === count);

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** On a new connection, and so of the next worker, unless `agent` keeps one. */
async function ask(body: string | object, agent: Agent | false = false): Promise<any> {
  const sent = request(server.url, { method: 'POST', agent, headers: { 'content-type': 'application/json' } });
  sent.end(JSON.stringify(typeof body === 'string' ? { query: body } : body));
  return json((await once(sent, 'response'))[0]);
}

const askBoth = async (body: string | object) => [await ask(body), await ask(body)];
const newIds = async () =>
  (await askBoth('mutation { createNote(values: { text: "hello" }) { id } }')).map(({ data }) =>
    BigInt(data.createNote.id),
  );
const nodesOf = (ids: bigint[]) => ids.map((id) => Number((id >> 12n) & 1023n)).sort();

beforeAll(async () => {
  database = await createDatabase(`create type mood as enum ('calm'); create type blood as enum ('A+', 'A-');
    create table item (id int primary key, mood mood not null default 'calm', blood blood);
    create table note (id bigint primary key, text text);
    insert into item values (1), (2), (3)`);
  write('querygate.yaml', config());
  write('banned.txt', 'scam\n');
  // Sets the clock of each process that starts while the file "late" is there an hour back.
  write('clock.cjs', `const { now } = Date; if (require('fs').existsSync('late')) Date.now = () => now() - 3600e3;`);
});
afterAll(async () => {
  await server?.stop('SIGKILL');
  rmSync(cwd, { recursive: true });
  await database?.drop();
});

describe('two workers', () => {
  beforeAll(async () => {
    const env = { QUERYGATE_NODE_ID: '7', NODE_OPTIONS: '--require ./clock.cjs' };
    server = await startCommand(['serve', '--workers', '2', '--watch'], { ...options(env), detached: true });
  });

  test('speak once, and have a node each', async () => {
    expect(server.output.stdout.match(/ready at/g)).toHaveLength(1);
    expect(server.logs().filter(({ kind }) => kind === 'enumNames')).toHaveLength(1);
    expect(nodesOf(await newIds())).toEqual([7, 8]);
    expect(await (await server.get('/readyz')).json()).toMatchObject({
      status: 'ok',
      workers: { serving: 2, wanted: 2 },
    });
  });

  test('take each other’s cursors and persisted queries', async () => {
    const { endCursor } = (await ask('{ items(request: { size: 2 }) { endCursor } }')).data.items;
    const rest = await askBoth(`{ items(request: { after: "${endCursor}" }) { records { id } } }`);
    expect(rest).toEqual(Array(2).fill({ data: { items: { records: [{ id: 3 }] } } }));

    const extensions = { persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(ITEMS).digest('hex') } };
    expect((await ask({ extensions })).errors[0].message).toBe('PersistedQueryNotFound');
    await ask({ query: ITEMS, extensions });
    expect(await askBoth({ extensions })).toEqual([THREE, THREE]);
  });

  test('share the pool’s size, and sum their metrics', async () => {
    const before = await server.metrics();
    const replies = await whileLocked(database, async (blocked) => {
      const asked = Array.from({ length: 8 }, () => ask(ITEMS));
      await blocked(5);
      const pool = (state: string) =>
        `querygate_pool_connections{database="default",server="primary",state="${state}"}`;
      await until(async () => (await server.metrics())[pool('waiting')] === 3);
      expect(await server.metrics()).toMatchObject({ [pool('max')]: 5, [pool('busy')]: 5 });
      return asked;
    });
    expect(await Promise.all(replies)).toEqual(Array(8).fill(THREE));
    const after = await server.metrics();
    for (const name of [ANSWERED, 'querygate_request_duration_seconds_bucket{le="+Inf"}']) {
      expect(after[name] - before[name]).toBe(8);
    }
  });

  test('all reload, on a signal, a change and drift, and drop no request', async () => {
    const agent = new Agent({ keepAlive: true });
    let isOver = false;
    const load = Promise.all(
      [agent, agent, false as const].map(async (each) => {
        while (!isOver) expect(await ask(ITEMS, each)).toEqual(THREE);
      }),
    );
    server.child.kill('SIGHUP');
    await until(() => logged('reloaded').length === 1);
    write('querygate.yaml', config('renamed'));
    await until(async () => (await askBoth('{ renamed { total } }')).every(({ data }) => data));
    isOver = true;
    await load;
    agent.destroy();

    await database.query(`alter type mood add value 'glad'`);
    await database.query(`update item set mood = 'glad'`);
    expect((await ask('{ items { records { mood } } }')).data.items.records[0]).toEqual({ mood: 'glad' });
    const schemas = await askBoth('{ __schema { types { enumValues { name } } } }');
    for (const schema of schemas) expect(JSON.stringify(schema)).toContain('"glad"');
    expect(logged('reloaded').map(({ cause }) => cause)).toEqual(['signal', 'watch', 'drift']);
  });

  test('are replaced after a wrong edit, with the old schema, their counts and later ids', async () => {
    write('querygate.yaml', 'version: 1\ntypes: [');
    rmSync(join(cwd, 'banned.txt'));
    await until(() => logged('could not reload').length > 0);
    const [ids, before] = [await newIds(), await server.metrics()];

    write('late', '');
    const pids = workerPids();
    // Stopped first, so that they die with a connection that they were given and never took.
    for (const pid of pids) process.kill(pid, 'SIGSTOP');
    const meanwhile = ask(ITEMS);
    await new Promise((resolve) => setTimeout(resolve, 50));
    for (const pid of pids) process.kill(pid, 'SIGKILL');
    expect(await meanwhile).toEqual(THREE);
    await whenServing(2);

    const after = await server.metrics();
    expect(after).toMatchObject({ [ANSWERED]: before[ANSWERED] + 1, querygate_worker_replacements_total: 2 });
    const totals = Object.keys(before).filter((name) =>
      /^(querygate|process)_\w+_(total|count|sum|bucket)\b/.test(name),
    );
    expect(totals.filter((name) => !(after[name] >= before[name]))).toEqual([]);
    expect(await askBoth('{ renamed { total } }')).toEqual(Array(2).fill({ data: { renamed: { total: 3 } } }));
    const later = await newIds();
    expect(nodesOf(later)).toEqual([7, 8]);
    expect(later.every((id) => ids.every((earlier) => id > earlier))).toBe(true);
    expect(logged('could not reload')).toHaveLength(1);
  });

  test('go on while a replacement cannot start, and try again', async () => {
    await database.query('alter table note rename to moved');
    process.kill(workerPids()[0], 'SIGTERM');
    const [failure] = await until(() => logged('could not replace').length > 0 && logged('could not replace'));
    expect(failure.problems.join()).toContain('"note"');
    await database.query('alter table moved rename to note');
    expect(await askBoth(ITEMS)).toEqual([THREE, THREE]);

    // The next try is under way, from the file as it was.
    await until(() => workerPids().length === 2);
    write('banned.txt', 'scam\n');
    write('querygate.yaml', config('newest'));
    server.child.kill('SIGHUP');
    await whenServing(2);
    expect(await askBoth('{ newest { total } }')).toEqual(Array(2).fill({ data: { newest: { total: 3 } } }));
    expect(logged('a worker ended').map(({ ended, pauseMs }) => [ended, pauseMs])).toEqual([
      ['SIGKILL', 100],
      ['SIGKILL', 100],
      ['exit code 0', 200],
    ]);
  });

  test('finish their requests on Ctrl-C, and leave nothing', async () => {
    const pids = workerPids();
    const replies = await whileLocked(database, async (blocked) => {
      const asked = [ask(ITEMS), ask(ITEMS)];
      await blocked(2);
      process.kill(-server.child.pid, 'SIGINT');
      await until(() =>
        ask('{ __typename }').then(
          () => false,
          ({ code }) => code === 'ECONNREFUSED',
        ),
      );
      return asked;
    });
    expect(await Promise.all(replies)).toEqual([THREE, THREE]);
    expect((await server.ended).code).toBe(0);
    expect(pids.filter(isAlive)).toEqual([]);
  });
});

describe('the primary', () => {
  beforeAll(() => {
    write('querygate.yaml', config());
    write('banned.txt', 'scam\n');
  });

  test('leaves no worker when it is killed', async () => {
    server = await startCommand(['serve', '--workers', '1'], options());
    const replies = await whileLocked(database, async (blocked) => {
      const asked = [ask(ITEMS)];
      await blocked(1);
      server.child.kill('SIGKILL');
      await once(server.child, 'exit');
      return asked;
    });
    expect(await Promise.all(replies)).toEqual([THREE]);
    // Its output closes only when the worker, which shares it, has ended too.
    expect((await server.ended).code).toBe('SIGKILL');
  });

  test('ends at once, with its workers, on a second signal', async () => {
    server = await startCommand(['serve', '--workers', '1'], options());
    const pids = workerPids();
    await whileLocked(database, async (blocked) => {
      const asked = ask(ITEMS).catch(({ code }) => code);
      await blocked(1);
      // Signals within a second of the first count as its echo.
      const repeating = setInterval(() => server.child.kill('SIGTERM'), 100);
      expect((await server.ended.finally(() => clearInterval(repeating))).code).toBe(143);
      expect(await asked).toBe('ECONNRESET');
    });
    await until(() => !pids.some(isAlive));
  });

  test('replaces a worker that alone fails a reload', async () => {
    // The second worker cannot open a connection, once, when the file "cut" is there.
    write(
      'cut.cjs',
      `const fs = require('fs'), { prototype } = require('net').Socket, { connect } = prototype;
      let isCut = false;
      prototype.connect = function (...args) {
        if (process.env.QUERYGATE_NODE_ID === '1' && fs.existsSync('cut')) (isCut = true), fs.rmSync('cut');
        return isCut ? this.destroy(new Error('No route')) : connect.apply(this, args);
      };`,
    );
    server = await startCommand(['serve', '--workers', '2'], options({ NODE_OPTIONS: '--require ./cut.cjs' }));
    await whenServing(2);
    write('cut', '');
    write('querygate.yaml', config('renamed'));
    server.child.kill('SIGHUP');
    await until(() => logged('a worker was replaced').length === 1);
    await whenServing(2);
    expect(logged('a worker could not reload')).toHaveLength(1);
    expect(await askBoth('{ renamed { total } }')).toEqual(Array(2).fill({ data: { renamed: { total: 3 } } }));
    expect((await server.stop()).code).toBe(0);
  });

  test('keeps a reload until there is a worker, and gives up when none can start', async () => {
    server = await startCommand(['serve', '--workers', '1'], options());
    process.kill(workerPids()[0], 'SIGKILL');
    await until(() => logged('a worker ended').length === 1);
    write('querygate.yaml', config('meanwhile'));
    server.child.kill('SIGHUP');
    await until(async () => (await ask('{ meanwhile { total } }')).data);

    await database.query('alter table note rename to moved');
    process.kill(workerPids()[0], 'SIGKILL');
    const { code, stderr } = await server.ended;
    await database.query('alter table moved rename to note');
    expect(code).toBe(1);
    expect(stderr).toMatch(/No worker is left, .*\n.* no table or view "note"/);
  });

  test('refuses, once, what it cannot start', async () => {
    write('small.yaml', config('spare', 2));
    const refusal = async (args: string[], env?: object) => {
      const { code, stdout, stderr } = await runCommand(['serve', '--port', '0', '--workers', ...args], options(env));
      expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ code: 1, stdout: '', lines: 1 });
      return stderr;
    };
    expect(await refusal(['3', '--config', 'small.yaml'])).toMatch(
      /^small.yaml:2:\d+: "pool.size" is 2, .* all 3 workers/,
    );
    expect(await refusal(['3'], { QUERYGATE_NODE_ID: '1022' })).toContain('from 0 to 1021, and is "1022"');
    for (const count of ['0', '1.5', '257']) expect(await refusal([count])).toContain('a whole number from 1 to 256');
  });
});
