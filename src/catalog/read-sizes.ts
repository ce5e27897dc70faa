import type { Table } from './catalog.js';
import { idList, selectEach } from './select.js';
import type { Select } from './select.js';

export interface TableSize {
  id: number;
  rows: number;
  analyzed: boolean;
  /** A CREATE INDEX or REINDEX is running on it, as far as this role can see. */
  isBeingIndexed: boolean;
  /** By column: the largest share of rows that hold one value, or NULL. Absent without statistics. */
  commonest: Record<string, number | null> | null;
}

export interface Sizes {
  tables: TableSize[];
  /** The relations whose names end as those of advised indexes do. */
  indexNames: { schema: string; name: string }[];
}

// As the planner does: the last known density times today's size, or else the size over a guess at a row's width.
const ROWS = `
  case when c.reltuples > 0 and c.relpages > 0
    then c.reltuples::float8 / c.relpages * pg_relation_size(c.oid) / current_setting('block_size')::int
    else greatest(pg_stat_get_live_tuples(c.oid), pg_relation_size(c.oid) / (
      select 28 + sum(case when attlen > 0 then attlen else 32 end) from pg_attribute
      where attrelid = c.oid and attnum > 0 and not attisdropped)) end`;

const COMMONEST = `
  select json_object_agg(s.attname, greatest(s.null_frac, s.most_common_freqs[1],
    1 / nullif(case when s.n_distinct < 0 then -s.n_distinct * c.reltuples else s.n_distinct end, 0)))
  from pg_stats s where (s.schemaname, s.tablename, s.inherited) = (n.nspname, c.relname, false)`;

const RELATIONS = 'pg_class c join pg_namespace n on n.oid = c.relnamespace';

/** Reading a table's size waits for an exclusive lock on it, such as a migration's. */
export function readSizes(select: Select, tables: readonly Table[]): Promise<Sizes> {
  return selectEach<{ tables: TableSize; indexNames: Sizes['indexNames'][number] }>(select, {
    tables: `
      select c.oid::int8 as id, round(${ROWS}) as rows, c.relpages > 0 or pg_relation_size(c.oid) = 0 as analyzed,
        c.oid in (select relid from pg_stat_progress_create_index
          where datname = current_database() and relid is not null) as "isBeingIndexed",
        (${COMMONEST}) as commonest
      from ${RELATIONS} where c.relkind in ('r', 'm') and c.oid = any(${idList(tables.map(({ id }) => id))})`,
    indexNames: `select n.nspname as schema, c.relname as name from ${RELATIONS} where c.relname ~ '_idx[0-9]*$'`,
  });
}
