import type { Decoder } from '../column-types/column-type.js';
import type { Column, Entity, ValueKind } from '../model/entity.js';
import type { Condition } from '../plan/condition.js';
import type { FacetPlan, SummaryPlan } from '../plan/plan-summary.js';
import { refusal, violation } from '../request/query-error.js';
import type { SummaryRow } from '../request/types.js';
import { countStatement, estimateStatement, facetStatement, summaryStatement } from '../sql/build/count-statements.js';
import type { ListRows } from '../sql/build/list-rows.js';
import { publicValue, readingOf } from '../sql/decode/decode-value.js';
import type { PageReader } from './page-reader.js';

export interface FacetCount {
  readonly value: unknown;
  readonly count: number;
  /** What a label is looked up by. */
  readonly column: Column;
}

function publicDecoder(kind: ValueKind, entity: Entity): Decoder {
  const { decode } = readingOf(kind, 'text', entity);
  return (stored) => (stored === null ? null : publicValue(kind, decode(stored)));
}

export async function readCount(reader: PageReader, listRows: ListRows, where: Condition): Promise<number> {
  const [row] = await reader.run('count', countStatement(listRows, where));
  return Number(row?.[0] ?? 0);
}

export async function readEstimate(reader: PageReader, listRows: ListRows, where: Condition): Promise<number> {
  const [row] = await reader.run('estimate', estimateStatement(listRows, where));
  const [explained] = (row?.[0] ?? []) as { Plan: { 'Plan Rows': number } }[];
  return Math.min(Math.round(explained?.Plan['Plan Rows'] ?? 0), Number.MAX_SAFE_INTEGER);
}

export async function readFacet(reader: PageReader, listRows: ListRows, plan: FacetPlan): Promise<FacetCount[]> {
  const { column } = plan.path;
  const decode = publicDecoder(column, listRows.entity);
  const rows = await reader.run('facet', facetStatement(listRows, plan));
  return rows.map(([count, value]) => ({ value: decode(value), count: Number(count), column }));
}

export async function readSummary(
  reader: PageReader,
  listRows: ListRows,
  where: Condition,
  plan: SummaryPlan,
): Promise<SummaryRow[]> {
  const rows = await reader.run('summary', summaryStatement(listRows, where, plan));
  if (rows.length > plan.limit) {
    const message = `The summary has more than ${plan.limit} rows. Raise "limit", or narrow it with conditions or "having".`;
    throw refusal(violation('result.size', ['summary', 'limit'], message));
  }
  const keys = plan.by.map(({ column }) => publicDecoder(column, listRows.entity));
  const values = plan.metrics.map(({ fn, result }) =>
    fn === 'COUNT_DISTINCT' ? Number : publicDecoder(result, listRows.entity),
  );
  return rows.map(([count, ...rest]) => ({
    count: Number(count),
    keys: keys.map((decode, index) => decode(rest[index])),
    values: values.map((decode, index) => decode(rest[keys.length + index])),
  }));
}
