import { purposeOf } from '../plan/cursor.js';
import type { CursorCodec, Position } from '../plan/cursor.js';
import type { PagePlan } from '../plan/plan-page.js';
import type { PageSelection } from '../plan/selection.js';
import { refusal, violation } from '../request/query-error.js';
import type { SummaryRow } from '../request/types.js';
import { recordsStatement } from '../sql/build/records-statement.js';
import type { PageLayout } from '../sql/build/records-statement.js';
import { decodeRecord } from '../sql/decode/decode-record.js';
import { isUnreadableParameter } from '../sql/run/faults.js';
import type { Row } from '../sql/run/session.js';
import { textOf } from '../values/text-of.js';
import { chooseCounting } from './choose-counting.js';
import { listRowsOf, rowsByPage } from './page-set.js';
import type { PageSet } from './page-set.js';
import { childrenOfPage, readRelated } from './read-children.js';
import type { Loaded } from './read-children.js';
import { readCounts, readEstimates, readFacets, readSummaries } from './read-counts.js';
import type { FacetCount } from './read-counts.js';
import { readRuleKeys } from './read-rule-keys.js';
import { jsonBytes } from './reply-size.js';

/** What a list's resolver returns. It holds what the request selected; the rest is left empty. */
export interface Page {
  /** Plain objects with the selected properties. */
  records: Record<string, unknown>[];
  current: number;
  size: number;
  hasNext: boolean;
  hasPrevious: boolean;
  startCursor: string | null;
  endCursor: string | null;
  total?: number;
  pages?: number;
  estimatedTotal?: number;
}

/** Where a page keeps its facets and summaries, by their key in the reply. */
export const GROUPS = Symbol('groups');

export interface ReadPage extends Page {
  [GROUPS]?: Map<string, FacetCount[] | SummaryRow[]>;
}

/** Sets all that a page's rows say about it, and leaves them in their order, without the one that looked ahead. */
function describeRows(
  page: Page,
  rows: Row[],
  plan: PagePlan,
  layout: PageLayout,
  seal: (position: Position) => string,
): void {
  const { seek, size, selection } = plan;
  const [first] = rows;
  if (layout.total !== undefined && (first || (!seek && plan.current === 1)))
    page.total = Number(first?.[layout.total] ?? 0);
  const hasMore = rows.length > size;
  if (hasMore) rows.pop();
  const isBackward = seek?.side === 'before';
  if (isBackward) rows.reverse();
  page.hasNext = isBackward || hasMore;
  page.hasPrevious = isBackward ? hasMore : seek !== undefined || plan.current > 1;

  for (const name of selection.cursors) {
    const row = rows.at(name === 'startCursor' ? 0 : -1);
    const position = row && layout.position.map((index) => (row[index] === null ? null : textOf(row[index])));
    if (position) page[name] = seal(position);
  }
}

/** Leaves only the page's own rows, which come first. */
function takeChildRows(rows: Row[], owner: number): Row[] {
  const first = rows.findIndex((row) => row[owner] !== null);
  return first < 0 ? [] : rows.splice(first);
}

async function readRows(set: PageSet, plan: PagePlan, cursors: CursorCodec, pages: readonly Page[]): Promise<void> {
  const { reader, owners } = set;
  const { seek, selection } = plan;
  const counting = owners && selection.total ? 'subquery' : chooseCounting(plan, reader.statisticsFor);
  const children = owners ? undefined : childrenOfPage(reader, selection.record);
  const statement = recordsStatement(listRowsOf(set), plan, counting, children);
  const { layout } = statement;
  let found: Row[][];
  try {
    found = await rowsByPage(set, 'records', statement);
  } catch (error) {
    if (plan.hasUncheckedKey && isUnreadableParameter(error))
      throw refusal(violation('value.convert', ['key'], 'PostgreSQL cannot read this key as a value of its type.'));
    // Other values were converted, but a cursor can outlive its column's type.
    if (!seek || !isUnreadableParameter(error)) throw error;
    throw refusal(
      violation('cursor.invalid', [seek.side], 'The cursor no longer fits this list. Start again without it.'),
    );
  }

  const childRows = layout.children ? takeChildRows(found[0] ?? [], layout.children.owner) : [];
  const seal = (position: Position): string =>
    cursors.seal(purposeOf(plan.list.name, plan.order, reader.access.caller?.tenant), position);
  const loaded: Loaded[] = [];
  pages.forEach((page, index) => {
    const [rows = [], weight = 1] = [found[index], owners?.[index]?.weight];
    describeRows(page, rows, plan, layout, seal);
    for (const row of rows) {
      const record = decodeRecord(layout.record, row, reader.entityManager);
      page.records.push(record);
      loaded.push({ row, record, weight });
    }
  });
  const asRead = seek?.side === 'before' ? loaded.toReversed() : loaded;
  const fetched = children &&
    layout.children && { relation: children.relation, layout: layout.children, rows: childRows, owners: asRead };
  await readRelated(reader, loaded, layout.record, selection.record, selection.copies, fetched);
}

function keepGroups(pages: readonly ReadPage[], key: string, groups: (FacetCount[] | SummaryRow[])[]): void {
  pages.forEach((page, index) => (page[GROUPS] ??= new Map()).set(key, groups[index] ?? []));
}

/** What a page adds to the reply besides its records. */
function pageBytes(page: ReadPage, shown: NonNullable<PageSelection['shown']>): number {
  let bytes =
    shown.page.nameBytes + shown.page.copies * ((page.startCursor?.length ?? 0) + (page.endCursor?.length ?? 0));
  for (const [key, { nameBytes, copies }] of shown.groups) {
    for (const group of page[GROUPS]?.get(key) ?? [])
      bytes += nameBytes + copies * jsonBytes('keys' in group ? [group.keys, group.values] : group.value);
  }
  return bytes;
}

/** Runs the statements that a plan needs, one after another, so that one request holds one connection at most. */
export async function readPages(set: PageSet, plan: PagePlan, cursors: CursorCodec): Promise<ReadPage[]> {
  const { current, size, selection, where } = plan;
  const pages = (set.owners ?? [undefined]).map((): ReadPage => ({
    records: [],
    current,
    size,
    hasNext: false,
    hasPrevious: false,
    startCursor: null,
    endCursor: null,
  }));
  if (plan.list.entity.policy.read && !set.rows.via) await readRuleKeys(set.reader, plan);
  if (selection.rows) await readRows(set, plan, cursors, pages);
  if (selection.total) {
    const counts = pages.some(({ total }) => total === undefined) ? await readCounts(set, where) : [];
    pages.forEach((page, index) => (page.pages = Math.ceil((page.total ??= counts[index] ?? 0) / size)));
  }
  if (selection.estimate) {
    const estimates = await readEstimates(set, where);
    pages.forEach((page, index) => (page.estimatedTotal = estimates[index]));
  }
  for (const [key, facet] of plan.facets) keepGroups(pages, key, await readFacets(set, facet));
  for (const [key, summary] of plan.summaries) keepGroups(pages, key, await readSummaries(set, where, summary));
  const { shown } = selection;
  if (shown)
    pages.forEach((page, index) => set.reader.size.show((set.owners?.[index]?.weight ?? 1) * pageBytes(page, shown)));
  return pages;
}
