import { beforeAll, beforeEach, describe, expect, jest, test } from '@jest/globals';
import { reactAdminProvider, refineProvider } from '../../src/client/providers/index.js';
import { database, JWT_SECRET, serve } from '../config/helpers.js';
import { signClaims } from '../support/cases.js';

const UUID = 'a0000000-0000-4000-8000-000000000001';
/** For each type of key: the id of its one row, and ids that the type cannot hold. */
const KEYS: Record<string, [string | number, ...unknown[]]> = {
  uuid: [UUID, 'x', `${UUID}0`, 7, 1e30],
  int: [1, 'x', 1.5, 2 ** 31, 1e30],
  smallint: [1, 40_000],
  bigint: ['1', 'x', '1.5', '9'.repeat(20)],
  numeric: ['1.5', 'x', '1,5'],
  text: ['a', 'a\0', '\ud800', 'a'.repeat(20_000)],
  date: ['2026-02-01', '2026-02-30', 'x'],
  timestamptz: ['2026-02-01T00:00:00.000000Z', '2026-02-30 10:00', 'x'],
  inet: ['10.0.0.1/32', '10.0.0.256'],
  mood: ['GLAD', 'glum', 'no name'],
  positive: [1, -1],
  bytea: ['\\x01', '\\xzz', '\\9'],
  int4range: ['[1,3)', 'x'],
};
/** These have no converter, so no list can filter by them. */
const UNFILTERED = ['bytea', 'int4range'];
const eachKey = (text: (type: string) => string) => Object.keys(KEYS).map(text).join('\n');

const TABLES = `
  create table bill (id int primary key, title text);
  create table line (bill_id int references bill, no int, item text, made serial, primary key (bill_id, no));
  create table part (bill_id int, no int, place int, name text, primary key (bill_id, no, place), foreign key (bill_id, no) references line on delete cascade);
  create table remark (id serial primary key, bill_id int references bill, body text);
  create table contact (bill_id int references bill, phone text, name text, primary key (bill_id, phone));
  create table tag (id int primary key, name text);
  create table bill_tag (bill_id int references bill, tag_id int references tag, primary key (bill_id, tag_id));
  create table node (id int primary key, parent_id int references node on delete cascade);
  create table pin (node_id int references node);
  create table folder (id int primary key, parent_id int references folder, gone boolean not null default false, version int not null default 1);
  create table visit (id serial primary key, note text, day date, days date[], hour time, wall timestamp, moments timestamp[]);
  create table seat (hall uuid, day date, primary key (hall, day));
  insert into seat values ('${UUID}', '2026-02-01');
  create type mood as enum ('GLAD');
  create domain positive as int check (value > 0);
  ${eachKey((type) => `create table by_${type} (id ${type} primary key); insert into by_${type} values ('${KEYS[type][0]}');`)}`;
const ROWS = `
  truncate bill, line, part, remark, contact, tag, bill_tag, node, pin, folder, visit restart identity;
  insert into bill values (1, 'old');
  insert into line values (1, 1, 'tea'), (1, 2, 'jam');
  insert into part values (1, 1, 1, 'leaf');
  insert into remark (bill_id, body) values (1, 'paid');
  insert into contact values (1, '13800000001', 'desk');
  insert into tag values (1, 'red');
  insert into bill_tag values (1, 1);
  insert into node select n, nullif(n / 2, 0) from generate_series(1, 120) n;
  insert into node values (200, null);
  insert into folder select * from node;`;
const CONFIG = `version: 1
timeZone: Asia/Shanghai
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Bill:
    table: bill
    fields: [id, title]
    relations:
      lines: { type: Line, foreignColumn: bill_id }
      remarks: { type: Remark, foreignColumn: bill_id }
      contacts: { type: Contact, foreignColumn: bill_id }
      tags: { type: Tag, through: bill_tag }
  Line: { table: line, fields: [no, item], relations: { parts: { type: Part, foreignColumn: [bill_id, no] } } }
  Part: { table: part, fields: [place, name] }
  Remark: { table: remark, fields: { id: { roles: [admin] }, body } }
  Contact: { table: contact, fields: { phone: { mask: { as: phone, lookup: true } }, name } }
  Tag: { table: tag, fields: { id: { roles: [admin] }, name } }
  Node: { table: node, fields: [id] }
  Folder:
    table: folder
    fields: [id, version]
    version: version
    softDelete: { column: gone, active: false }
    relations: { folders: { type: Folder, foreignColumn: parent_id, onDelete: cascade } }
  Visit: { table: visit, fields: [id, note, day, days, hour, wall, moments] }
  Seat: { table: seat, fields: [hall, day] }
${eachKey((type) => `  By${type}: { table: by_${type}, fields: [id] }`)}
lists:
  bills:
    type: Bill
    record: bill
    writes:
      create: { fields: [id], children: { remarks: { fields: [body] } } }
      update:
        fields: [title, tags]
        children:
          lines: { fields: [no, item], children: { parts: { fields: [place, name] } } }
          remarks: { fields: [body] }
          contacts: { fields: [phone, name] }
  nodes: { type: Node, record: node, filters: { id: all }, writes: { delete: {} } }
  folders: { type: Folder, record: folder, filters: { id: all }, writes: { delete: {} } }
  bulkNodes: { type: Node, record: bulkNode, filters: { id: all }, writes: { delete: {}, where: { atMost: 200 } } }
  bulkFolders: { type: Folder, record: bulkFolder, filters: { id: all }, writes: { delete: {}, where: { atMost: 200 } } }
  visits:
    type: Visit
    record: visit
    filters: { day: all, hour: all }
    writes: { create: { fields: &visit [note, day, days, hour, wall, moments] }, update: { fields: *visit } }
  seatRecords: { type: Seat, record: seat }
  seatFilters: { type: Seat, filters: { hall: all, day: all } }
${eachKey((type) => `  ${type}Records: { type: By${type}, record: by${type} }`)}
${eachKey((type) => (UNFILTERED.includes(type) ? '' : `  ${type}Filters: { type: By${type}, filters: { id: all } }`))}
`;

let db: Awaited<ReturnType<typeof database>>;
let options: { url: string; headers: Record<string, string> };
beforeAll(async () => {
  db = await database(TABLES);
  const { url } = await serve(CONFIG, { DATABASE_URL: db.url, JWT_SECRET });
  options = { url, headers: { authorization: `Bearer ${signClaims({ sub: 'u1' }, JWT_SECRET)}` } };
});
beforeEach(() => db.query(ROWS));

const column = async (sql: string) => (await db.query(sql)).map((row) => Object.values(row)[0]);
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/** The two providers behind the same calls. `edit` loads a record as a form does, and saves what `change` makes of it. */
const PROVIDERS = {
  'react-admin'() {
    const provider = reactAdminProvider(options);
    return {
      create: (resource, data) => provider.create(resource, { data }),
      getMany: (resource, ids) => provider.getMany(resource, { ids }),
      deleteMany: (resource, ids) => provider.deleteMany(resource, { ids }),
      async edit(resource, id, change, meta?) {
        const { data } = await provider.getOne(resource, { id, meta });
        return provider.update(resource, { id, previousData: data, data: { ...data, ...(await change(data)) } });
      },
    };
  },
  Refine() {
    const provider = refineProvider(options);
    return {
      create: (resource, variables) => provider.create({ resource, variables }),
      getMany: (resource, ids) => provider.getMany({ resource, ids }),
      deleteMany: (resource, ids) => provider.deleteMany({ resource, ids }),
      async edit(resource, id, change, meta?) {
        const { data } = await provider.getOne({ resource, id, meta });
        return provider.update({ resource, id, variables: { ...data, ...(await change(data)) } });
      },
    };
  },
};

describe.each(Object.entries(PROVIDERS))('%s', (_, provider) => {
  const lines = () => column(`select concat_ws(' ', no, item, made) from line order by no`);

  test.each([undefined, { fields: ['lines'] }])(
    "children that do not show their owner's part of the key are kept, with the meta %j",
    async (meta) => {
      const add = ({ lines = [] }) => ({ lines: [...lines, { no: 3, item: 'ham' }] });
      await provider().edit('bills', 1, add, meta);
      expect(await lines()).toEqual(['1 tea 1', '2 jam 2', '3 ham 3']);
      expect(await column('select name from part')).toEqual(['leaf']);
    },
  );

  test('they are edited and removed at any depth, and one that others added stays', async () => {
    await provider().edit('bills', 1, async ({ lines: [first] }) => {
      await db.query(`insert into line values (1, 9, 'theirs')`);
      return { lines: [{ ...first, item: 'chai', parts: [...first.parts, { place: 2, name: 'milk' }] }] };
    });
    expect(await lines()).toEqual(['1 chai 1', '9 theirs 3']);
    expect(await column('select name from part order by place')).toEqual(['leaf', 'milk']);
  });

  test('rows whose key is hidden or masked are never replaced', async () => {
    const stored = () => column(`select (r, c, t)::text from remark r, contact c, bill_tag t`);
    const before = await stored();
    for (const [name, row] of Object.entries({ remarks: { body: 'new' }, contacts: { phone: '1', name: 'new' } })) {
      const saving = provider().edit('bills', 1, (bill) => ({ [name]: [...(bill[name] ?? []), row] }));
      await expect(saving).rejects.toMatchObject({ status: 400, errors: { [name]: expect.stringMatching(/key/) } });
    }
    // An input for a list makes an empty one of a value that the record lacks.
    await provider().edit('bills', 1, () => ({ title: 'new', tags: [] }));
    expect([await column('select title from bill'), await stored()]).toEqual([['new'], before]);
  });

  test('a row that has none of them can be given some', async () => {
    await provider().create('bills', { id: 2, remarks: [{ body: 'made' }] });
    await provider().create('bills', { id: 3 });
    await provider().edit('bills', 3, () => ({ remarks: [{ body: 'added' }] }));
    expect(await column('select body from remark order by bill_id')).toEqual(['paid', 'made', 'added']);
  });

  describe.each([
    ['nodes', 'select id from node'],
    ['folders', 'select id from folder where not gone'],
    ['bulkNodes', 'select id from node'],
    ['bulkFolders', 'select id from folder where not gone'],
  ])('deleteMany on %s', (resource, live) => {
    test.each([
      ['a parent and its child', [1, 2]],
      ['a child and its parent', [2, 1]],
      ['several generations in no order', [4, 1, 16, 2, 3, 8]],
      ['a whole tree from the root', range(1, 120)],
      ['a whole tree from the leaves', range(1, 120).reverse()],
    ])('takes %s', async (_, ids) => {
      const { data } = await provider().deleteMany(resource, ids);
      expect(data.map((each: any) => each.id ?? each)).toEqual(ids);
      expect(await column(live)).toEqual([200]);
    });
  });

  test('deleteMany takes a tree from a server that commits each row by itself', async () => {
    // The first row is deleted for good just after the operation that failed on its child.
    const realFetch = fetch;
    const fetched = jest.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
      const response = await realFetch(url, init);
      if (String(init?.body).includes('"mutation')) await db.query('delete from node where id = 1');
      return response;
    });
    await provider()
      .deleteMany('nodes', [1, 2, 200])
      .finally(() => fetched.mockRestore());
    expect(await column('select id from node')).toEqual([]);
  });

  test('deleteMany of a tree is still all or nothing', async () => {
    await db.query('insert into pin values (200)');
    await expect(provider().deleteMany('nodes', [4, 1, 2, 200, 8])).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining('None was deleted.'),
    });
    expect(await column('select count(*)::int from node')).toEqual([121]);
  });

  test.each([
    ...Object.entries(KEYS),
    ['seat', [`["${UUID}","2026-02-01"]`, '["x","2026-02-01"]', `["${UUID}","x"]`, '[', '[1]']],
  ] as [string, unknown[]][])('getMany leaves out the ids that a key of %s cannot have', async (type, ids) => {
    const [id, ...malformed] = ids;
    for (const resource of UNFILTERED.includes(type) ? [`${type}Records`] : [`${type}Records`, `${type}Filters`]) {
      const { data } = await provider().getMany(resource, [malformed[0], id, ...malformed]);
      expect(data.map((record) => record.id)).toEqual([id]);
      expect(await provider().getMany(resource, malformed)).toEqual({ data: [] });
    }
  });

  const visit = () => column(`select concat_ws(' | ', day, days, hour, wall) from visit`);

  // The tests run in St. John's, where 21:30 in July is midnight in UTC. The server's zone is Shanghai.
  test.each([
    [new Date(2026, 6, 15, 21, 30), '21:30:00 | 2026-07-16 08:00:00'],
    [new Date(2026, 6, 15), '00:00:00 | 2026-07-15 10:30:00'],
    [new Date(2026, 6, 15, 23, 59, 59, 120), '23:59:59.12 | 2026-07-16 10:29:59.12'],
  ])("%p is the browser's day and time of day, and that instant", async (date, times) => {
    const { data } = await provider().create('visits', { day: date, days: [date], hour: date, wall: date });
    expect(await visit()).toEqual([`2026-07-15 | {2026-07-15} | ${times}`]);
    expect(new Date(data.wall as string)).toEqual(date);
    const found = await reactAdminProvider(options).getList('visits', { filter: { day: date, hour: date } });
    expect(found.total).toBe(1);
  });

  test("a picker's object that has a zone of its own is read in that zone", async () => {
    const inUtc = { toDate: () => new Date('2026-07-15T00:00Z'), utcOffset: () => 0 };
    await provider().create('visits', { day: inUtc, hour: inUtc });
    expect(await visit()).toEqual(['2026-07-15 | 00:00:00']);
  });

  test('a day that a form only parsed does not move', async () => {
    await provider().create('visits', { day: '2026-07-15', days: ['2026-07-15'] });
    await provider().edit('visits', 1, ({ day }) => ({ note: 'new', day: new Date(day), days: [new Date(day)] }));
    expect(await visit()).toEqual(['2026-07-15 | {2026-07-15}']);
  });

  test('an instant that is added to an array leaves the other items as they were', async () => {
    await db.query(`insert into visit (moments) values ('{2026-01-01 10:00}')`);
    await provider().edit('visits', 1, ({ moments }) => ({ moments: [...moments, new Date(2026, 6, 15, 21, 30)] }));
    expect(await column('select moments::text from visit')).toEqual(['{"2026-01-01 10:00:00","2026-07-16 08:00:00"}']);
  });
});
