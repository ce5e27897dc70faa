import { writeFileSync } from 'node:fs';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { parse, stringify } from 'yaml';
import { encryptFields } from '../../src/config/encrypt/encrypt-fields.js';
import { file, JWT_SECRET, problems, serve, where } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import { casesFile, readCases, runCase, walkBothWays } from '../support/cases.js';
import { queryOnce } from '../support/database.js';
import { outcomeOf } from '../writes/support.js';
import { scansOf, SEND_PLANS, startShards } from './support/shards.js';
import type { Scan } from './support/shards.js';
import { until } from './support/until.js';

const SHOP = `
  create table bill (id int primary key, tenant text not null, code text unique, amount int not null check (amount >= 0),
    parent int references bill, slot int unique deferrable initially deferred, version int not null default 1, gone boolean not null default false);
  create table line (id int primary key, tenant text not null, bill_id int not null, text text);
  create table entry (id int primary key, tenant text not null, amount int not null);`;

// Tenant a has the ids from 1000, b from 2000 and c from 3000.
const SHOP_ROWS = `
  insert into bill (id, tenant, code, amount)
    select t * 1000 + n, chr(96 + t), 'c' || n, n / 3 from generate_series(1, 3) t, generate_series(0, 299) n;
  insert into line select id, tenant, id, code from bill;
  analyze bill, line;
  create table log (id serial, at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
  create table event (id int, at timestamptz not null, primary key (id, at)) partition by range (at);
  ${[1, 2, 3].map((m) => `create table event_${m} partition of event for values from ('2026-0${m}-01Z') to ('2026-0${m + 1}-01Z');`).join('')}
  insert into event select n, timestamptz '2026-01-01Z' + n * interval '24 hours' from generate_series(0, 89) n;`;

const shopConfig = (more = '') => `version: 1
timeZone: UTC
auth: { jwt: { secretEnv: JWT_SECRET }, rolesClaim: roles }
types:
  Bill:
    table: bill
    key: id
    scope: &scope [{ column: tenant, claim: tenant, exceptRoles: [admin] }]
    softDelete: { column: gone, active: false }
    version: version
    audit: log
    fields: [id, tenant, code, amount, parent, slot, version]
    relations: { lines: { type: Line, foreignColumn: [tenant, bill_id], references: [tenant, id], onDelete: cascade } }
  Line: { table: line, key: id, scope: *scope, fields: [id, text] }
  Loose: { table: bill, key: slot, scope: *scope, fields: [id, slot] }
  Entry: { table: entry, key: id, scope: *scope, fields: [id, amount] }
  Event: { table: event, fields: [id, at] }
lists:
  loosePage: { type: Loose, limits: { size: 300 } }
  entryPage: { type: Entry, orders: [amount] }
  eventPage: { type: Event, filters: { at: all }, orders: [at] }
  billPage:
    type: Bill
    record: bill
    filters: { id: all, code: all, amount: all }
    orders: [amount]
    limits: { size: 300 }
    writes:
      create: { fields: [id, tenant, code, amount, parent], children: { lines: { fields: [id, text] } } }
      update: { fields: [tenant, code, amount, slot], add: [amount] }
      delete: {}
      restore: {}
      purge: {}
      where: { atMost: 100 }
      ${more}
`;

const [A, B, C, ADMIN] = [{ tenant: 'a' }, { tenant: 'b' }, { tenant: 'c' }, { roles: ['admin'] }];
let cluster: Awaited<ReturnType<typeof startShards>>, cases: Served, shop: Served, shopUrl: string;

const onShard = (n: number, sql: string) => queryOnce(cluster.shards[n].url, `set search_path = shop; ${sql}`);
const write = (fields: string, claims: object = B) => shop.ask(`mutation { ${fields} }`, { claims });
const tablesOf = (scans: Scan[]) => [...new Set(scans.map(({ table }) => table))].sort();
const mostRows = (scans: Scan[]) => Math.max(...scans.map(({ rows }) => rows));

beforeAll(async () => {
  cluster = await startShards();
  const [tables, ...inserts] = casesFile('fixture.sql').split(/(?=insert into)/);
  // A row and those that it points at are mostly on different shards.
  const casesUrl = await cluster.spread('cases', {
    tables: tables.replace(/ references \w+/g, ''),
    partitionBy: (table) => `hash (${table === 'person_skill' ? 'skill_id' : 'id'})`,
    bounds: [0, 1, 2].map((n) => `with (modulus 3, remainder ${n})`),
    rows: inserts.join(''),
  });
  const config = parse(casesFile('querygate.yaml'));
  for (const type of Object.values<any>(config.types)) type.key = 'id';
  config.types.Person.relations.skills.through = { table: 'person_skill', from: 'person_id', to: 'skill_id' };
  cases = await serve(stringify(config), { DATABASE_URL: casesUrl });

  const bounds = ["in ('a')", "in ('b')", "in ('c')"];
  shopUrl = await cluster.spread('shop', { tables: SHOP, partitionBy: () => 'list (tenant)', bounds, rows: SHOP_ROWS });
  await queryOnce(shopUrl, SEND_PLANS);
  shop = await serve(shopConfig(), { DATABASE_URL: shopUrl, JWT_SECRET });
}, 120_000);

afterAll(async () => {
  await Promise.all([cases?.stop(), shop?.stop()]);
  await cluster?.stop();
});

describe.each(['core', 'reach'] as const)('%s cases', (name) => {
  test.each(readCases(name))('$name', async (testCase) => {
    const { got, want } = await runCase(cases.url, testCase);
    expect(got).toEqual(want);
  });
});

describe('reads', () => {
  const byAmount = { orders: [{ column: 'amount', direction: 'DESC' }] };

  test('the rows of the cases are on all three shards', async () => {
    for (const n of [0, 1, 2]) expect((await onShard(n, 'select from cases.person')).length).toBeGreaterThan(1);
  });

  test("a tenant's request reaches one shard, which gets its conditions", async () => {
    const filters = [
      { field: 'amount', op: 'GE', value: 98 },
      { field: 'code', op: 'LIKE', value: '29' },
    ];
    let page;
    const scans = await scansOf(async () => {
      page = await shop.page('billPage', 'total records { id lines { id } }', { ...byAmount, query: { filters } }, B);
    });
    expect(page).toMatchObject({ total: 6, records: { length: 6, 0: { lines: { length: 1 } } } });
    expect(tablesOf(scans)).toEqual(['bill_1', 'line_1']);
    const bills = scans.filter(({ table }) => table === 'bill_1').map(({ remote }) => remote);
    for (const part of ['amount >= 98', "code ~~ '%29%'", "tenant = 'b'", 'NOT gone'])
      for (const remote of bills) expect(remote).toContain(part);
    expect(mostRows(scans)).toBe(6);
  });

  test('a page of a large table stops at its end, and a total fetches every match', async () => {
    await onShard(1, "insert into entry select n, 'b', n / 3 from generate_series(1, 20000) n");
    await queryOnce(shopUrl, 'analyze entry');
    const fetched = async (select: string) =>
      mostRows(await scansOf(() => shop.page('entryPage', select, { ...byAmount, size: 10 }, B)));
    expect([await fetched('records { id }'), await fetched('total')]).toEqual([11, 20_000]);
  });

  test('a cursor is sent to the shard, so a late page does not fetch the earlier ones', async () => {
    const orders = [{ column: 'amount' }];
    const { endCursor: after } = await shop.page('billPage', 'endCursor', { orders, size: 290 }, B);
    const scans = await scansOf(() => shop.records('billPage', 'id', { orders, after }, B));
    // The last ten, and two that tie with the cursor.
    expect([tablesOf(scans), mostRows(scans)]).toEqual([['bill_1'], 12]);
  });

  test('cursors walk one shard and all three, both ways', async () => {
    for (const [claims, rows] of [
      [B, "tenant = 'b'"],
      [ADMIN, 'true'],
    ] as const) {
      const ids = (await queryOnce(shopUrl, `select id from bill where ${rows} order by amount, id`)).map(
        ({ id }) => id,
      );
      const request = { orders: [{ column: 'amount' }], size: 140 };
      const walked = await walkBothWays((cursor, select) =>
        shop.page('billPage', select, { ...request, ...cursor }, claims),
      );
      expect(walked).toEqual({ forward: ids, backward: ids });
    }
  });

  test('rows whose key is NULL are told apart by their place on the shard', async () => {
    const { forward, backward } = await walkBothWays((cursor, select) =>
      shop.page('loosePage', select, { size: 200, ...cursor }, ADMIN),
    );
    expect([new Set(forward).size, forward.length]).toEqual([900, 900]);
    expect(backward).toEqual(forward);
  });

  test('a range of dates reads only its months, and so does a cursor', async () => {
    const february = where('at', 'BETWEEN', ['2026-02-01', '2026-02-28']);
    let page: any;
    const inRange = await scansOf(
      async () => (page = await shop.page('eventPage', 'total records { id }', february, A)),
    );
    expect([page.total, tablesOf(inRange)]).toEqual([28, ['event_2']]);

    const orders = [{ column: 'at' }];
    const { endCursor: after } = await shop.page('eventPage', 'endCursor', { orders, size: 70 }, A);
    const sought = await scansOf(
      async () => (page = await shop.page('eventPage', 'records { id }', { orders, after }, A)),
    );
    expect([page.records[0].id, tablesOf(sought)]).toEqual([70, ['event_3']]);
  });
});

describe('writes', () => {
  test("each kind reaches the tenant's shard, and fetches and locks only its own rows", async () => {
    const stored = async () => (await onShard(1, 'select amount, version, gone from bill where id = 2500'))[0];
    const steps = [
      ['createBill(values: { id: 2500, amount: 1, lines: [{ id: 2500, text: "x" }] }) { lines { id } }', [1, 1, false]],
      ['updateBill(key: { id: 2500 }, version: 1, values: { amount: 5, tenant: "b" }) { id }', [5, 2, false]],
      ['updateBill(key: { id: 2500 }, version: 2, add: { amount: 2 }) { id }', [7, 3, false]],
      [
        'updateBillWhere(query: { filters: [{ field: "id", op: EQ, value: 2500 }] }, atMost: 1, values: { amount: 9 }) { __typename }',
        [9, 4, false],
      ],
      ['deleteBill(key: { id: 2500 }, version: 4) { __typename }', [9, 5, true]],
      ['restoreBill(key: { id: 2500 }) { id }', [9, 6, false]],
      ['deleteBill(key: { id: 2500 }, version: 6) { __typename }', [9, 7, true]],
      ['purgeBill(key: { id: 2500 }) { __typename }', []],
    ] as const;
    for (const [mutation, row] of steps) {
      const scans = await scansOf(async () => expect((await write(mutation)).errors).toBeUndefined());
      expect([mutation, Object.values((await stored()) ?? {})]).toEqual([mutation, row]);
      expect([mutation, scans.filter(({ table, rows }) => !table.endsWith('_1') || rows > 1)]).toEqual([mutation, []]);
      expect(tablesOf(scans)).toContain('bill_1');
    }
    expect(await onShard(1, 'select from line where bill_id = 2500')).toEqual([]);
    expect(await queryOnce(shopUrl, 'select from log')).toHaveLength(steps.length);
  });

  test('a batch gives each row its own values', async () => {
    const change = (id: number, amount: number) => `{ key: { id: ${id} }, version: 1, values: { amount: ${amount} } }`;
    expect(outcomeOf(await write(`updateBillMany(changes: [${change(2011, 71)}, ${change(2010, 70)}]) { id }`))).toBe(
      'OK',
    );
    expect(await onShard(1, 'select amount from bill where id in (2010, 2011) order by id')).toEqual([
      { amount: 70 },
      { amount: 71 },
    ]);
  });

  test.each([
    ['createBill(values: { id: 2600, amount: 1, code: "c1" })', B, 'unique.conflict', ['values', 'code']],
    [
      'createBillMany(values: [{ id: 2600, amount: 1 }, { id: 2001, amount: 1 }])',
      B,
      'unique.conflict',
      ['values', 1, 'id'],
    ],
    ['createBill(values: { id: 2600, amount: 1, parent: 7 })', B, 'reference.unknown', ['values', 'parent']],
    ['createBill(values: { id: 2600, amount: -1 })', B, 'check.failed', ['values']],
    ['createBill(values: { id: 2600, amount: 1 })', { tenant: 'no shard' }, 'check.failed', ['values']],
    ['updateBill(key: { id: 2001 }, version: 9, values: { amount: 1 })', B, 'STALE_VERSION', ['version']],
    ['updateBill(key: { id: 1001 }, version: 1, values: { amount: 1 })', B, 'NOT_FOUND', ['key']],
    ['updateBill(key: { id: 2001 }, version: 1, values: { tenant: "a" })', ADMIN, 'check.failed', ['values', 'tenant']],
  ])('%s as %j is %s, and stores nothing', async (mutation, claims, outcome, inputPath) => {
    const reply = await write(`${mutation} { id }`, claims);
    expect([outcomeOf(reply), reply.errors[0].extensions.inputPath]).toEqual([outcome, inputPath]);
    expect(await onShard(1, 'select id, tenant, version from bill where id in (2001, 2600)')).toEqual([
      { id: 2001, tenant: 'b', version: 1 },
    ]);
  });

  test('a write waits only for its own row, and is to be tried again if that changed meanwhile', async () => {
    const other = new pg.Client(cluster.shards[1].url);
    await other.connect();
    try {
      await other.query('begin; update shop.bill set amount = 50 where id = 2020');
      const add = (id: number) => write(`updateBill(key: { id: ${id} }, version: 1, add: { amount: 1 }) { amount }`);
      expect(outcomeOf(await add(2021))).toBe('OK');
      const waiting = add(2020);
      await until(async () => (await onShard(1, 'select from pg_locks where not granted')).length > 0);
      await other.query('commit');
      expect(outcomeOf(await waiting)).toBe('OVERLOADED');
      expect((await add(2020)).data.updateBill.amount).toBe(51);
    } finally {
      await other.end();
    }
  });

  test('a role that may delete but not lock can delete', async () => {
    await queryOnce(
      shopUrl,
      `create role remover login password 'x'; grant usage on schema shop to remover; grant select, delete on line to remover`,
    );
    const url = Object.assign(new URL(shopUrl), { username: 'remover', password: 'x' }).href;
    const config = `version: 1
types: { Line: { table: line, key: id, fields: [id] } }
lists: { linePage: { type: Line, record: line, writes: { delete: {} } } }`;
    const { ask, stop } = await serve(config, { DATABASE_URL: url });
    const reply = await ask('mutation { deleteLine(key: { id: 2030 }) { __typename } }');
    await stop();
    expect(reply.errors).toBeUndefined();
    expect(await onShard(1, 'select id from line where id in (2030, 2031)')).toEqual([{ id: 2031 }]);
  });

  test('a refusal undoes the work on every shard, but a failed commit may not, and says so', async () => {
    const set = (id: number, values: string) =>
      `b${id}: updateBill(key: { id: ${id} }, version: 1, values: { ${values} }) { id }`;
    const changed = async () =>
      (await queryOnce(shopUrl, 'select id from bill where amount = 777')).map(({ id }) => id);
    expect(outcomeOf(await write(set(1040, 'amount: 777') + set(2040, 'amount: -1'), ADMIN))).toBe('check.failed');
    expect(await changed()).toEqual([]);

    // The order of commits is PostgreSQL's, so each of two shards takes a turn to fail.
    for (const [good, bad] of [
      [1050, 2050],
      [2060, 1060],
    ]) {
      const reply = await write(set(good, 'amount: 777') + set(bad, 'slot: 1') + set(bad + 1, 'slot: 1'), ADMIN);
      expect(outcomeOf(reply)).toBe('WRITE_UNCERTAIN');
    }
    expect(await changed()).toHaveLength(1);
  });

  test('an upsert is refused at start-up', async () => {
    const config = shopConfig('upsert: { on: [id], fields: [id, amount] }');
    expect(await problems(config, { DATABASE_URL: shopUrl, JWT_SECRET })).toEqual([
      expect.stringContaining('"bill" has rows on other servers'),
    ]);
  });
});

describe("a shard's own table that is partitioned", () => {
  const CONFIG = `version: 1
types:
  Visit: { table: visit, key: id, fields: { id, note } }
  Flagged: { table: visit, key: id, softDelete: { column: gone, active: false }, fields: { id } }
lists:
  flaggedPage: { type: Flagged, record: flagged, writes: { delete: {} } }
  visitPage:
    type: Visit
    record: visit
    filters: { id: all }
    writes: { update: { fields: [note] }, delete: {}, where: { atMost: 9 } }`;
  const COLUMNS = '(id int not null, tenant text not null, note text, gone boolean not null default false)';
  const stored = () => onShard(0, 'select id, note, gone from visit order by id');
  const visitorUrl = () => Object.assign(new URL(shopUrl), { username: 'visitor', password: 'x' }).href;
  const servers: Record<string, Served> = {};
  let before: unknown;

  beforeAll(async () => {
    await onShard(
      0,
      `create table visit ${COLUMNS} partition by range (id);
      create table early partition of visit for values from (0) to (10);
      create table late partition of visit for values from (10) to (20);`,
    );
    await queryOnce(
      shopUrl,
      `create table visit ${COLUMNS} partition by list (tenant);
      create foreign table visit_0 partition of visit for values in ('a', 'b') server shard_0 options (table_name 'visit');
      create table visit_here partition of visit default;
      insert into visit values (20, 'c', 'old');
      create role visitor login password 'x'; grant usage on schema shop to visitor; grant all on visit to visitor`,
    );
    servers.owner = await serve(CONFIG, { DATABASE_URL: shopUrl });
    servers['a role with only the parent'] = await serve(CONFIG, { DATABASE_URL: visitorUrl() });
  });

  // 1 and 11, of two tenants, share a place. 2 has one to itself, but its next version goes where 13 is.
  beforeEach(async () => {
    await onShard(
      0,
      `truncate visit;
      insert into visit values (1, 'a', 'old'), (2, 'a', 'old'), (11, 'b', 'old'), (12, 'b', 'old'), (13, 'b', 'old');
      delete from visit where id = 12`,
    );
    before = await stored();
  });

  afterAll(() => Promise.all(Object.values(servers).map(({ stop }) => stop())));

  describe.each(['owner', 'a role with only the parent'])('as %s', (role) => {
    const ONE = 'query: { filters: [{ field: "id", op: EQ, value: 1 }] }, atMost: 1';
    const change = (id: number) => `{ key: { id: ${id} }, values: { note: "new ${id}" } }`;

    test.each([
      'updateVisit(key: { id: 1 }, values: { note: "new" })',
      'updateVisit(key: { id: 11 }, values: { note: "new" })',
      `updateVisitWhere(${ONE}, values: { note: "new" })`,
      `updateVisitMany(changes: [${change(2)}, ${change(13)}])`,
      'deleteVisit(key: { id: 1 })',
      `deleteVisitWhere(${ONE})`,
      'deleteFlagged(key: { id: 1 })',
    ])('%s would hit another row, so it fails and stores nothing', async (mutation) => {
      const { ask, logs } = servers[role];
      const outcome = outcomeOf(await ask(`mutation { ${mutation} { __typename } }`));
      expect([outcome, await stored()]).toEqual(['INTERNAL_SERVER_ERROR', before]);
      expect(logs.at(-1)).toMatchObject({ message: 'write failed', error: { code: 'SHARD_TABLE_PARTITIONED' } });
    });

    test('rows with places of their own are changed, on the shard and on the coordinator', async () => {
      const reply = await servers[role].ask(
        `mutation { updateVisitMany(changes: [${change(13)}, ${change(20)}]) { id } }`,
      );
      expect(outcomeOf(reply)).toBe('OK');
      expect(await queryOnce(shopUrl, "select id from visit where note <> 'old' order by id")).toEqual([
        { id: 13 },
        { id: 20 },
      ]);
    });
  });

  test('under policies, which hide the other row, a write needs a grant on the places', async () => {
    await queryOnce(
      shopUrl,
      "alter table visit enable row level security; create policy own on visit using (tenant = 'a')",
    );
    const { ask, stop } = await serve(CONFIG, { DATABASE_URL: visitorUrl() });
    const remove = (id: number) => ask(`mutation { deleteVisit(key: { id: ${id} }) { __typename } }`).then(outcomeOf);
    expect(await remove(1)).toBe('FORBIDDEN');
    await queryOnce(shopUrl, 'grant select (ctid) on visit_0 to visitor');
    expect([await remove(1), await stored()]).toEqual(['INTERNAL_SERVER_ERROR', before]);
    expect(await remove(2)).toBe('OK');
    await stop();
  });

  test('encrypting stops at such a row, and changes the others', async () => {
    writeFileSync(file, CONFIG.replace('{ id, note }', '{ id, note: { encrypt: { keyEnv: KEY } } }'));
    const env = { DATABASE_URL: shopUrl, KEY: 'k'.repeat(32) };
    const encrypt = () =>
      encryptFields({ file, env, fields: [], batchSize: 9, isDryRun: false, onProgress() {}, onOutcome() {} });
    await expect(encrypt()).rejects.toThrow('would change other rows too');
    expect(await stored()).toEqual(before);
    await onShard(0, 'delete from visit where id = 11');
    await expect(encrypt()).rejects.toThrow('would change other rows too');
    await onShard(0, 'truncate late');
    await encrypt();
    expect(await onShard(0, "select id from visit where note <> 'old' order by id")).toEqual([{ id: 1 }, { id: 2 }]);
  });
});

test('a dead shard gives a typed error, and requests for the others go on', async () => {
  const read = (claims: object, server = shop) =>
    server.ask('{ billPage { total records { lines { id } } } }', { claims }).then(outcomeOf);
  const change = (id: number, claims: object) =>
    write(`updateBill(key: { id: ${id} }, version: 1, values: { amount: 3 }) { id }`, claims).then(outcomeOf);
  expect(await read(C)).toBe('OK');
  await cluster.shards[2].stop();

  // Often enough for a statement to be prepared.
  for (let round = 0; round < 15; round++)
    expect([await read(C), await read(A)]).toEqual(['DATABASE_UNAVAILABLE', 'OK']);
  expect([await change(3070, C), await change(1070, A)]).toEqual(['DATABASE_UNAVAILABLE', 'OK']);
  expect(await read(ADMIN)).toBe('DATABASE_UNAVAILABLE');
  expect((await fetch(new URL('/readyz', shop.url))).status).toBe(200);

  // A server can start meanwhile. Its replica is not to blame, and so is asked again at once.
  const replicated = await serve(shopConfig(), { DATABASE_URL: shopUrl, DATABASE_REPLICA_URLS: shopUrl, JWT_SECRET });
  expect([await read(C, replicated), await read(C, replicated)]).toEqual([
    'DATABASE_UNAVAILABLE',
    'DATABASE_UNAVAILABLE',
  ]);
  expect(replicated.logs.filter(({ message }: any) => message === 'replica passed over')).toHaveLength(2);
  await replicated.stop();
});
