import { afterEach, beforeAll, expect, jest, test } from '@jest/globals';
import { JWT_SECRET, database, load, problems, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';

const labels = (kind: string) =>
  `labels: { table: dict, value: code, label: text, where: { kind: ${kind}, gone: null } }`;
const config = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Job:
    table: job
    fields:
      id:
      state: { ${labels('state')} }
      rank: { enum: { LOW: 1, HIGH: 2 }, ${labels('rank')} }
      zone: { ${labels('zone')} }
      widget: { enum: { table: t, value: v, label: l }, labels: { table: Table, value: Value, label: Label } }
lists:
  jobs:
    type: Job
    record: job
    public: true
    filters: { state: all, rank: all }
    facets: [state]
    writes: { update: { fields: [state] } }
`;

let db: Awaited<ReturnType<typeof database>>;
let env: Record<string, string>;
let server: Served;
beforeAll(async () => {
  db = await database(`
    create table dict(kind text, code text, text text, gone date, tenant int, id serial primary key);
    insert into dict values ('state', '2', 'Done', null), ('state', '1', 'Open', null), ('state', '3', 'Old', '2020-01-01'),
      ('rank', '2', 'High', null), ('zone', 'eu', 'Europe', null);
    create table job(id int primary key, state int, rank int, zone char(4), widget text);
    insert into job values (1, 1, 2, 'eu', 't'), (2, 1, 1, null, null), (3, 3, null, 'us', null)`);
  env = { DATABASE_URL: db.url, JWT_SECRET };
  server = await serve(config, env);
});
afterEach(() => void jest.restoreAllMocks());

test('records and facets have labels, by stored code, and null for a code that has none', async () => {
  const selection = 'records { stateLabel rankLabel zoneLabel widgetLabel } facet(field: "state") { value label }';
  expect(await server.page('jobs', selection)).toEqual({
    records: [
      { stateLabel: 'Open', rankLabel: 'High', zoneLabel: 'Europe', widgetLabel: 'Table' },
      { stateLabel: 'Open', rankLabel: null, zoneLabel: null, widgetLabel: null },
      { stateLabel: null, rankLabel: null, zoneLabel: null, widgetLabel: null },
    ],
    facet: [
      { value: 1, label: 'Open' },
      { value: 3, label: null },
    ],
  });
});

test("lists has a dictionary's codes as choices, for filters and inputs", async () => {
  const choices = 'choices { name label }';
  const { data } = await server.ask(`{ lists { fields { ${choices} } writes { fields { ${choices} } } } }`, {
    claims: {},
  });
  const states = [
    { name: '1', label: 'Open' },
    { name: '2', label: 'Done' },
  ];
  const ranks = [
    { name: 'LOW', label: null },
    { name: 'HIGH', label: 'High' },
  ];
  expect(data.lists).toEqual([
    { fields: [{ choices: states }, { choices: ranks }], writes: [{ fields: [{ choices: states }] }] },
  ]);
});

test('a changed label is kept back for less than a minute', async () => {
  const label = async () => (await server.records('jobs', 'stateLabel'))[0].stateLabel;
  await db.query("update dict set text = 'New' where text = 'Open'");
  expect(await label()).toBe('Open');
  const now = performance.now.bind(performance);
  jest.spyOn(performance, 'now').mockImplementation(() => now() + 59_000);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect(await label()).toBe('New');
});

test('a dictionary that is too large is an error, never cut', async () => {
  await db.query("insert into dict select 'zone', n, 'x' from generate_series(1, 10000) n");
  const fresh = await serve(config, env);
  await expect(fresh.records('jobs', 'zoneLabel')).rejects.toThrow('INTERNAL_SERVER_ERROR');
  expect(JSON.stringify(fresh.logs)).toContain('DICTIONARY_TOO_LARGE');
});

test.each([
  ['table: dict', 'table: dicts', 'Did you mean "dict"'],
  ['label: text', 'label: txt', 'has no column "txt"'],
  ['label: text', 'lable: text', 'Unknown key "lable"'],
  ['label: text, ', '', '"label" is missing'],
  ['gone: null', 'gone: soon', 'invalid input syntax for type date'],
  [
    'lists:',
    '  Entry: { table: dict, fields: [id], scope: [{ column: tenant, claim: tenant }] }\nlists:',
    'guards them',
  ],
])('%s as %s is refused at the start', async (old, wrong, message) => {
  expect((await problems(config.replace(old, wrong), env)).join()).toContain(message);
});

test.each(['{ table: Table, value: Value, label: Label }', '{ table: dict, value: code, lable: text }'])(
  'the labels %s of a text stay fixed, with a warning',
  async (fixed) => {
    await db.query("update job set zone = null, widget = 'table'");
    const text = config.replace(/widget: .*/, `widget: { labels: ${fixed} }`);
    const fresh = await serve(text, env);
    expect((await fresh.records('jobs', 'widgetLabel'))[0].widgetLabel).toBe(/table: (\w+)/.exec(fixed)![1]);
    expect(JSON.stringify((await load(text, env)).warnings)).toContain('read as fixed labels');
  },
);
