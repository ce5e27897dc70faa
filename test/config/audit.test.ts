import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { stringify } from 'yaml';
import { runCommand } from '../production/support/command.js';
import { database, file, JWT_SECRET, load, problems, serve } from './helpers.js';

let env: Record<string, string>;
beforeAll(async () => {
  const { url } = await database(`
    create type size as enum ('S', 'M', 'x-l');
    create table orders (id int primary key, tenant_id text not null, phone text, api_key text, gone bool not null, extra jsonb);
    create table line (id int primary key, order_id int references orders, size size);
    create table note (id int primary key, tenant_id text, line_id int references line, token_count int);
    create table tag (id int primary key);
    create table tagging (id int primary key, tag_id int references tag, line_id int references line, order_id int references orders);
    create view owners as select id from orders;
    create view callers with (security_invoker = on) as select id from orders;
    insert into orders values (1, 'a', null, null, false), (2, 'b', null, null, false);
    insert into line values (1, 1, 'S'), (2, 2, 'M'), (3, null, 'x-l');
    insert into note values (1, null, 1), (2, null, 2);
    insert into tag values (1), (2);
    insert into tagging values (1, 1, 1, 1), (2, 2, 1, 2)`);
  env = { DATABASE_URL: url, JWT_SECRET };
});

const auth = { jwt: { secretEnv: 'JWT_SECRET' } };
const scope = [{ column: 'tenant_id', claim: 'tenant' }];
const Order = { table: 'orders', fields: ['id'] };
const order = { type: 'Order', column: 'order_id' };
const Line = { table: 'line', fields: ['id'], relations: { order } };
const Note = { table: 'note', fields: ['id', 'tokenCount'], relations: { line: { type: 'Line', column: 'line_id' } } };

function text(types: object, lists: object = { page: { type: Object.keys(types)[0] } }, more: object = {}) {
  return stringify({ version: 1, auth, types, lists, ...more }, { aliasDuplicateObjects: false });
}
const warnings = async (...parts: Parameters<typeof text>) =>
  (await load(text(...parts), env)).warnings.map(({ kind, subject }) => `${kind} ${subject}`);

describe('a scope that follows relations', () => {
  const by = (path: string) => [{ path, claim: 'tenant' }];

  test('holds for roots, parents and links, by a column that is no field and a relation that needs a role', async () => {
    const tags = { type: 'Tag', through: 'tagging' };
    const types = {
      Order,
      Line: { ...Line, scope: by('order.tenantId'), relations: { order: { ...order, roles: ['admin'] }, tags } },
      Note: { ...Note, scope: by('line.order.tenant_id') },
      Tag: { table: 'tag', fields: ['id'] },
      Tagging: { table: 'tagging', fields: ['id'], relations: { order }, scope: by('order.tenant_id') },
    };
    const server = await serve(text(types, { lines: { type: 'Line' }, notes: { type: 'Note' } }), env);
    expect(await server.records('lines', 'id tags { id }', {}, { tenant: 'a' })).toEqual([
      { id: 1, tags: [{ id: 1 }] },
    ]);
    expect(await server.records('notes', 'id line { id }', {}, { tenant: 'b' })).toEqual([{ id: 2, line: { id: 2 } }]);
    await expect(server.records('lines', 'id', {}, { sub: 'x' })).rejects.toThrow('FORBIDDEN');
  });

  test.each([
    [by('ordr.tenant_id'), 'Line has no relation "ordr". Did you mean "order"?'],
    [by('order.tenant'), '"orders" has no column "tenant". Did you mean "tenant_id"?'],
    [[{ claim: 'tenant' }], 'either "column" or "path"'],
    [[{ claim: 'tenant', column: 'id', path: 'order.id' }], 'either "column" or "path"'],
  ])('%j is refused', async (wrong, message) => {
    expect(await problems(text({ Line: { ...Line, scope: wrong }, Order }), env)).toEqual([
      expect.stringContaining(message),
    ]);
  });
});

test('labels that "enum" leaves out get names that avoid those given', async () => {
  const server = await serve(text({ Line: { table: 'line', fields: { size: { enum: { M: 'S' } } } } }), env);
  expect((await server.records('page', 'size', {}, {})).map(({ size }) => size)).toEqual(['M', 'M2', 'x_l']);
  expect(server.application.warnings).toMatchObject([
    { kind: 'enumLabels', message: expect.stringContaining('"M" is M2, "x-l" is x_l') },
  ]);
});

describe('warnings', () => {
  const masked = { ...Order, fields: { phone: { mask: 'phone' } } };
  const admins = { type: 'Order', roles: ['admin'] };
  const guardedLine = (roles: string[]) => ({ ...Line, relations: { order: { ...order, roles } } });

  test.each<[string, Parameters<typeof text>, string[]]>([
    ['a table with the column of a scope', [{ Order: { ...Order, scope }, Line, Note }], ['unscoped types.Note']],
    ['no scope anywhere', [{ Order, Line, Note }], []],
    ['a scope by id', [{ Order: { ...Order, scope: [{ column: 'id', claim: 'sub' }] }, Line }], []],
    ['a second type with no scope', [{ Order: { ...Order, scope }, All: Order }], ['laxerType types.All']],
    ['a second type with the same scope', [{ Order: { ...Order, scope }, Same: { ...Order, scope } }], []],
    [
      'a second type that exempts more',
      [{ Order: { ...Order, scope }, Wide: { ...Order, scope: [{ ...scope[0], exceptRoles: ['staff'] }] } }],
      ['laxerType types.Wide'],
    ],
    [
      'a second type with deleted rows',
      [{ Order: { ...Order, softDelete: { column: 'gone', active: false } }, All: Order }],
      ['laxerType types.All'],
    ],
    ['a second type with no mask', [{ masked, Bare: { ...Order, fields: ['phone'] } }], ['laxerType types.Bare']],
    [
      'a second type that shows the masked column by a formula',
      [{ masked, Bare: { ...Order, fields: { digits: { formula: 'trim($row."phone")' } } } }],
      ['laxerType types.Bare'],
    ],
    [
      'two types that differ on which rows are live',
      [
        Object.fromEntries(
          ['A', 'B'].map((name) => [name, { ...Order, softDelete: { column: 'gone', active: name === 'A' } }]),
        ),
      ],
      ['laxerType types.A', 'laxerType types.B'],
    ],
    ['a second type without the masked column', [{ masked, Order }], []],
    [
      'a guarded type behind two relations',
      [
        { Order, Line, Note },
        { admins, notes: { type: 'Note' } },
      ],
      ['rolesBypassed types.Line.relations.order'],
    ],
    ['a guarded type in an open list', [{ Order }, { admins, all: { type: 'Order' } }], ['rolesBypassed lists.all']],
    [
      'a relation with the same role',
      [
        { Order, Line: guardedLine(['admin']) },
        { admins, lines: { type: 'Line' } },
      ],
      [],
    ],
    [
      'a relation with one more role',
      [
        { Order, Line: guardedLine(['admin', 'staff']) },
        { admins, lines: { type: 'Line' } },
      ],
      ['rolesBypassed types.Line.relations.order'],
    ],
    [
      'a list with the same role',
      [
        { Order, Line },
        { admins, lines: { type: 'Line', roles: ['admin'] } },
      ],
      [],
    ],
    [
      'views',
      [{ A: { table: 'owners', key: 'id', fields: ['id'] }, B: { table: 'callers', key: 'id', fields: ['id'] } }],
      ['viewRights types.A.table'],
    ],
    [
      'a secret under another name',
      [{ Order: { ...Order, fields: { k: { column: 'api_key' } } } }],
      ['secret types.Order.fields.k'],
    ],
    [
      'a secret in a formula or a part of JSON',
      [
        {
          Order: {
            ...Order,
            fields: {
              k: { formula: 'lower($row.API_KEY)' },
              all: { formula: 'to_jsonb($row)' },
              has: { formula: '$row.api_key is not null' },
              t: { column: 'extra', json: ['slack', 'token'], as: 'text' },
              size: { column: 'extra', json: ['size'], as: 'text' },
            },
          },
        },
      ],
      ['k', 'all', 't'].map((name) => `secret types.Order.fields.${name}`),
    ],
    ['a secret for a role', [{ Order: { ...Order, fields: { apiKey: { roles: ['admin'] } } } }], []],
  ])('%s', async (_, parts, expected) => {
    expect(await warnings(...parts)).toEqual(expected);
  });
});

test('check --strict fails on a warning until the file accepts it, and on an acceptance that matches nothing', async () => {
  const check = (content: string) => {
    writeFileSync(file, content);
    return runCommand(['check', '--strict', '--config', file], { env });
  };
  const leaky = text({ Order: { ...Order, fields: ['id', 'apiKey'] } });
  const first = await check(leaky);
  expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining('warning: orders.api_key looks like a') });
  const acceptance = /accept: .*/.exec(first.stderr)![0];
  expect(await check(leaky + acceptance)).toMatchObject({ code: 0, stderr: '' });
  expect(await check(text({ Order }) + acceptance)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/:\d+:20: warning: There is no warning "secret" about .*apiKey". Remove this.\n$/),
  });
}, 60_000);

test('check --reach shows each list with its audience, and each type with its route and rules', async () => {
  const types = {
    Order: { ...Order, scope: [{ ...scope[0], exceptRoles: ['admin'] }], fields: { phone: { mask: 'phone' } } },
    Line: { ...Line, relations: { order: { ...order, roles: ['staff'] } } },
    Note,
  };
  writeFileSync(
    file,
    text(types, { notes: { type: 'Note', public: true }, orders: { type: 'Order', roles: ['boss'] } }),
  );
  const { code, stdout } = await runCommand(['check', '--reach', '--config', file], { env });
  expect(code).toBe(0);
  expect(stdout).toContain(`notes, for anyone, with no token
  Note: every row
  Line by line: every row
  Order by line.order, for the role staff: rows by tenant_id = claim tenant except for admin; phone masked

orders, for the role boss
  Order: rows by tenant_id = claim tenant except for admin; phone masked
`);
}, 60_000);
