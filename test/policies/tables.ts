// The tables that both databases have, their relations, and the rows and callers that are drawn for them.
import { upTo } from './random.js';
import type { Random } from './random.js';

export const TYPES = ['Org', 'Member', 'Dept', 'Tag', 'Doc', 'Item', 'Link'] as const;
export type Type = (typeof TYPES)[number];
export const tableOf = (type: Type) => type.toLowerCase();

const SHARED = 'owner text, level int default 2, due timestamptz, gone boolean not null default false';
export const SCHEMA = `
  create table org(id int primary key, ${SHARED});
  create table member(id int primary key, org_id int references org, ${SHARED});
  create table dept(id int primary key, parent_id int references dept, org_id int references org, ${SHARED});
  create table tag(id int primary key, ${SHARED});
  create table doc(id int primary key, tenant text not null, parent_id int references doc on delete set null,
    dept_id int references dept, org_id int references org, ${SHARED});
  create table item(id int primary key, doc_id int references doc, ${SHARED});
  create table link(doc_id int references doc on delete cascade, tag_id int references tag, primary key (doc_id, tag_id),
    id int generated always as (doc_id * 10 + tag_id) stored, ${SHARED});
  create table audit_log(id bigint generated always as identity primary key, at timestamptz not null, actor text,
    type text not null, key jsonb not null, action text not null, changes jsonb not null)`;

export interface Relation {
  type: Type;
  column?: string;
  foreignColumn?: string;
  /** The columns of `link` that hold this row's key and the related row's. */
  through?: [from: string, to: string];
  /** The relation has a `where`, which takes the rows from this level up. */
  minLevel?: number;
}

export const RELATIONS: Record<Type, Record<string, Relation>> = {
  Org: { members: { type: 'Member', foreignColumn: 'org_id' } },
  Member: { org: { type: 'Org', column: 'org_id' } },
  Dept: {
    parent: { type: 'Dept', column: 'parent_id' },
    highParent: { type: 'Dept', column: 'parent_id', minLevel: 2 },
    org: { type: 'Org', column: 'org_id' },
    docs: { type: 'Doc', foreignColumn: 'dept_id' },
  },
  Tag: { docs: { type: 'Doc', through: ['tag_id', 'doc_id'] } },
  Doc: {
    parent: { type: 'Doc', column: 'parent_id' },
    dept: { type: 'Dept', column: 'dept_id' },
    org: { type: 'Org', column: 'org_id' },
    items: { type: 'Item', foreignColumn: 'doc_id' },
    highItems: { type: 'Item', foreignColumn: 'doc_id', minLevel: 2 },
    tags: { type: 'Tag', through: ['doc_id', 'tag_id'] },
    highTags: { type: 'Tag', through: ['doc_id', 'tag_id'], minLevel: 2 },
  },
  Item: { doc: { type: 'Doc', column: 'doc_id' } },
  Link: { doc: { type: 'Doc', column: 'doc_id' }, tag: { type: 'Tag', column: 'tag_id' } },
};

export const OWNERS = ['ann', 'bob', 'cy'];
export const LEVELS = [1, 2, 3];
export const COUNTS = { Org: 3, Member: 7, Dept: 6, Tag: 4, Doc: 12, Item: 20 };

/** SQL that replaces every row. Parents are drawn freely, so the trees have cycles. */
export function drawRows({ pick, chance }: Random, softDeleted: Type[]): string {
  const keyOf = (type: keyof typeof COUNTS) => (chance(0.15) ? null : pick(upTo(COUNTS[type])));
  const rowsOf = (type: keyof typeof COUNTS, more = () => ({})) => upTo(COUNTS[type]).map((id) => ({ id, ...more() }));
  const pairs = upTo(COUNTS.Doc).flatMap((doc_id) => upTo(COUNTS.Tag).map((tag_id) => ({ doc_id, tag_id })));
  const rows: Record<Type, object[]> = {
    Org: rowsOf('Org'),
    Member: rowsOf('Member', () => ({ org_id: keyOf('Org') })),
    Dept: rowsOf('Dept', () => ({ parent_id: keyOf('Dept'), org_id: keyOf('Org') })),
    Tag: rowsOf('Tag'),
    Doc: rowsOf('Doc', () => ({
      tenant: chance(0.85) ? 'north' : 'south',
      parent_id: keyOf('Doc'),
      dept_id: keyOf('Dept'),
      org_id: keyOf('Org'),
    })),
    Item: rowsOf('Item', () => ({ doc_id: keyOf('Doc') })),
    Link: pairs.filter(() => chance(0.4)),
  };
  const inserts = TYPES.map((type) => {
    const whole = rows[type].map((row) => ({
      ...row,
      owner: pick([...OWNERS, null]),
      level: pick([...LEVELS, null]),
      due: pick(['2001-01-01Z', '2999-01-01Z', null]),
      gone: softDeleted.includes(type) && chance(type === 'Link' || type === 'Item' ? 0.35 : 0.2),
    }));
    const [table, columns] = [tableOf(type), Object.keys(whole[0]).join()];
    return `insert into ${table}(${columns}) select ${columns} from json_populate_recordset(null::${table}, '${JSON.stringify(whole)}')`;
  });
  return [...TYPES.toReversed().map((type) => `delete from ${tableOf(type)}`), ...inserts].join(';\n');
}

export const WRITTEN_ROWS = `select ${['doc', 'item', 'link']
  .map((table) => `(select array_agg(${table}::text order by id) from ${table}) as ${table}`)
  .join()}`;

export type Claims = { tenant: string | string[]; roles: string[] } & Record<string, unknown>;

/** A caller, who often has a claim that is missing, empty or of the wrong type. */
export function drawCaller({ pick, chance }: Random): Claims {
  const orBroken = (good: unknown, ...wrong: unknown[]) =>
    chance(0.75) ? good : pick([undefined, null, '', [], { a: 1 }, ...wrong]);
  return {
    tenant: pick<Claims['tenant']>(['north', 'north', ['north', 'south']]),
    roles: ['admin', 'boss', 'clerk'].filter((role) => chance(role === 'admin' ? 0.15 : 0.6)),
    who: orBroken(pick(OWNERS), ['ann', 'bob']),
    rank: orBroken(pick([...LEVELS, '2']), 'high', 1.5, true, [1, 3]),
    friends: orBroken(pick([['ann'], ['bob', 'cy'], 'cy']), [''], [{ a: 1 }]),
    ranks: orBroken(pick([[1], [2, '3'], 2]), ['high'], [null]),
  };
}
