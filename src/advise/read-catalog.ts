import type { AbstractSqlConnection } from '@mikro-orm/postgresql';
import type { Database, Heap, Index, IndexKey, Table, TableColumn } from './catalog.js';
import type { Term } from './need.js';

// Locale columns differ between PostgreSQL versions, so they are read through JSON, where one may be absent.
const DATABASE = `
select extract(epoch from pg_postmaster_start_time()) || ' ' || d.oid as id, d.datname as name,
  (select n.nspname from pg_extension e join pg_namespace n on n.oid = e.extnamespace
    where e.extname = 'pg_trgm') as "trigramSchema",
  (select json_agg(c.oid::int8) from pg_collation c where case c.collprovider
    when 'd' then case coalesce(to_jsonb(d) ->> 'datlocprovider', 'c')
      when 'b' then true when 'c' then d.datcollate in ('C', 'POSIX') end
    when 'b' then true when 'c' then c.collcollate in ('C', 'POSIX') end) as bytewise,
  (select coalesce(json_agg(oid::int8), '[]') from pg_collation where not collisdeterministic) as nondeterministic,
  (select coalesce(json_agg(json_build_array(n.nspname, c.relname)), '[]')
    from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.relname ~ '_idx[0-9]*$') as "takenNames"
from pg_database d where d.datname = current_database()`;

const COLUMNS = `
select json_object_agg(a.attname, json_build_object(
  'printed', quote_ident(a.attname), 'notNull', a.attnotnull, 'collation', a.attcollation::int8,
  'commonest', (select greatest(s.null_frac, s.most_common_freqs[1],
      1 / nullif(case when s.n_distinct < 0 then -s.n_distinct * c.reltuples else s.n_distinct end, 0))
    from pg_stats s where (s.schemaname, s.tablename, s.attname, s.inherited) = (n.nspname, c.relname, a.attname, false))))
from pg_attribute a where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped`;

const INDEXES = `
select json_agg(json_build_object(
  'method', m.amname, 'unique', i.indisunique, 'predicate', pg_get_expr(i.indpred, i.indrelid),
  'keys', (select json_agg(json_build_object(
      'printed', pg_get_indexdef(i.indexrelid, k + 1, false), 'collation', i.indcollation[k]::int8,
      'descending', i.indoption[k] & 1 <> 0, 'nullsFirst', i.indoption[k] & 2 <> 0,
      'operators', array(select distinct o.oprname from pg_opclass oc
        join pg_amop ao on ao.amopfamily = oc.opcfamily join pg_operator o on o.oid = ao.amopopr
        where oc.oid = i.indclass[k])) order by k)
    from generate_series(0, i.indnkeyatts - 1) as k)))
from pg_index i join pg_class ic on ic.oid = i.indexrelid join pg_am m on m.oid = ic.relam
where i.indrelid = c.oid and i.indisvalid`;

// As the planner does: the last known density times today's size, or else the size over a guess at a row's width.
const ROWS = `
case when c.reltuples > 0 and c.relpages > 0
  then c.reltuples::float8 / c.relpages * pg_relation_size(c.oid) / current_setting('block_size')::int
  else greatest(pg_stat_get_live_tuples(c.oid), pg_relation_size(c.oid) / (
    select 28 + sum(case when attlen > 0 then attlen else 32 end) from pg_attribute
    where attrelid = c.oid and attnum > 0 and not attisdropped)) end`;

const TABLE = `
with recursive family(oid) as (
  select to_regclass(?)::oid union select inhrelid from pg_inherits join family on inhparent = family.oid)
select t.oid::int8::float8 as id, tn.nspname as schema, t.relname as name, t.relkind = 'p' as "isPartitioned",
  (select coalesce(json_agg(json_build_object(
      'schema', n.nspname, 'name', c.relname, 'rows', round(${ROWS}),
      'analyzed', c.relpages > 0 or pg_relation_size(c.oid) = 0,
      'columns', (${COLUMNS}), 'indexes', (${INDEXES})) order by n.nspname, c.relname), '[]')
    from family join pg_class c using (oid) join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'm')) as heaps
from pg_class t join pg_namespace tn on tn.oid = t.relnamespace where t.oid = to_regclass(?)`;

type KeyRow = Omit<IndexKey, 'column' | 'form'> & { printed: string };
type HeapRow = Omit<Heap, 'columns' | 'indexes'> & {
  columns: Record<string, TableColumn> | null;
  indexes: (Omit<Index, 'keys'> & { keys: KeyRow[] })[] | null;
};
type TableRow = Omit<Table, 'heaps'> & { heaps: HeapRow[] };

export interface Catalog {
  readonly database: Database;
  /** By the name that was asked for. */
  readonly tables: ReadonlyMap<string, Table>;
}

function heapOf(row: HeapRow): Heap {
  const columns = new Map(Object.entries(row.columns ?? {}));
  const terms = new Map<string, Pick<Term, 'column' | 'form'>>();
  for (const [column, { printed }] of columns) {
    terms.set(printed, { column, form: 'plain' });
    terms.set(`((${printed})::text)`, { column, form: 'text' });
    terms.set(`lower(${printed})`, { column, form: 'lower' });
    terms.set(`lower((${printed})::text)`, { column, form: 'lower' });
  }
  const keyOf = (key: KeyRow): IndexKey => ({ ...key, column: null, form: 'plain', ...terms.get(key.printed) });
  return { ...row, columns, indexes: (row.indexes ?? []).map((index) => ({ ...index, keys: index.keys.map(keyOf) })) };
}

/** `names` are SQL, as statements write them. */
export async function readCatalog(connection: AbstractSqlConnection, names: Iterable<string>): Promise<Catalog> {
  return connection.transactional(
    async (transaction) => {
      const select = <Row>(sql: string, values: string[] = []): Promise<Row[]> =>
        connection.execute<(Row & object)[]>(sql, values, 'all', transaction);
      // Reading a table's size waits for an exclusive lock on it, such as a migration's.
      await select(`set local lock_timeout = '10s'`);
      const [database] = (await select<Database>(DATABASE)) as [Database];
      const tables = new Map<string, Table>();
      for (const name of names) {
        const [row] = await select<TableRow>(TABLE, [name, name]);
        if (!row) throw new Error(`A list reads the table ${name}, which the database "${database.name}" lacks.`);
        tables.set(name, { ...row, heaps: row.heaps.map(heapOf) });
      }
      return { database, tables };
    },
    { readOnly: true },
  );
}
