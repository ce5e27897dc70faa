import type { Decoder } from '../column-types/column-type.js';
import type { Column, Entity, ValueKind } from '../model/entity.js';
import type { Condition } from '../plan/condition.js';
import type { StatementKind } from '../plan/events.js';
import { kindOfGrouping } from '../plan/plan-summary.js';
import type { FacetPlan, Grouping, SummaryPlan } from '../plan/plan-summary.js';
import { MAX_PAGE_SIZE } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import type { SummaryRow } from '../request/types.js';
import { needsZone } from '../sql/build/bucket-sql.js';
import { countStatement, estimateStatement, facetStatement, summaryStatement } from '../sql/build/count-statements.js';
import { estimatesStatement } from '../sql/build/for-each-owner.js';
import type { Statement } from '../sql/build/statement.js';
import { publicValue, readingOf } from '../sql/decode/decode-value.js';
import { sqlStateOf } from '../sql/run/faults.js';
import type { Row } from '../sql/run/session.js';
import { listRowsOf, rowsByPage, spendOnGroups } from './page-set.js';
import type { PageSet } from './page-set.js';

export interface FacetCount {
  readonly value: unknown;
  readonly count: number;
  /** What a label is looked up by. A calendar bucket has none. */
  readonly column?: Column;
}

function publicDecoder(kind: ValueKind, entity: Entity): Decoder {
  const { decode } = readingOf(kind, 'text', entity);
  return (stored) => (stored === null ? null : publicValue(kind, decode(stored)));
}

interface PlanNode {
  'Plan Rows': number;
  Plans?: PlanNode[];
}

export async function readCounts(set: PageSet, where: Condition): Promise<number[]> {
  const pages = await rowsByPage(set, 'count', countStatement(listRowsOf(set), where));
  return pages.map(([row]) => Number(row?.[0] ?? 0));
}

export async function readEstimates(set: PageSet, where: Condition): Promise<number[]> {
  // The planner's estimate would count the entries of earlier rows with the same key.
  if (set.rows.entity.history) return readCounts(set, where);
  const rows = listRowsOf(set);
  const { via, owners } = rows;
  if (owners && owners.keys.length > MAX_PAGE_SIZE) {
    throw refusal(
      violation(
        'result.size',
        [],
        `"estimatedTotal" can be selected under at most ${MAX_PAGE_SIZE} records. Use "total".`,
      ),
    );
  }
  const [row] = await set.reader.run(
    'estimate',
    via && owners ? estimatesStatement(rows, via, owners, where) : estimateStatement(rows, where),
  );
  const [explained] = (row?.[0] ?? []) as { Plan: PlanNode }[];
  const nodes = (owners ? explained?.Plan.Plans : undefined) ?? [explained?.Plan];
  return nodes.map((node) => Math.min(Math.round(node?.['Plan Rows'] ?? 0), Number.MAX_SAFE_INTEGER));
}

async function readGroups(
  set: PageSet,
  kind: StatementKind,
  statement: Statement,
  by: readonly Grouping[],
): Promise<Row[][]> {
  const pages = await rowsByPage(set, kind, statement).catch((error: unknown) => {
    // Its time zone database may be older than this one.
    const isUnknownZone =
      by.some(needsZone) &&
      sqlStateOf(error) === '22023' &&
      /zone|timestamp/.test((error as { routine?: string }).routine ?? '');
    throw isUnknownZone
      ? refusal(violation('value.convert', ['timeZone'], 'The database does not know this time zone.', 'timeZone'))
      : error;
  });
  spendOnGroups(set, pages);
  return pages;
}

export async function readFacets(set: PageSet, plan: FacetPlan): Promise<FacetCount[][]> {
  const column = plan.by.bucket ? undefined : plan.by.path.column;
  const decode = publicDecoder(kindOfGrouping(plan.by), set.rows.entity);
  const pages = await readGroups(set, 'facet', facetStatement(listRowsOf(set), plan), [plan.by]);
  return pages.map((rows) => rows.map(([count, value]) => ({ value: decode(value), count: Number(count), column })));
}

export async function readSummaries(set: PageSet, where: Condition, plan: SummaryPlan): Promise<SummaryRow[][]> {
  const { entity } = set.rows;
  const pages = await readGroups(set, 'summary', summaryStatement(listRowsOf(set), where, plan), plan.by);
  if (pages.some((rows) => rows.length > plan.limit)) {
    const message = `The summary has more than ${plan.limit} rows. Raise "limit", or narrow it with conditions or "having".`;
    throw refusal(violation('result.size', ['summary', 'limit'], message));
  }
  const keys = plan.by.map((grouping) => publicDecoder(kindOfGrouping(grouping), entity));
  const values = plan.metrics.map(({ fn, result }) =>
    fn === 'COUNT_DISTINCT' ? Number : publicDecoder(result, entity),
  );
  return pages.map((rows) =>
    rows.map(([count, ...rest]) => ({
      count: Number(count),
      keys: keys.map((decode, index) => decode(rest[index])),
      values: values.map((decode, index) => decode(rest[keys.length + index])),
    })),
  );
}
