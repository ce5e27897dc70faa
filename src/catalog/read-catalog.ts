import type pg from 'pg';
import { spellings } from './catalog.js';
import type { Catalog, Column, ColumnType, ForeignKey, Index, Table } from './catalog.js';

const TABLES = `
  select c.oid as id, n.nspname as schema, c.relname as name,
    case c.relkind when 'v' then 'view' when 'm' then 'materialized view' when 'f' then 'foreign table'
      else 'table' end as kind,
    pg_table_is_visible(c.oid) as visible,
    has_schema_privilege(n.oid, 'usage') and has_any_column_privilege(c.oid, 'select') as readable,
    c.relispopulated as populated,
    case when c.relispartition then pg_partition_root(c.oid)::oid end as "partitionOf",
    case when not c.relrowsecurity then 'off' when row_security_active(c.oid) then 'on'
      else 'bypassed' end as "rowSecurity",
    obj_description(c.oid, 'pg_class') as comment
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
  order by n.nspname, c.relname`;

// citext is named without its schema, wherever the extension is installed.
const TYPES = `
  select t.oid as id, t.typbasetype as "baseId", case when t.typcategory = 'A' then t.typelem end as "itemId",
    case when t.typname = 'citext' then 'citext' else format_type(t.oid, -1) end as name,
    t.typcategory = 'A' or t.oid in ('json'::regtype, 'jsonb'::regtype) as "isStructured",
    case when t.typtype = 'e' then
      array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder) end as labels
  from pg_type t`;

const COLUMNS = `
  select attrelid as "tableId", attname as name, atttypid as "typeId", not attnotnull as nullable,
    has_column_privilege(attrelid, attnum, 'select') as readable, col_description(attrelid, attnum) as comment
  from pg_attribute where attrelid = any($1) and attnum > 0 and not attisdropped
  order by attrelid, attnum`;

const namesOf = (table: string, numbers: string): string => `array(
  select a.attname::text from unnest(${numbers}) with ordinality k(number, place)
  left join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number order by k.place)`;

const INDEXES = `
  select i.indrelid as "tableId", i.indisunique as unique, i.indisprimary as primary,
    ${namesOf('i.indrelid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')} as columns,
    m.amname = 'btree' and o.opcdefault and i.indcollation[0] is not distinct from
      (select attcollation from pg_attribute where attrelid = i.indrelid and attnum = i.indkey[0]) as sorts
  from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam
    join pg_opclass o on o.oid = i.indclass[0]
  where i.indrelid = any($1) and i.indisvalid and i.indpred is null
  order by c.relname`;

const FOREIGN_KEYS = `
  select c.conrelid as "tableId", c.confrelid as "targetId",
    ${namesOf('c.conrelid', 'c.conkey')} as columns, ${namesOf('c.confrelid', 'c.confkey')} as references
  from pg_constraint c where c.contype = 'f' and c.conrelid = any($1)
  order by c.conkey, c.conname`;

/** Arrays of other types `pg` leaves as one string, rounds (numeric) or turns into objects (bytea). */
const PARSED_ITEMS = /^(smallint|integer|bigint|real|double precision|boolean|text|character varying|uuid|jsonb?)$/;

type TableRow = Omit<Table, 'columns' | 'indexes' | 'foreignKeys'>;
type Part<T> = T & { tableId: number };

interface TypeRow extends Omit<ColumnType, 'labels'> {
  id: number;
  baseId: number;
  itemId: number | null;
  labels: string[] | null;
}

/** Takes the same few statements whatever the size of the schema. */
export async function readCatalog(client: pg.Client, isWanted: (table: Table) => boolean): Promise<Catalog> {
  const rows = async <Row extends object>(sql: string, ...values: unknown[]): Promise<Row[]> =>
    (await client.query<Row>(sql, values)).rows;

  // The planner overrates these statements, and compiling them takes longer than running them.
  await client.query('set local jit = off');
  const [session] = await rows<{ role: string }>('select current_user as role');
  const typeOf = typeLookup(await rows<TypeRow>(TYPES));
  const tables = (await rows<TableRow>(TABLES)).map((row): Table => ({
    ...row,
    columns: [],
    indexes: [],
    foreignKeys: [],
  }));
  const wanted = new Map(tables.filter(isWanted).map((table) => [table.id, table]));
  const ids = [...wanted.keys()];

  for (const { tableId, typeId, ...column } of await rows<Part<Omit<Column, 'type'> & { typeId: number }>>(
    COLUMNS,
    ids,
  )) {
    wanted.get(tableId)?.columns.push({ ...column, type: typeOf(typeId) });
  }
  for (const { tableId, ...index } of await rows<Part<Index>>(INDEXES, ids)) wanted.get(tableId)?.indexes.push(index);
  for (const { tableId, ...key } of await rows<Part<ForeignKey>>(FOREIGN_KEYS, ids)) {
    wanted.get(tableId)?.foreignKeys.push(key);
  }

  // Where two tables share a spelling, it goes to the one for which it is the plainer.
  const spelt = tables.flatMap((table) => spellings(table).map((spelling, rank) => ({ spelling, rank, table })));
  const bySpelling = new Map(spelt.sort((a, b) => b.rank - a.rank).map(({ spelling, table }) => [spelling, table]));
  return { role: session?.role ?? '', tables, find: (spelling) => bySpelling.get(spelling), typeOf };
}

function typeLookup(rows: readonly TypeRow[]): (id: number) => ColumnType {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return function typeOf(id): ColumnType {
    const row = byId.get(id);
    if (!row) return { name: 'unknown', isStructured: false };
    if (row.baseId !== 0) {
      // PostgreSQL has no operators for a domain over an enum.
      const base = typeOf(row.baseId);
      return base.labels ? { ...base, needsCast: true } : base;
    }
    if (row.itemId !== null && !PARSED_ITEMS.test(byId.get(row.itemId)?.name ?? '')) {
      const { name } = typeOf(row.itemId);
      return { name: PARSED_ITEMS.test(name) ? `${name}[]` : 'text[]', isStructured: true, needsCast: true };
    }
    return { name: row.name, isStructured: row.isStructured, labels: row.labels?.length ? row.labels : undefined };
  };
}
