import { createHash } from 'node:crypto';
import { quoteName } from '../../catalog/quote-name.js';
import { sentRows, sentValues } from './column-job.js';
import type { Change, ColumnJob } from './column-job.js';

// A dry run stores nothing, so no index can refuse its rows. Instead it finds the other rows that hold the same text,
// and has PostgreSQL work out each index's entries for the two as they would be once encrypted.

interface UniqueIndex {
  name: string;
  /** The columns that it reads. */
  columns: string[];
  /** As SQL, each with its collation. */
  keys: string[];
  predicate: string | null;
  nullsAreEqual: boolean;
  /** The partitions or heirs whose rows it holds. Null if it holds every row. */
  tableIds: string | null;
}

// The model's catalog describes one tenant's table, and not the indexes of partitions. These are of the very table.
const UNIQUE_INDEXES = `
  with recursive family(id) as (
    select $1::regclass::oid union select inhrelid from pg_inherits join family on inhparent = id
  )
  select * from (
    select c.relname as name, pg_get_expr(i.indpred, i.indrelid) as predicate,
      coalesce((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false) as "nullsAreEqual",
      array(select a.attname::text from pg_attribute a where a.attrelid = i.indrelid and (a.attnum = any(i.indkey) or
        a.attnum in (select refobjsubid from pg_depend where classid = 'pg_class'::regclass and objid = c.oid
          and refobjid = i.indrelid))) as columns,
      array(select format('(%s)', pg_get_indexdef(c.oid, k + 1, false))
          || coalesce(' collate ' || nullif(i.indcollation[k], 0)::regcollation::text, '')
        from generate_series(0, i.indnkeyatts - 1) as k order by k) as keys,
      case when i.indrelid <> $1::regclass or (t.relkind = 'r' and t.relhassubclass)
        then array(select relid::oid from pg_partition_tree(i.indrelid) union select i.indrelid)::text end as "tableIds"
    from pg_index i join family on id = i.indrelid join pg_class c on c.oid = i.indexrelid join pg_class t on t.oid = id
    where i.indisunique and i.indisready and (i.indrelid = $1::regclass or not c.relispartition)
    order by c.oid
  ) as found where $2 = any(columns)`;

/** The index's entry for a row with its fresh value. A row that a partial index leaves out has none. */
function entrySql({ column }: ColumnJob, index: UniqueIndex, row: string): string {
  const columns = index.columns.map(
    (name) =>
      `${name === column.name ? `u.fresh::${column.type.name}` : `${row}.${quoteName(name)}`} as ${quoteName(name)}`,
  );
  const keys = index.keys.map((sql, place) => `${sql} as k${place}`);
  const inTable = index.tableIds === null ? 'true' : `${row}.tableoid = any('${index.tableIds}'::oid[])`;
  return `lateral (select ${keys.join(', ')} from (select ${columns.join(', ')} where ${inTable}) as changed
    where ${index.predicate ?? 'true'})`;
}

/** Rows are stored in key order, so of two that both need encrypting, the later one is left. */
function duplicatesSql(job: ColumnJob, index: UniqueIndex): string {
  const own = quoteName(job.column.name);
  const keyOf = (row: string): string => job.key.map(({ name }) => `${row}.${quoteName(name)}`).join(', ');
  const equal = index.keys.map((_, n) => `a.k${n} ${index.nullsAreEqual ? 'is not distinct from' : '='} b.k${n}`);
  const { sent, isSent } = sentRows(job, ['twin', 'place']);
  return `select distinct u.place from ${job.table} t join ${sent} on ${isSent}
    join ${job.table} o on o.${own} = u.twin and (u.twin = u.fresh or (${keyOf('o')}) < (${keyOf('t')})),
    ${entrySql(job, index, 't')} as a, ${entrySql(job, index, 'o')} as b where ${equal.join(' and ')}`;
}

/** For each batch in turn, the changes that a unique index would refuse, each with the name of the index. */
export async function duplicateFinder(
  job: ColumnJob,
): Promise<(changes: readonly Change[]) => Promise<Map<Change, string>>> {
  const { client, table, column, cipher } = job;
  const indexes = cipher.lookup ? (await client.query<UniqueIndex>(UNIQUE_INDEXES, [table, column.name])).rows : [];
  // A value that was stored without "lookup" has a random form, which cannot be worked out from its text.
  const randomForms = new Map<string, string[]>();

  function formsOf({ fresh, stored }: Change): string[] {
    const text = cipher.decrypt(fresh);
    const forms = [text, ...cipher.formsOf(text)];
    const digest = createHash('sha256').update(fresh).digest('base64');
    const earlier = randomForms.get(digest) ?? [];
    if (!forms.includes(stored)) randomForms.set(digest, [...earlier, stored]);
    // A text may hold NUL once it is encrypted, but PostgreSQL takes no such parameter.
    return [...forms, ...earlier].filter((form) => !form.includes('\0'));
  }

  return async (changes) => {
    const duplicates = new Map<Change, string>();
    if (indexes.length === 0 || changes.length === 0) return duplicates;
    const pairs = changes.flatMap((change, place) => formsOf(change).map((twin) => ({ change, place, twin })));
    const values = [
      ...sentValues(
        job,
        pairs.map(({ change }) => change),
      ),
      pairs.map(({ twin }) => twin),
      pairs.map(({ place }) => place),
    ];
    const refusedBy = new Map<number, string>();
    for (const index of indexes.toReversed()) {
      const { rows } = await client.query<{ place: string }>(duplicatesSql(job, index), values);
      for (const { place } of rows) refusedBy.set(Number(place), index.name);
    }
    for (const [place, change] of changes.entries()) {
      const name = refusedBy.get(place);
      if (name !== undefined) duplicates.set(change, name);
    }
    return duplicates;
  };
}
