import type { StatementKind } from '../plan/events.js';
import { MAX_RECORDS } from '../request/limits.js';
import type { ListRows } from '../sql/build/list-rows.js';
import type { Statement } from '../sql/build/statement.js';
import type { Row } from '../sql/run/session.js';
import type { PageReader } from './page-reader.js';
import { tooManyRecords } from './read-children.js';

/** The pages that one plan is read for: that of a list, or one for each owner of children. */
export interface PageSet {
  readonly reader: PageReader;
  readonly rows: Omit<ListRows, 'owners'>;
  /** With no relation to them, there is one, which stands for all. `weight` is how often the reply shows the owner. */
  readonly owners?: readonly { readonly key: readonly unknown[]; readonly weight: number }[];
}

export function listRowsOf({ reader, rows, owners }: PageSet): ListRows {
  // Each page has one row that only tells whether another follows.
  const limit = MAX_RECORDS - reader.reply.records + (owners?.length ?? 0) + 1;
  return owners && rows.via ? { ...rows, owners: { keys: owners.map(({ key }) => key), limit } } : rows;
}

/** Runs a statement from `statementOver`, and gives each page its rows. */
export async function rowsByPage(set: PageSet, kind: StatementKind, statement: Statement<unknown>): Promise<Row[][]> {
  const { reader, owners } = set;
  const limit = listRowsOf(set).owners?.limit ?? Infinity;
  const rows = await reader.run(kind, statement);
  if (!owners || !set.rows.via) return [rows];
  if (rows.length >= limit) throw tooManyRecords();
  const pages = owners.map((): Row[] => []);
  for (const row of rows) pages[Number(row.at(-1)) - 1]?.push(row);
  return pages;
}

/** Under many owners, the rows of facets and summaries add up as records do. */
export function spendOnGroups({ reader, owners }: PageSet, pages: readonly (readonly Row[])[]): void {
  const count = owners?.reduce((sum, { weight }, index) => sum + weight * (pages[index]?.length ?? 0), 0) ?? 0;
  if ((reader.reply.records += count) > MAX_RECORDS) throw tooManyRecords();
}
