import type { ListInfo, ListRequest } from '../../../src/client/index.js';
import { bucketLabel, CALENDAR_UNITS } from '../api/buckets.js';
import type { CalendarUnit } from '../api/buckets.js';
import { block } from '../api/selection.js';
import type { Operation } from '../api/send.js';
import { textOf } from '../api/text-of.js';
import type { View } from '../shell/view.js';

export interface SummaryRow {
  keys: unknown[];
  count: number;
  values: unknown[];
}

export interface Grouping {
  /** As `by` names it: a facet, and perhaps a unit after a dot. */
  name: string;
  facet: string;
  unit: CalendarUnit | undefined;
}

export interface SummaryRequest {
  by: Grouping[];
  /** Each is `<field>.<FN>`. */
  metrics: readonly string[];
  /** It holds `by` and `metrics`, so that the rows of one summary are never shown as another's. */
  alias: string;
}

export const metricNames = ({ metrics }: ListInfo): string[] =>
  metrics.flatMap(({ field, fns }) => fns.map((fn) => `${field}.${fn}`));

function groupingOf(name: string): Grouping {
  const unit = CALENDAR_UNITS.find((each) => name.endsWith(`.${each}`));
  return { name, unit, facet: unit ? name.slice(0, -unit.length - 1) : name };
}

export function summaryOf(list: ListInfo, view: View): SummaryRequest {
  const by = view.by ?? (list.buckets?.length ? [`${list.buckets[0]}.MONTH`] : list.facets.slice(0, 1));
  const metrics = view.metrics ?? metricNames(list).slice(0, 1);
  const alias = ['by', ...by, 'with', ...metrics].join('_').replace(/\W/g, '_');
  return { by: by.map(groupingOf), metrics, alias };
}

export function summaryOperation(list: ListInfo, summary: SummaryRequest, { query, timeZone }: ListRequest): Operation {
  const call = `${summary.alias}: summary(by: $by, metrics: $metrics, limit: ${list.limits.summarySize})`;
  const head = 'query Summary($request: BasePageRequest, $by: [String!], $metrics: [Metric!])';
  const metrics = summary.metrics.map((name) => ({ field: name.replace(/\.\w*$/, ''), fn: name.split('.').at(-1) }));
  return {
    query: block(head, block(`${list.name}(request: $request)`, block(call, ['keys count values']))).join('\n'),
    variables: { request: { query, timeZone }, by: summary.by.map(({ name }) => name), metrics },
  };
}

export function keyLabel({ fields }: ListInfo, { facet, unit }: Grouping, key: unknown): string {
  const text = key === '' ? '(empty text)' : textOf(key);
  if (unit) return bucketLabel(text, unit);
  const choices = key === null ? undefined : fields.find(({ name }) => name === facet)?.choices;
  return choices?.find(({ name }) => name === text)?.label ?? text;
}
