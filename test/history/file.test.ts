import { randomBytes } from 'node:crypto';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { stringify } from 'yaml';
import { database, JWT_SECRET, problems, serve, where } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';

const ID = 'id bigint generated always as identity primary key,';
const auditTable = (name: string, json = 'jsonb', id = ID) =>
  `create table ${name}(${id} at timestamptz not null, actor text, type text not null, key ${json} not null, action text not null, changes ${json} not null);`;
const fileOf = (types: object, lists: object, more: object = {}) =>
  stringify({ version: 1, auth: { jwt: { secretEnv: 'JWT_SECRET' } }, types, lists, ...more });
const envOf = ({ url }: { url: string }) => ({
  DATABASE_URL: url,
  JWT_SECRET,
  KEYS: randomBytes(32).toString('base64'),
});
const scope = [{ column: 'tenant', claim: 'tenant' }];
const [ann, bob, zed] = [
  { sub: 'ann', tenant: 'n' },
  { sub: 'bob', tenant: 'n' },
  { sub: 'zed', tenant: 's' },
];

function asker(served: () => Served) {
  return async (query: string, claims: object = ann, variables?: object) => {
    const { data, errors } = await served().ask(query, { claims, variables });
    expect(errors && [errors, served().logs.slice(-2)]).toBeUndefined();
    return Object.values<any>(data).at(-1);
  };
}

describe('what a history shows', () => {
  let main: TestDatabase;
  let served: Served;
  const ask = asker(() => served);
  const fields = ['id', 'title', 'pay', 'phone', 'pin', 'iban', 'diary', 'folder', 'tags', 'shares', 'checker'];
  const related = (table: string) => ({
    table,
    fields: ['id'],
    policy: { read: { field: 'owner', op: 'EQ', claim: 'sub' } },
  });

  beforeAll(async () => {
    main = await database(`${auditTable('audit')}
      create table folder(id int primary key, owner text);
      create table tag(id int primary key, owner text);
      create table note(id int primary key, tenant text, owner text, title text, pay int, phone text, pin text, iban text, diary text,
        folder_id int references folder, checker_id int references folder, gone boolean not null default false);
      create table note_tag(note_id int references note on delete cascade, tag_id int references tag, primary key (note_id, tag_id));
      create table share(note_id int references note on delete cascade, tag_id int references tag, who text, primary key (note_id, tag_id));
      create table scrap(id int primary key, tenant text, title text);`);
    const types = {
      Folder: related('folder'),
      Tag: related('tag'),
      Share: { table: 'share', fields: ['who'], scope: [{ column: 'who', claim: 'sub', exceptRoles: ['hr'] }] },
      Note: {
        table: 'note',
        scope,
        softDelete: { column: 'gone', active: false },
        fill: { owner: { on: 'create', claim: 'sub' } },
        audit: 'audit',
        history: {},
        fields: {
          id: null,
          title: null,
          pay: { roles: ['hr'] },
          phone: { mask: { as: 'phone', exceptRoles: ['hr'] } },
          pin: { writeOnly: true },
          iban: { encrypt: { keyEnv: 'KEYS' } },
          diary: { visible: { field: 'owner', op: 'EQ', claim: 'sub' } },
        },
        relations: {
          folder: { type: 'Folder', column: 'folder_id' },
          checker: { type: 'Folder', column: 'checker_id', roles: ['hr'] },
          filed: { type: 'Folder', column: 'folder_id', private: true },
          tags: { type: 'Tag', through: 'note_tag' },
          shares: { type: 'Tag', through: 'share' },
        },
      },
      Scrap: { table: 'scrap', scope, audit: 'audit', history: { roles: ['hr'] }, fields: ['id', 'title'] },
    };
    const writes = { create: { fields }, update: { fields: fields.slice(1) }, delete: {}, restore: {}, purge: {} };
    const lists = {
      notePage: { type: 'Note', record: 'note', writes },
      bin: { type: 'Note', deleted: 'only' },
      scrapPage: { type: 'Scrap', record: 'scrap', writes: { create: { fields: ['id', 'title'] }, delete: {} } },
    };
    served = await serve(fileOf(types, lists, { logStatements: true, limits: { replyBytes: 100_000 } }), envOf(main));
  });
  beforeEach(() =>
    main.query(`truncate audit, folder, tag, note, note_tag, share, scrap;
      insert into folder values (1, 'ann'), (2, 'bob'), (3, 'ann'); insert into tag select * from folder`),
  );

  const hr = { ...ann, roles: ['hr'] };
  const create = (values = 'title: "a"', claims: object = ann, id = 1) =>
    ask(`mutation { createNote(values: {id: ${id}, ${values}}) { id } }`, claims);
  const update = (values: string, claims: object = ann) =>
    ask(`mutation { updateNote(key: {id: 1}, values: {${values}}) { id } }`, claims);
  const history = async (selection: string, claims: object = ann, request: object = {}) =>
    (
      await ask(`query($r: BasePageRequest) { note(key: {id: 1}) { history(request: $r) { ${selection} } } }`, claims, {
        r: request,
      })
    ).history;
  const changes = async (claims?: object) =>
    (await history('records { changes }', claims)).records.map((each: any) => each.changes);
  const store = (changed: object) =>
    main.query(
      `insert into audit(at, type, key, action, changes) values (now(), 'Note', '{"id": 1}', 'update', '${JSON.stringify(changed)}')`,
    );

  test('entries come newest first, with filters and counts', async () => {
    await create();
    await update('title: "b"', bob);
    const { records, ...counts } = await history('total estimatedTotal records { at actor action changes }');
    const at = expect.stringMatching(/^\d{4}-.*\.\d{6}Z$/);
    expect(records).toEqual([
      { at, actor: 'bob', action: 'update', changes: { title: ['a', 'b'] } },
      { at, actor: 'ann', action: 'create', changes: { id: [null, 1], title: [null, 'a'] } },
    ]);
    expect(counts).toEqual({ total: 2, estimatedTotal: 2 });
    for (const request of [
      where('actor', 'EQ', 'ann'),
      where('action', 'NE', 'update'),
      where('at', 'LT', records[0].at),
    ])
      expect(await history('total records { action }', ann, request)).toEqual({
        total: 1,
        records: [{ action: 'create' }],
      });
    const { errors } = await served.ask(
      '{ notePage { records { history(request: {query: {filters: [{field: "changes", op: IS_NULL}]}}) { total } } } }',
      { claims: ann },
    );
    expect(errors[0].extensions).toMatchObject({ reason: 'field.unknown', childPath: ['history'] });
  });

  test('each caller gets the fields that it may read whole', async () => {
    await create(
      'title: "a", pay: 5, phone: "13800138000", pin: "1", iban: "DE1", diary: "dear", checker: {id: 1}',
      hr,
    );
    const open = { id: [null, 1], title: [null, 'a'] };
    expect(await changes(bob)).toEqual([open]);
    expect(await changes(ann)).toEqual([{ ...open, diary: [null, 'dear'] }]);
    expect(await changes(hr)).toEqual([
      { ...open, diary: [null, 'dear'], pay: [null, 5], phone: [null, null], checker: [null, { id: 1 }] },
    ]);
  });

  test('rows from before a field was guarded or removed give nothing away, and still count', async () => {
    await create();
    await store({
      phone: ['1', '2'],
      pin: ['1', '2'],
      iban: ['1', '2'],
      former: ['1', '2'],
      filed: [null, { id: 1 }],
      folder: [7, { code: 'x' }],
    });
    expect((await changes())[0]).toEqual({});
    expect(await history('total')).toEqual({ total: 2 });
  });

  test('"visible" is tested on each record as it is now', async () => {
    await create('diary: "one"');
    await create('diary: "two"', ann, 2);
    await main.query("update note set owner = 'bob' where id = 2");
    const { records } = await ask('{ notePage { records { history { records { changes } } } } }', bob);
    expect(records.map((each: any) => each.history.records[0].changes.diary)).toEqual([undefined, [null, 'two']]);
  });

  test('references and links lack the rows that the caller cannot read', async () => {
    await create('folder: {id: 1}, tags: [{id: 1}]');
    await update('folder: {id: 2}, tags: [{id: 2}]', bob);
    await update('tags: [{id: 1}, {id: 3}], shares: [{id: 1}]');
    const [one, two, three] = [{ id: 1 }, { id: 2 }, { id: 3 }];
    expect(await changes(ann)).toEqual([
      { tags: [[one], [one, three]] },
      { folder: [one, null] },
      { id: [null, 1], folder: [null, one], tags: [[], [one]] },
    ]);
    expect(await changes(bob)).toEqual([{}, { folder: [null, two], tags: [[], [two]] }, { id: [null, 1] }]);
    expect((await changes(hr))[0].shares).toEqual([[], [one]]);
  });

  test('a key that is used again starts a new history', async () => {
    await create('title: "theirs"', zed);
    await ask('mutation { deleteNote(key: {id: 1}) { id } }', zed);
    const bin = await ask('{ bin { records { history { records { action } } } } }', zed);
    expect(bin.records[0].history.records).toEqual([{ action: 'delete' }, { action: 'create' }]);
    await ask('mutation { purgeNote(key: {id: 1}) { id } }', zed);
    await main.query("insert into note(id, tenant) values (1, 'n')");
    expect(await history('total estimatedTotal records { action }')).toEqual({
      total: 0,
      estimatedTotal: 0,
      records: [],
    });

    await update('title: "old"');
    await main.query('delete from note');
    await create('title: "new"');
    expect(await changes()).toEqual([{ id: [null, 1], title: [null, 'new'] }]);
  });

  test('a delete for good ends a history, and "roles" guard it', async () => {
    await ask(
      'mutation { createScrap(values: {id: 1, title: "theirs"}) { id } deleteScrap(key: {id: 1}) { id } }',
      zed,
    );
    await main.query("insert into scrap values (1, 'n')");
    const query = '{ scrap(key: {id: 1}) { history { total } } }';
    expect(await ask(query, hr)).toEqual({ history: { total: 0 } });
    expect((await served.ask(query, { claims: ann })).errors[0].extensions.code).toBe('FORBIDDEN');
  });

  test("a mutation's reply has its own entry", async () => {
    await create();
    const reply = await ask(
      'mutation { updateNote(key: {id: 1}, values: {title: "b"}) { history(request: {size: 1}) { total records { changes } } } }',
    );
    expect(reply.history).toEqual({ total: 2, records: [{ changes: { title: ['a', 'b'] } }] });
  });

  test('one statement reads the histories of a page', async () => {
    for (const id of [1, 2, 3]) await create('title: "a"', ann, id);
    served.logs.length = 0;
    const { records } = await ask('{ notePage { records { history { total records { changes } } } } }');
    expect(records.map((each: any) => each.history.records[0].changes.id[1])).toEqual([1, 2, 3]);
    expect(served.logs.filter((entry) => JSON.stringify(entry).includes('as entry'))).toHaveLength(1);
  });

  test('only what is shown counts toward replyBytes', async () => {
    await create();
    await store({ diary: [null, 'x'.repeat(200_000)] });
    expect((await changes(bob))[0]).toEqual({});
    const { errors } = await served.ask('{ note(key: {id: 1}) { history { records { changes } } } }', { claims: ann });
    expect(errors[0].extensions.reason).toBe('result.size');
  });

  test('"lists" has it among the children, for those who may read it', async () => {
    const childrenFor = async (claims: object) =>
      (await ask('{ lists { name children { name list { name recordType fields { name } } } } }', claims)).map(
        (each: any) => each.children,
      );
    const filters = [{ name: 'at' }, { name: 'actor' }, { name: 'action' }];
    const [notes, , scraps] = await childrenFor(ann);
    expect(notes).toEqual([{ name: 'history', list: { name: 'Note.history', recordType: 'Change', fields: filters } }]);
    expect([scraps.length, (await childrenFor(hr))[2].length]).toEqual([0, 1]);
  });
});

describe.each([
  ['jsonb', ID],
  ['json', ID],
  ['text', ID],
  ['jsonb', ''],
  ['text', 'id uuid primary key default gen_random_uuid(),'],
])('an audit table of %s, with "%s"', (json, id) => {
  let served: Served;
  const ask = asker(() => served);
  const uuid = '0b0e7f0e-5a1c-4c55-9d3e-2f6a1b7c8d90';
  const key = `big: "9007199254740993", uid: "${uuid}", mood: so_so, at: "2024-03-01T10:00:00.123456+02:00", day: "2024-03-01", code: "a\\"é"`;

  beforeAll(async () => {
    const main = await database(`${auditTable('audit', json, id)}
      create type mood as enum ('so so', 'fine');
      create table thing(big bigint, uid uuid, mood mood, at timestamptz, day date, code text, n int, doc jsonb, primary key (big, uid, mood, at, day, code));`);
    const fields = ['big', 'uid', 'mood', 'at', 'day', 'code', 'n', 'doc'];
    const writes = { create: { fields }, update: { fields: ['n', 'doc'] }, delete: {} };
    const types = { Thing: { table: 'thing', audit: 'audit', history: {}, fields } };
    served = await serve(fileOf(types, { thingPage: { type: 'Thing', record: 'thing', writes } }), envOf(main));
  });

  test('the entries of one transaction page both ways without loss', async () => {
    const numbers = Array.from({ length: 12 }, (_, index) => index + 1);
    const updates = numbers.map((n) => `u${n}: updateThing(key: {${key}}, values: {n: ${n}}) { n }`);
    const create = `createThing(values: {${key}, n: 0}) { n }`;
    await ask(`mutation { first: ${create} deleteThing(key: {${key}}) { n } ${create} ${updates.join(' ')} }`);
    const page = async (request: object) =>
      (
        await ask(
          `query($r: BasePageRequest) { thing(key: {${key}}) { history(request: $r) { hasNext startCursor endCursor records { changes } } } }`,
          ann,
          { r: { size: 5, ...request } },
        )
      ).history;
    const numbersOf = ({ records }: any) => records.map((each: any) => each.changes.n[1]);
    const pages = [await page({})];
    while (pages.at(-1).hasNext) pages.push(await page({ after: pages.at(-1).endCursor }));
    expect(pages.flatMap(numbersOf)).toEqual([...numbers.toReversed(), 0]);
    expect(numbersOf(await page({ before: pages[2].startCursor }))).toEqual([7, 6, 5, 4, 3]);
    expect(numbersOf(await page({ page: 3 }))).toEqual([2, 1, 0]);
  });
});

describe('tenants and roles of the database', () => {
  const role = `reader_${randomBytes(6).toString('hex')}`;
  let main: TestDatabase;
  const tenant = (schema: string) =>
    `create schema ${schema}; create table ${schema}.note(id int primary key, title text); ${auditTable(`${schema}.audit`)}`;
  beforeAll(async () => {
    main = await database(`${auditTable('audit')} ${tenant('t_n')} ${tenant('t_s')}
      create role ${role} login password 'reader';
      create table note(id int primary key, tenant text not null default current_setting('app.tenant'), title text, history text);
      alter table note enable row level security;
      create policy own on note using (tenant = current_setting('app.tenant'));
      create table local(tenant text, id int, title text, primary key (tenant, id));
      create view seen as select * from local;
      ${auditTable('unread')}
      grant all on note, audit to ${role}; grant insert on unread to ${role};`);
  });
  const note = { table: 'note', audit: 'audit', history: {}, fields: ['id', 'title'] };
  const lists = { notePage: { type: 'Note', record: 'note', writes: { create: { fields: ['id', 'title'] } } } };
  const routing = { claim: 'tenant', schema: 't_{}', template: 't_n' };
  const titles = '{ notePage { records { history { records { changes } } } } }';
  const titlesIn = ({ records }: any) =>
    records.flatMap((each: any) => each.history.records.map(({ changes }: any) => changes.title[1]));

  test('each schema has its own history', async () => {
    const served = await serve(fileOf({ Note: note }, lists, { routing }), envOf(main));
    const ask = asker(() => served);
    for (const claims of [ann, zed])
      await ask(`mutation { createNote(values: {id: 1, title: "${claims.sub}"}) { id } }`, claims);
    expect([titlesIn(await ask(titles, ann)), titlesIn(await ask(titles, zed))]).toEqual([['ann'], ['zed']]);
  });

  test('each database has its own history', async () => {
    const sql = `${auditTable('audit')} create table note(id int primary key, title text);`;
    const [north, south] = [await database(sql), await database(sql)];
    const more = {
      databases: { north: { urlEnv: 'NORTH' }, south: { urlEnv: 'SOUTH' } },
      routing: { claim: 'tenant', databases: { n: 'north', s: 'south' } },
    };
    const served = await serve(fileOf({ Note: note }, lists, more), {
      ...envOf(north),
      NORTH: north.url,
      SOUTH: south.url,
    });
    const ask = asker(() => served);
    for (const claims of [ann, zed])
      await ask(`mutation { createNote(values: {id: 1, title: "${claims.sub}"}) { id } }`, claims);
    expect([titlesIn(await ask(titles, ann)), titlesIn(await ask(titles, zed))]).toEqual([['ann'], ['zed']]);
  });

  test("row-level security holds for the record's history", async () => {
    const auth = { jwt: { secretEnv: 'JWT_SECRET' }, rowLevelSecurity: { role, settings: { 'app.tenant': 'tenant' } } };
    const served = await serve(fileOf({ Note: note }, lists, { auth }), envOf(main));
    const ask = asker(() => served);
    for (const [id, claims] of [ann, zed].entries())
      await ask(`mutation { createNote(values: {id: ${id}, title: "${claims.sub}"}) { history { total } } }`, claims);
    expect([titlesIn(await ask(titles, ann)), titlesIn(await ask(titles, zed))]).toEqual([['ann'], ['zed']]);
  });

  const read = { notePage: { type: 'Note' } };
  test.each<[string, object, string, object?]>([
    ['no audit', { Note: { ...note, audit: undefined } }, 'the type needs "audit"'],
    [
      'a key that is unique only within a scope',
      { Note: { ...note, table: 'local', key: 'id', scope } },
      'may have the same key',
    ],
    ['the same on a view', { Note: { ...note, table: 'seen', key: 'id', scope } }, 'may have the same key'],
    [
      'an audit table that tenants share',
      { Note: { ...note, audit: 'public.audit' } },
      'all share its audit table',
      { routing },
    ],
    [
      'a field named history',
      { Note: { ...note, fields: ['id', 'history'] } },
      'field Note.history, and that name is taken',
    ],
    ...['Change', 'ChangePage'].map((name): [string, object, string] => [
      `a type named ${name}`,
      {
        Note: { ...note, relations: { same: { type: name, column: 'id' } } },
        [name]: { table: 'note', fields: ['id'] },
      },
      `type ${name}, and that name is taken`,
    ]),
  ])('start-up refuses %s', async (...[, types, message, more]) => {
    expect(await problems(fileOf(types, read, more), envOf(main))).toEqual([expect.stringContaining(message)]);
  });

  test('start-up prints the grant that the role lacks', async () => {
    const url = Object.assign(new URL(main.url), { username: role, password: 'reader' }).href;
    expect(await problems(fileOf({ Note: { ...note, audit: 'unread' } }, read), envOf({ url }))).toEqual([
      expect.stringContaining(`Run: GRANT SELECT ON "public"."unread" TO "${role}";`),
    ]);
  });
});
