import { takesBuckets } from '../list/resolve-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Path, ValueKind } from '../model/entity.js';
import { storedKind } from '../model/value-kind.js';
import { mayUse, usableNames } from '../model/visibility.js';
import { DEFAULT_FACET_LIMIT, DEFAULT_SUMMARY_LIMIT } from '../request/limits.js';
import { CALENDAR_UNITS, operatorsFor } from '../request/operators.js';
import type { CalendarUnit, MetricFn } from '../request/operators.js';
import type { InputPath } from '../request/reasons.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import type { FacetRequest, FilterCondition, Metric, SummaryRequest } from '../request/types.js';
import { atMost, refuse } from './checker.js';
import type { Checker } from './checker.js';
import { combine } from './condition.js';
import type { Aggregate, Condition } from './condition.js';
import { allowsOp } from './plan-group.js';
import { planPredicate } from './plan-predicate.js';
import { whereOf } from './plan-query.js';
import type { Clauses } from './plan-query.js';

/** What rows are grouped by: a value, or the part of the calendar that it falls in. */
export interface Grouping {
  readonly path: Path;
  readonly bucket?: { readonly unit: CalendarUnit; readonly timeZone: string };
}

export interface FacetPlan {
  readonly by: Grouping;
  readonly where: Condition;
  readonly limit: number;
}

export interface SummaryPlan {
  readonly by: readonly Grouping[];
  readonly metrics: readonly Aggregate[];
  readonly having: Condition;
  readonly limit: number;
}

const COUNT: Aggregate = { id: 'count', result: storedKind('int8') };
const DECIMAL = storedKind('numeric');

function aggregateOf(path: Path, fn: MetricFn): Aggregate {
  const result = fn === 'COUNT_DISTINCT' ? COUNT.result : fn === 'SUM' || fn === 'AVG' ? DECIMAL : path.column;
  return { id: `${fn}(${path.id})`, fn, path, result };
}

function planLimit(checker: Checker, given: number | null | undefined, usual: number, at: InputPath): number {
  const most = checker.limits.summarySize;
  // The schema fills in the usual limit, which a list with a lower one must not then refuse.
  const limit = (given ?? usual) === usual ? Math.min(usual, most) : Number(given);
  if (!(limit >= 1 && limit <= most))
    refuse(checker, 'summary.size', at, `"limit" must be from 1 to ${most}, not ${limit}.`);
  return limit;
}

function planGrouping(checker: Checker, list: ResolvedList, name: string, at: InputPath): Grouping | undefined {
  const isUsable = (path: Path | undefined): path is Path => path !== undefined && mayUse(path, checker.caller);
  const path = list.facets.get(name);
  if (isUsable(path)) return { path };
  const dot = name.lastIndexOf('.');
  const dated = dot < 0 ? undefined : list.facets.get(name.slice(0, dot));
  const isDated = isUsable(dated) && takesBuckets(dated);
  const unit = CALENDAR_UNITS.find((each) => each === name.slice(dot + 1).toUpperCase());
  if (isDated && unit) return { path: dated, bucket: { unit, timeZone: checker.timeZone } };
  const names = isDated
    ? CALENDAR_UNITS.map((each) => `${name.slice(0, dot)}.${each}`)
    : usableNames(list.facets, isUsable);
  refuse(checker, 'facet.unknown', at, `Cannot count by ${quoted(name)}. ${alternatives(name, names)}`, name);
  return undefined;
}

/** How the keys of a grouping come back. */
export function kindOfGrouping({ path, bucket }: Grouping): ValueKind {
  return bucket ? storedKind(bucket.unit === 'HOUR' ? 'timestamptz' : 'date') : path.column;
}

export function planFacet(
  checker: Checker,
  list: ResolvedList,
  clauses: Clauses,
  request: FacetRequest,
): FacetPlan | undefined {
  const by = planGrouping(checker, list, request.field, ['facet', 'field']);
  const limit = planLimit(checker, request.limit, DEFAULT_FACET_LIMIT, ['facet', 'limit']);
  const others = clauses.filter((clause) => clause.field !== request.field && clause.path?.id !== by?.path.id);
  return by && { by, where: whereOf(others), limit };
}

function planMetric(checker: Checker, list: ResolvedList, { field, fn }: Metric, at: InputPath): Aggregate | undefined {
  const metric = list.metrics.get(field);
  if (!metric || !mayUse(metric.path, checker.caller)) {
    const names = usableNames(list.metrics, ({ path }) => mayUse(path, checker.caller));
    refuse(
      checker,
      'metric.unknown',
      [...at, 'field'],
      `Cannot aggregate ${quoted(field)}. ${alternatives(field, names)}`,
      field,
    );
  } else if (!metric.fns.includes(fn)) {
    refuse(
      checker,
      'metric.unknown',
      [...at, 'fn'],
      `${quoted(field)} does not allow ${fn}. Allowed: ${listed(metric.fns)}.`,
      fn,
    );
  } else {
    return aggregateOf(metric.path, fn);
  }
  return undefined;
}

function planHaving(
  checker: Checker,
  list: ResolvedList,
  condition: FilterCondition,
  at: InputPath,
): Condition | undefined {
  const aggregates = new Map([['count', COUNT]]);
  for (const [name, { path, fns }] of list.metrics) {
    if (mayUse(path, checker.caller)) for (const fn of fns) aggregates.set(`${name}.${fn}`, aggregateOf(path, fn));
  }
  const name = condition.field;
  const operand = aggregates.get(name.replace(/\.\w+$/, (fn) => fn.toUpperCase()));
  if (!operand) {
    const message = `"having" cannot predicate ${quoted(name)}. ${alternatives(name, [...aggregates.keys()])}`;
    refuse(checker, 'metric.unknown', [...at, 'field'], message, name);
    return undefined;
  }
  const { type } = operand.result;
  if (!allowsOp(checker, condition, operatorsFor(type), at)) return undefined;
  return planPredicate(
    checker,
    condition,
    { operand, type, autoLike: true, ignoreCase: false, platform: list.entity.platform },
    at,
  );
}

export function planSummary(checker: Checker, list: ResolvedList, request: SummaryRequest): SummaryPlan {
  const { summaryBy, summaryMetrics, summaryHaving } = list.limits;
  function each<Item, Planned>(
    name: string,
    items: readonly Item[] | null | undefined,
    most: number,
    plan: (checker: Checker, list: ResolvedList, item: Item, at: InputPath) => Planned | undefined,
  ): Planned[] {
    return atMost(checker, items, most, 'summary.size', ['summary', name])
      .map((item, index) => plan(checker, list, item, ['summary', name, index]))
      .filter((planned) => planned !== undefined);
  }
  return {
    by: each('by', request.by, summaryBy, planGrouping),
    metrics: each('metrics', request.metrics, summaryMetrics, planMetric),
    having: combine('and', each('having', request.having, summaryHaving, planHaving)),
    limit: planLimit(checker, request.limit, DEFAULT_SUMMARY_LIMIT, ['summary', 'limit']),
  };
}
