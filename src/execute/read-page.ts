import { purposeOf } from '../plan/cursor.js';
import type { CursorCodec } from '../plan/cursor.js';
import type { PagePlan } from '../plan/plan-page.js';
import { refusal, violation } from '../request/query-error.js';
import type { SummaryRow } from '../request/types.js';
import type { ListRows } from '../sql/build/list-rows.js';
import { recordsStatement } from '../sql/build/records-statement.js';
import { decodeRecord } from '../sql/decode/decode-record.js';
import { isUnreadableParameter } from '../sql/run/faults.js';
import type { Row } from '../sql/run/session.js';
import { textOf } from '../values/text-of.js';
import { chooseCounting } from './choose-counting.js';
import type { PageReader } from './page-reader.js';
import { readRelated } from './read-children.js';
import { readCount, readEstimate, readFacet, readSummary } from './read-counts.js';
import type { FacetCount } from './read-counts.js';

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

async function readRows(
  reader: PageReader,
  listRows: ListRows,
  plan: PagePlan,
  cursors: CursorCodec,
  page: Page,
): Promise<void> {
  const { seek, size, selection } = plan;
  const statement = recordsStatement(listRows, plan, chooseCounting(plan, reader.statisticsFor));
  const { layout } = statement;
  let rows: Row[];
  try {
    rows = await reader.run('records', statement);
  } catch (error) {
    // Other values were converted, but a cursor can outlive its column's type.
    if (!seek || !isUnreadableParameter(error)) throw error;
    throw refusal(
      violation('cursor.invalid', [seek.side], 'The cursor no longer fits this list. Start again without it.'),
    );
  }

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
    if (position) page[name] = cursors.seal(purposeOf(plan.list.name, plan.order), position);
  }

  const loaded = rows.map((row) => ({
    row,
    record: decodeRecord(layout.record, row, reader.entityManager),
    weight: 1,
  }));
  page.records = loaded.map(({ record }) => record);
  await readRelated(reader, loaded, layout.record, selection.record, selection.copies);
}

/** Runs the statements that a plan needs, one after another, so that one request holds one connection at most. */
export async function readPage(
  reader: PageReader,
  listRows: ListRows,
  plan: PagePlan,
  cursors: CursorCodec,
): Promise<ReadPage> {
  const { current, size, selection, where } = plan;
  const page: ReadPage = {
    records: [],
    current,
    size,
    hasNext: false,
    hasPrevious: false,
    startCursor: null,
    endCursor: null,
  };
  if (selection.rows) await readRows(reader, listRows, plan, cursors, page);
  if (selection.total) {
    page.total ??= await readCount(reader, listRows, where);
    page.pages = Math.ceil(page.total / size);
  }
  if (selection.estimate) page.estimatedTotal = await readEstimate(reader, listRows, where);
  for (const [key, facet] of plan.facets)
    (page[GROUPS] ??= new Map()).set(key, await readFacet(reader, listRows, facet));
  for (const [key, summary] of plan.summaries)
    (page[GROUPS] ??= new Map()).set(key, await readSummary(reader, listRows, where, summary));
  return page;
}
