import type { Pool } from 'pg';

export interface ColumnStatistics {
  readonly tableRows: number;
  /** The share of rows that hold an average value, and the most common one. */
  readonly usualShare: number;
  readonly greatestShare: number;
  /** The first column of each index that has this one; empty text for an expression. */
  readonly indexLeaders: readonly string[];
  readonly leadsIndex: boolean;
}

interface TableStatistics {
  /** It has policies, or is a view, which may hide some. Its rows may then depend on the role and on settings. */
  readonly mayDependOnSession: boolean;
  readonly columns: ReadonlyMap<string, ColumnStatistics>;
}

type StatisticsRow = ColumnStatistics & { name: string | null; mayDependOnSession: boolean };

const FRESH_FOR_MS = 60_000;

// PostgreSQL shows no statistics for a view, or to a role under row-level security.
const STATISTICS_SQL = `/* querygate statistics */
select c.relrowsecurity or c.relkind = 'v' as "mayDependOnSession",
  a.attname as name, c.reltuples as "tableRows", spread.share as "usualShare",
  greatest(spread.share, s.most_common_freqs[1]) as "greatestShare",
  array(
    select coalesce(leader.attname::text, '')
    from pg_index left join pg_attribute leader on (leader.attrelid, leader.attnum) = (indrelid, indkey[0])
    where indrelid = c.oid and a.attnum = any (indkey)
  ) as "indexLeaders",
  exists (select from pg_index where indrelid = c.oid and indkey[0] = a.attnum and indisvalid and indpred is null) as "leadsIndex"
from pg_class c
join pg_namespace n on n.oid = c.relnamespace
left join pg_stats s on (s.schemaname, s.tablename, s.inherited) = (n.nspname, c.relname, c.relhassubclass)
left join pg_attribute a on (a.attrelid, a.attname) = (c.oid, s.attname),
lateral (select 1 / greatest(1, s.n_distinct, -s.n_distinct * c.reltuples) as share) as spread
where c.oid = to_regclass($1)`;

interface Reading {
  statistics?: TableStatistics;
  readAt: number;
}

const known = new WeakMap<Pool, Map<string, Reading>>();

export function knownStatisticsOf(pool: Pool, table: string): TableStatistics | undefined {
  return known.get(pool)?.get(table)?.statistics;
}

function tableFrom(rows: StatisticsRow[]): TableStatistics | undefined {
  const columns = new Map(rows.flatMap((row) => (row.name === null ? [] : [[row.name, row] as const])));
  return rows[0] && { mayDependOnSession: rows[0].mayDependOnSession, columns };
}

/** What is known now. A table is read in the background, so that no request waits for it. */
export function statisticsOf(pool: Pool, table: string): TableStatistics | undefined {
  let tables = known.get(pool);
  if (!tables) known.set(pool, (tables = new Map<string, Reading>()));
  const entry = tables.get(table) ?? { readAt: -Infinity };
  if (Date.now() - entry.readAt > FRESH_FOR_MS) {
    entry.readAt = Date.now();
    tables.set(table, entry);
    pool.query<StatisticsRow>(STATISTICS_SQL, [table]).then(
      ({ rows }) => (entry.statistics = tableFrom(rows)),
      () => (entry.statistics = undefined),
    );
  }
  return entry.statistics;
}
