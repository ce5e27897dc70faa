import { beforeAll, describe, expect, test } from '@jest/globals';
import { stringify } from 'yaml';
import { parseExactJson } from '../../src/values/exact-json.js';
import { database, serve } from '../config/helpers.js';
import { postForText } from '../support/cases.js';
import type { TestDatabase } from '../support/database.js';
import { EDGE_TYPES, EDGE_VALUES, NEWER_VALUES, OTHER_VALUES } from './edge-values.js';

const UNORDERED = /^(json|jsonpath|xml|point|line|lseg|box|path|polygon|circle)(\[])?$/;

const CASES = [
  ...Object.entries({ ...EDGE_VALUES, ...NEWER_VALUES }).flatMap(([type, values]) => [
    { title: type, type, values, rows: `select value::${type} from unnest($1::text[]) as value` },
    {
      title: `array of ${type}`,
      type: `${type}[]`,
      values,
      rows: `select $1::text[]::${type}[] || array[null::${type}]`,
    },
  ]),
  ...Object.entries(OTHER_VALUES).map(([type, values]) => {
    const rows = `select value::${type.replace(/ not null.*/, '')} from unnest($1::text[]) as value`;
    return { title: type, type, values, rows };
  }),
].map((each, index) => ({ ...each, index, isKey: !UNORDERED.test(each.type) && !each.type.includes('not null') }));

const fields = ['id', 'v'];
const typeOf = (name: string, more = {}) => [name.toUpperCase(), { table: name, fields, ...more }];
const listOf = (name: string) => [
  `${name}Page`,
  {
    type: name.toUpperCase(),
    record: name,
    limits: { size: 1000, valueLength: 100_000 },
    writes: { create: { fields }, update: { fields: name.startsWith('k') ? ['id'] : ['v'] } },
  },
];

let db: TestDatabase;
let hasNewer: boolean;
beforeAll(async () => {
  db = await database(
    `${EDGE_TYPES} create table stamp(id int primary key, v timestamp); create table stamptz(id int primary key, v timestamptz)`,
  );
  const [{ name, version }] = await db.query(
    "select current_database() as name, current_setting('server_version_num')::int as version",
  );
  hasNewer = version >= 170_000;
  await db.query(`alter database "${name}" set timezone = 'Asia/Kathmandu'`);
  for (const { index, type, values, rows, isKey } of CASES) {
    const isTooNew = !hasNewer && type.replace('[]', '') in NEWER_VALUES;
    await db.query(`create table t${index}(id int primary key, v ${type}); create table was${index}(like t${index})`);
    await db.query(`insert into was${index} select row_number() over (), v from (${rows}) as given(v)`, [
      isTooNew ? [] : values,
    ]);
    if (isKey) await db.query(`create table k${index}(id int, v ${type} primary key)`);
  }
}, 120_000);

describe.each(['America/New_York', 'Europe/London'])('in %s', (timeZone) => {
  let url: string;
  beforeAll(async () => {
    const names = cases.flatMap(({ index, isKey }) => (isKey ? [`t${index}`, `k${index}`] : [`t${index}`]));
    const types = [
      ...names.map((name) => typeOf(name)),
      ...['stamp', 'stamptz'].map((name) => typeOf(name, { version: 'v' })),
    ];
    const stamps = ['stamp', 'stamptz'].map((name) => [
      `${name}Page`,
      { type: name.toUpperCase(), record: name, limits: { size: 1000 }, writes: { delete: {} } },
    ]);
    const config = {
      version: 1,
      timeZone,
      types: Object.fromEntries(types),
      lists: Object.fromEntries([...names.map(listOf), ...stamps]),
    };
    ({ url } = await serve(stringify(config, { aliasDuplicateObjects: false }), { DATABASE_URL: db.url }));
  }, 120_000);

  // Only what holds a time depends on the zone.
  const cases = CASES.filter(({ type }) => timeZone === 'America/New_York' || /^(timestamp|ts.*range)/.test(type));

  /** As a client that keeps the digits of JSON numbers. */
  async function ask(query: string, variables?: object): Promise<any> {
    const { data, errors } = parseExactJson(await postForText(url, query, variables)) as any;
    expect(errors).toBeUndefined();
    return data;
  }
  const read = async (name: string): Promise<{ id: number; v: unknown }[]> =>
    (await ask(`{ page: ${name}Page(request: { size: 1000 }) { records { id v } } }`)).page.records;

  test.each(cases)('$title is stored as it was read', async ({ index, type }) => {
    // Text tells 1.5 from 1.50, and a month from 30 days. Only the sign of a zero is lost, which JSON.stringify drops.
    const form = type.startsWith('float') ? 'v' : 'v::text';
    async function expectUnchanged() {
      const [now, was] = [`select id, ${form} from t${index}`, `select id, ${form} from was${index}`];
      expect(await db.query(`(${now} except ${was}) union all (${was} except ${now})`)).toEqual([]);
    }
    await db.query(`truncate t${index}; insert into t${index} table was${index}`);
    const rows = await read(`t${index}`);
    const name = `T${index}`;
    if (rows.length === 0) return expect(hasNewer).toBe(false);

    for (const { id, v } of rows.slice(0, 20))
      await ask(`mutation ($values: ${name}Update) { update${name}(key: { id: ${id} }, values: $values) { id } }`, {
        values: { v },
      });
    await expectUnchanged();
    const changes = rows.map(({ id, v }) => ({ key: { id }, values: { v } }));
    await ask(`mutation ($changes: [${name}Change!]!) { update${name}Many(changes: $changes) { id } }`, { changes });
    await expectUnchanged();
    await db.query(`truncate t${index}`);
    await ask(`mutation ($rows: [${name}Create!]!) { create${name}Many(values: $rows) { id } }`, { rows });
    await expectUnchanged();
  });

  test.each(cases.filter(({ isKey }) => isKey))('$title finds its row as a key', async ({ index }) => {
    await db.query(
      `truncate k${index}; insert into k${index} select * from was${index} order by id limit 20 on conflict do nothing`,
    );
    const rows = await read(`k${index}`);
    const name = `K${index}`;
    if (rows.length === 0) return expect(hasNewer).toBe(false);
    // An empty key is refused as a missing one.
    const keyed = rows.filter(({ v }) => v !== '');
    for (const { id, v } of keyed)
      expect(await ask(`query ($key: ${name}Key!) { row: k${index}(key: $key) { id } }`, { key: { v } })).toEqual({
        row: { id },
      });
    const changes = keyed.map(({ id, v }) => ({ key: { v }, values: { id: -id } }));
    await ask(`mutation ($changes: [${name}Change!]!) { update${name}Many(changes: $changes) { id } }`, { changes });
    expect(await read(`k${index}`)).toEqual(rows.map(({ id, v }) => ({ id: v === '' ? id : -id, v })));
  });

  test.each([
    ['stamp', 'timestamp'],
    ['stamptz', 'timestamptz'],
  ])('%s is current as a version', async (name, type) => {
    await db.query(`insert into ${name} select n, v::${type} from unnest($1::text[]) with ordinality as given(v, n)`, [
      EDGE_VALUES[type],
    ]);
    for (const { id, v } of await read(name))
      await ask(
        `mutation ($v: FilterValue) { delete${name.replace('s', 'S')}(key: { id: ${id} }, version: $v) { id } }`,
        { v },
      );
    expect(await db.query(`table ${name}`)).toEqual([]);
  });
});
