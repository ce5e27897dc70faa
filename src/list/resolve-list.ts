import { checkKeys, checkRoles } from '../model/check-keys.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import { cipherOf } from '../model/encrypted-text.js';
import type { Entity, OrderKey, Path } from '../model/entity.js';
import { resolveOrder, resolveSortablePath } from '../model/order-keys.js';
import { resolveReadablePath } from '../model/resolve-path.js';
import { DEFAULT_LIMITS, DEFAULT_TIMEOUT_MS, MAX_PAGE_SIZE } from '../request/limits.js';
import type { ListLimits } from '../request/limits.js';
import { metricsFor } from '../request/operators.js';
import type { MetricFn } from '../request/operators.js';
import { listed, quoted } from '../request/suggest.js';
import type { QueryGroup } from '../request/types.js';
import type { ListOptions, NamedPath } from './list-options.js';
import { holdsPlainText, resolveWhitelist } from './resolve-whitelist.js';
import type { Whitelist } from './resolve-whitelist.js';

export interface MetricField {
  readonly path: Path;
  readonly fns: readonly MetricFn[];
}

export interface ResolvedList extends Whitelist {
  readonly name: string;
  readonly entity: Entity;
  readonly orders: ReadonlyMap<string, Path>;
  readonly defaultOrder: readonly OrderKey[];
  readonly keyword: readonly Path[];
  readonly facets: ReadonlyMap<string, Path>;
  readonly metrics: ReadonlyMap<string, MetricField>;
  readonly where?: QueryGroup;
  readonly rejectsEmpty: boolean;
  readonly limits: ListLimits;
  readonly timeoutMs: number;
  readonly roles?: readonly string[];
  readonly authenticated: boolean;
  readonly record?: string;
  readonly deleted?: 'only';
}

const LIST_KEYS: readonly (keyof ListOptions)[] = [
  'filters',
  'relations',
  'orders',
  'defaultOrder',
  'keyword',
  'facets',
  'metrics',
  'where',
  'emptyValues',
  'limits',
  'timeoutMs',
  'roles',
  'authenticated',
  'record',
  'writes',
  'deleted',
];
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function checkRange(value: number, least: number, most: number, report: Report): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  report([], `Expected a whole number from ${least} to ${most}, received ${JSON.stringify(value)}.`);
}

function resolveLimits(given: Partial<ListLimits>, report: Report): ListLimits {
  const limits = { ...DEFAULT_LIMITS };
  checkKeys(given, Object.keys(limits), report);
  for (const name of Object.keys(limits) as (keyof ListLimits)[]) {
    limits[name] = given[name] ?? limits[name];
    const [least, most] = name === 'size' ? [1, MAX_PAGE_SIZE] : [0, 1e9];
    checkRange(limits[name], least, most, within(report, name));
  }
  return limits;
}

function resolveNamedPaths(entity: Entity, items: readonly NamedPath[], report: Report): Map<string, Path> {
  const paths = new Map<string, Path>();
  items.forEach((item, index) => {
    const { name, path: text } = typeof item === 'string' ? { name: item, path: item } : item;
    const path = resolveSortablePath(entity, text, within(report, index));
    if (paths.has(name)) report([index], `${quoted(name)} is named twice.`);
    if (path) paths.set(name, path);
  });
  return paths;
}

function resolveKeyword(entity: Entity, texts: readonly string[], report: Report): Path[] {
  return texts.flatMap((text, index) => {
    const path = resolveReadablePath(entity, text, within(report, index));
    if (path && !holdsPlainText(path.column))
      report([index], `${quoted(text)} is not plain text, so it cannot be searched.`);
    return path ? [path] : [];
  });
}

function resolveMetrics(entity: Entity, metrics: ListOptions['metrics'], report: Report): Map<string, MetricField> {
  const resolved = new Map<string, MetricField>();
  for (const [name, given] of Object.entries(metrics ?? {})) {
    const { path: text, fns } = 'fns' in given ? given : { path: name, fns: given };
    const path = resolveSortablePath(entity, text, within(report, name));
    if (!path) continue;
    const fitting = metricsFor(path.column.customType ? 'ENUM' : path.column.type);
    for (const fn of fns.filter((fn) => !fitting.includes(fn))) {
      report([name], `${fn} does not fit ${quoted(text)}, which is ${path.column.type}. These do: ${listed(fitting)}.`);
    }
    resolved.set(name, { path, fns });
  }
  return resolved;
}

export function resolveList(name: string, entity: Entity, options: ListOptions, report: Report): ResolvedList {
  const { emptyValues = 'drop', timeoutMs = DEFAULT_TIMEOUT_MS, roles, where } = options;
  checkKeys(options, LIST_KEYS, report);
  checkRoles(roles, within(report, 'roles'));
  checkRange(timeoutMs, 1, LONGEST_TIMER_MS, within(report, 'timeoutMs'));
  if (!['drop', 'reject'].includes(emptyValues)) report(['emptyValues'], 'Expected "drop" or "reject".');
  if (entity.key.length === 0) {
    report([], `${entity.name} has no primary key, and paging needs one. Give it with defineType's "key".`);
  }
  if (entity.key.some(cipherOf)) report([], `The key of ${entity.name} is encrypted, so it cannot identify a row.`);
  const { record, deleted } = options;
  if (record !== undefined && !/^(?!__)[A-Za-z_]\w*$/.test(record))
    report(['record'], 'Expected a GraphQL name, such as "product".');
  if (!['only', undefined].includes(deleted)) report(['deleted'], 'Expected "only".');
  else if (deleted && !entity.softDelete)
    report(['deleted'], `${entity.name} has no "softDelete", so it has no deleted rows to list.`);
  const whitelist = resolveWhitelist(entity, options, report);
  const orders = resolveNamedPaths(entity, options.orders ?? [], within(report, 'orders'));
  return {
    ...whitelist,
    name,
    entity,
    orders,
    defaultOrder: resolveOrder(entity, options.defaultOrder ?? [], within(report, 'defaultOrder'), orders),
    keyword: resolveKeyword(entity, options.keyword ?? [], within(report, 'keyword')),
    facets: resolveNamedPaths(entity, options.facets ?? [], within(report, 'facets')),
    metrics: resolveMetrics(entity, options.metrics, within(report, 'metrics')),
    where,
    rejectsEmpty: emptyValues === 'reject',
    limits: resolveLimits(options.limits ?? {}, within(report, 'limits')),
    timeoutMs,
    record,
    deleted,
    roles,
    authenticated: Boolean(options.authenticated) || roles !== undefined,
  };
}

export function takesBuckets({ column: { columnType, customType } }: Path): boolean {
  return (columnType.fieldType === 'DATE' || columnType.fieldType === 'DATE_TIME') && !customType?.convertToJSValueSQL;
}
