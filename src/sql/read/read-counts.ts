import type { Column, Entity, ValueKind } from '../../list/model.js';
import type { Condition } from '../../plan/condition.js';
import type { FacetPlan, SummaryPlan } from '../../plan/plan-summary.js';
import { refusal, violation } from '../../request/query-error.js';
import type { SummaryRow } from '../../request/types.js';
import { draftCount, draftEstimate, draftFacet, draftSummary } from '../write/draft-counts.js';
import type { Root } from '../write/root.js';
import { decoderFor, publicValue } from './decode.js';
import type { Decoder } from './decode.js';
import type { PageReader } from './page-reader.js';

export interface FacetCount {
  readonly value: unknown;
  readonly count: number;
  /** What a label is looked up by. */
  readonly column: Column;
}

function publicDecoder(kind: ValueKind, entity: Entity): Decoder {
  const decode = decoderFor(kind, 'text', entity);
  return (stored) => (stored === null ? null : publicValue(kind, decode(stored)));
}

export async function readCount(reader: PageReader, root: Root, where: Condition): Promise<number> {
  const [row] = await reader.run('count', draftCount(root, where));
  return Number(row?.[0] ?? 0);
}

export async function readEstimate(reader: PageReader, root: Root, where: Condition): Promise<number> {
  const [row] = await reader.run('estimate', draftEstimate(root, where));
  const [explained] = (row?.[0] ?? []) as { Plan: { 'Plan Rows': number } }[];
  return Math.min(Math.round(explained?.Plan['Plan Rows'] ?? 0), Number.MAX_SAFE_INTEGER);
}

export async function readFacet(reader: PageReader, root: Root, plan: FacetPlan): Promise<FacetCount[]> {
  const { column } = plan.path;
  const decode = publicDecoder(column, root.entity);
  const rows = await reader.run('facet', draftFacet(root, plan));
  return rows.map(([count, value]) => ({ value: decode(value), count: Number(count), column }));
}

export async function readSummary(
  reader: PageReader,
  root: Root,
  where: Condition,
  plan: SummaryPlan,
): Promise<SummaryRow[]> {
  const rows = await reader.run('summary', draftSummary(root, where, plan));
  if (rows.length > plan.limit) {
    const message = `The summary has more than ${plan.limit} rows. Raise "limit", or narrow it with conditions or "having".`;
    throw refusal(violation('result.size', ['summary', 'limit'], message));
  }
  const keys = plan.by.map(({ column }) => publicDecoder(column, root.entity));
  const values = plan.metrics.map(({ fn, result }) =>
    fn === 'COUNT_DISTINCT' ? Number : publicDecoder(result, root.entity),
  );
  return rows.map(([count, ...rest]) => ({
    count: Number(count),
    keys: keys.map((decode, index) => decode(rest[index])),
    values: values.map((decode, index) => decode(rest[keys.length + index])),
  }));
}
