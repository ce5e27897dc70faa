import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { writeInitialConfig } from '../../src/config/index.js';
import { runCommand } from '../production/support/command.js';
import { database, folder, JWT_SECRET, load, serve, where } from './helpers.js';
import type { Served } from './helpers.js';

const out = join(folder, 'draft.yaml');
let env: Record<string, string>;
let draft: Awaited<ReturnType<typeof init>>;
let server: Served;

async function init(options: object = {}) {
  const report = await writeInitialConfig({ out, force: true, env, ...options });
  const text = readFileSync(out, 'utf8');
  return { ...report, text, ...parse(text) };
}

beforeAll(async () => {
  env = { DATABASE_URL: (await database(readFileSync(new URL('draft.sql', import.meta.url), 'utf8'))).url, JWT_SECRET };
  draft = await init({ stripPrefixes: ['app_'] });
  server = await serve(draft.text, env);
});

const ids = async (list: string, request?: object, claims?: object, from = server) =>
  (await from.records(list, 'id', request, claims)).map(({ id }) => id);

describe('safe', () => {
  test('leaves out a table of credentials and each relation to it, and raises no warning', () => {
    expect(draft.skipped).toContain('Skipped app_api_keys: it looks like a table of credentials or sessions');
    expect(draft.text).not.toMatch(/api_?keys/i);
    expect(server.application.warnings).toEqual([]);
  });

  test('applies a soft delete only where type and default leave no doubt', async () => {
    const rules = Object.entries<any>(draft.types).filter(([, { softDelete }]) => softDelete);
    expect(Object.fromEntries(rules.map(([name, { softDelete }]) => [name, softDelete]))).toEqual({
      User: { column: 'deleted', active: 0 },
      Category: { column: 'del_flag', active: '0' },
      Order: { column: 'deleted_at', active: null },
    });
    expect(draft.text.match(/# softDelete: .*/g)).toEqual([
      '# softDelete: { column: deleted, active: false } # check what a live row holds',
      '# softDelete: { column: is_deleted, active: 0 } # check what a live row holds',
    ]);
    expect([await ids('userPage'), await ids('categoryPage'), await ids('orderPage', { size: 3 })]).toEqual([
      [1, 2],
      [1, 2],
      [1, 2, 4],
    ]);
  });

  test('ends with what needs a decision', () => {
    expect(draft.decisions.slice(2)).toEqual([
      expect.stringMatching(/"scope" on Order, OrderLine, User, Tenants\.$/),
      expect.stringMatching(/uncomment "softDelete" on Owner, Shop\.$/),
      expect.stringMatching(/hides them on Category, Order, User\.$/),
      expect.stringMatching(/"mask" on User\.email, User\.mobile\.$/),
      expect.stringMatching(/uncomment Order\.shop, Shop\.parent, Shop\.tags, ShopTag\.shop and 2 more\.$/),
    ]);
  });

  test('its auth, scopes, masks and guessed relations work once uncommented', async () => {
    const text = draft.text.replace(/# (auth:|scope:|\{ mask|\w+: \{ type)/g, '$1');
    const guarded = await serve(text, env);
    const north = { tenant_id: 1 };
    expect(guarded.application.warnings).toEqual([]);
    expect(await guarded.records('userPage', 'email', {}, north)).toEqual([{ email: 'a****@example.com' }]);
    expect(await ids('userPage', { query: { keyword: 'an' } }, north, guarded)).toEqual([1]);
    expect(await ids('orderLinePage', {}, north, guarded)).toEqual([1]);
    expect(await ids('tenantsPage', {}, { tenant_id: 2 }, guarded)).toEqual([2]);
    expect(await guarded.records('shopPage', 'parent { id } tags { label }', {}, north)).toEqual([
      { parent: null, tags: [{ label: 'rush' }] },
    ]);
  });
});

describe('useful', () => {
  test('searches names, and filters and facets by a parent', async () => {
    expect(await ids('orderPage', { query: { keyword: 'order 11999' } })).toEqual([11999]);
    expect(await ids('orderPage', where('categoryName', 'EQ', 'Books'))).toEqual([1, 2]);
    expect((await server.page('orderPage', 'facet(field: "categoryName") { value count }')).facet).toEqual([
      { value: 'Games', count: 11997 },
      { value: 'Books', count: 2 },
    ]);
    const facets = (list: string) => draft.lists[list].facets?.map((facet: any) => facet.name ?? facet);
    expect(facets('orderPage')).toEqual(expect.arrayContaining(['stage', 'isGift']));
    expect(facets('orderLinePage')).toBeUndefined();
  });

  test('sums an amount by the calendar, and takes no price and no date of deletion', async () => {
    const { orderPage, orderLinePage } = draft.lists;
    expect([orderPage.metrics, orderLinePage.metrics]).toEqual([{ total: ['SUM', 'AVG'] }, undefined]);
    expect(orderPage.facets.filter((facet: any) => /At$/.test(facet))).toEqual(['placedAt']);
    const summary = 'summary(by: ["placedAt.MONTH"], metrics: [{ field: "total", fn: SUM }]) { count }';
    expect((await server.page('orderPage', summary)).summary).toEqual([{ count: 11999 }]);
  });

  test('orders a large table by indexes, dates and money, and a small one by everything', () => {
    expect(draft.lists.orderPage.orders).toEqual(['id', 'total', 'feeCents', 'placedAt', 'deletedAt']);
    expect(draft.lists.shopPage.orders).toEqual(['id', 'parentId', 'name', 'isDeleted']);
  });

  test('follows link tables that have no key or only an id, in selections and conditions', async () => {
    expect(await server.records('tagPage', 'orders { id } users { id }')).toEqual([
      { orders: [{ id: 2 }], users: [{ id: 1 }] },
    ]);
    const group = { relation: 'tags', quantifier: 'SOME', filters: [{ field: 'label', op: 'EQ', value: 'rush' }] };
    expect(await ids('orderPage', { query: { group } })).toEqual([2]);
  });
});

describe('choosing tables', () => {
  test('keeps no relation that leaves the chosen tables, and takes patterns with a schema', async () => {
    const args = [
      'init',
      '--force',
      '--out',
      out,
      '--tables',
      'APP_ORDER*',
      'app_tag,sales.*',
      '--exclude',
      '*_line',
      'x',
    ];
    const { code, stdout } = await runCommand(args, { env });
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^No table matches --exclude "x"\.\n.*3 lists\.\n\nTo decide:\n- /),
    ]);
    const text = readFileSync(out, 'utf8');
    expect(Object.keys(parse(text).types)).toEqual(['AppOrder', 'AppTag', 'Lead']);
    expect(text).not.toContain('relations');
    await load(text, env);
  }, 60_000);

  test('refuses a pattern that finds nothing', async () => {
    await expect(init({ tables: ['app_ordr'] })).rejects.toThrow('--tables "app_ordr". Did you mean "app_order"?');
  });

  test('drafts a table of credentials that is named in full, without its secrets', async () => {
    expect((await init({ tables: ['app_api_keys'] })).types.AppApiKeys.fields).toEqual(['id', 'userId']);
  });

  test('a table keeps its prefix where the name without it is taken', async () => {
    const { url } = await database(
      ['role', 'sys_role', 'sys_query', 'sys_menu', 'system']
        .map((name) => `create table ${name} (id int primary key);`)
        .join(''),
    );
    const { types } = await init({ stripPrefixes: ['sys'], env: { DATABASE_URL: url } });
    expect(Object.keys(types)).toEqual(['Role', 'Menu', 'SysQuery', 'SysRole', 'System']);
  });
});
