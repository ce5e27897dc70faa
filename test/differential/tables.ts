// The SQL that makes the drawn tables and their first rows.
import type { Random } from './random.js';
import { only, pointingAt } from './schema.js';
import type { Row, Table } from './schema.js';

export const PEOPLE = ['ann', 'bo', 'cy'];
export const TENANTS = ['north', 'south'];
export const TITLES = ['one', 'ONE', 'two', null];
const FIRST_ROWS = { tag: 6, folder: 12, doc: 18, share: 60, link: 16 };

const PRELUDE = `
create collation any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
create table audit_log (at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
create function rewrite() returns trigger language plpgsql as $$ begin
  if new.title = 'move' then new.tenant = 'south'; end if;
  if tg_table_name = 'folder' then new.code = lower(new.code); end if;
  new.title = upper(new.title);
  return new;
end $$;`;

const TRIGGERS = {
  skips: (name: string) =>
    `before update on ${name} for each row execute function suppress_redundant_updates_trigger()`,
  rewrites: (name: string) => `before insert or update on ${name} for each row execute function rewrite()`,
};
const DELETED = { flag: 'deleted boolean not null default false', time: 'deleted timestamptz' };

export function createTables(tables: Table[]): string {
  return [PRELUDE, ...tables.flatMap(createTable)].join('\n');
}

function createTable({ name, key, columns, references, softDelete, unique, trigger }: Table): string[] {
  const parts = [
    ...Object.entries(columns).map((column) => column.join(' ')),
    ...(softDelete ? [DELETED[softDelete]] : []),
    `primary key (${key})`,
    ...references.map(({ columns, target, clause }) => `foreign key (${columns}) references ${target.name} ${clause}`),
  ];
  const statements = [`create table ${name} (${parts.join(', ')});`];
  if (unique?.startsWith('unique')) statements.push(`alter table ${name} add ${unique};`);
  else if (unique) statements.push(`create unique index on ${name} ${unique};`);
  if (trigger) statements.push(`create trigger ${trigger} ${TRIGGERS[trigger](name)};`);
  return statements;
}

/** The parts of a key that come from no other table. */
export function keyNumbered({ key }: Table, number: number, { pick }: Random): Row {
  const parts = { id: number, name: `k${number}`, region: pick(['east', 'west']), no: number };
  return only(
    parts,
    key.filter((column) => column in parts),
  );
}

/** Any mix of tenants and of deleted rows, as other programs may have left them. */
export function insertRows(tables: Table[], random: Random): string {
  const { pick, oneIn, below } = random;
  const drawn = new Map<Table, Row[]>();

  function drawRow(table: Table, number: number): Row {
    const row: Row = {
      ...{ tenant: pick(TENANTS), owner: pick(PEOPLE), person: pick(PEOPLE), kind: pick(['draft', 'final']) },
      ...{ title: pick(TITLES), n: below(9), version: 1, state: pick(['open', 'open', 'shut']) },
      code: number === 1 ? null : `c${number}`,
      deleted: table.softDelete === 'flag' ? oneIn(3) : oneIn(3) ? '2026-01-01Z' : null,
      ...keyNumbered(table, number, random),
    };
    for (const reference of table.references) {
      const target = pick(drawn.get(reference.target)!);
      const isNull = !table.columns[reference.columns[0]].endsWith('not null') && oneIn(4);
      Object.assign(row, pointingAt(reference, isNull ? null : target));
      if (table.name === 'doc' && !oneIn(5)) row.tenant = target.tenant;
    }
    return row;
  }

  const inserts = tables.map((table) => {
    const rows = Array.from({ length: FIRST_ROWS[table.name] }, (_, index) => drawRow(table, index + 1));
    drawn.set(table, rows);
    return `insert into ${table.name} select * from json_populate_recordset(null::${table.name}, '${JSON.stringify(rows)}')
      on conflict (${table.key}) do nothing;`;
  });
  const sequences = tables.filter((table) => table.hasSerialKey).map(({ name }) => `${name}_id_seq`);
  return [...inserts, ...sequences.map((name) => `alter sequence ${name} restart 100;`)].join('\n');
}
