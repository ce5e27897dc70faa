import type { Column, Path } from '../model/entity.js';
import { declaredNullsFirst } from '../model/order-keys.js';
import { isLabelTable } from '../model/type-options.js';
import type { Caller } from '../model/type-options.js';
import { mayFollow, mayUse, usableNames, usableOps } from '../model/visibility.js';
import type { ListChoice, ListField, ListInfo, ListRelation } from '../request/capabilities.js';
import { takesBuckets } from './resolve-list.js';
import type { ResolvedList } from './resolve-list.js';
import type { Filter, Whitelist } from './resolve-whitelist.js';

export function fixedLabel(labels: Readonly<Record<string, string>>, name: string): string | null {
  return Object.hasOwn(labels, name) ? (labels[name] ?? null) : null;
}

export const LABELLED = Symbol('labelled');

/** On the description of a field whose choices a dictionary completes, once a client selects them. */
export interface Labelled {
  readonly [LABELLED]?: Column;
}

export function labelledBy(column: Column): Labelled {
  return isLabelTable(column.rules.labels) ? { [LABELLED]: column } : {};
}

export function choicesOf(
  { rules: { labels }, converter: own, item }: Column,
  converter = own ?? item?.converter,
): ListChoice[] | null {
  const labelFor = (name: string): string | null =>
    typeof labels === 'object' && !isLabelTable(labels) ? fixedLabel(labels, name) : null;
  return converter?.choices?.map((name) => ({ name, label: labelFor(name) })) ?? null;
}

function describeFilter(name: string, filter: Filter, caller: Caller | undefined): ListField {
  const { type, ignoreCase, autoLike, path, convert } = filter;
  const { columnType, item, customType } = path.column;
  const container = (customType ? undefined : columnType.container) ?? null;
  const itemType = container && item ? (convert?.type ?? item.type) : null;
  return {
    name,
    path: path.text,
    type,
    ops: usableOps(filter, caller),
    choices: choicesOf(path.column, convert),
    ...(convert ? {} : labelledBy(path.column)),
    ignoreCase,
    autoLike,
    container,
    itemType,
  };
}

function describeWhitelist(whitelist: Whitelist, caller: Caller | undefined): Omit<ListRelation, 'name'> {
  return {
    fields: [...whitelist.filters]
      .map(([name, filter]) => describeFilter(name, filter, caller))
      .filter((field) => field.ops.length > 0),
    relations: [...whitelist.relations]
      .filter(([, relation]) => mayFollow(relation.route, caller))
      .map(([name, relation]) => ({ name, ...describeWhitelist(relation, caller) })),
  };
}

export function orderNameOf(list: ResolvedList, path: Path): string | undefined {
  return [...list.orders].find(([, order]) => order.id === path.id)?.[0];
}

/** Of several filters on a path, the one that is named after it, or else the first. */
export function filterNameOf(list: ResolvedList, path: Path, caller: Caller | undefined): string | undefined {
  const names = [...list.filters]
    .filter(([, filter]) => filter.path.id === path.id && usableOps(filter, caller).length > 0)
    .map(([name]) => name);
  return names.includes(path.text) ? path.text : names[0];
}

/** A list's whitelist, less what this caller may not use. */
export function describeList(list: ResolvedList, caller: Caller | undefined): Omit<ListInfo, 'recordType' | 'columns'> {
  const isUsable = (path: Path): boolean => mayUse(path, caller);
  return {
    ...describeWhitelist(list, caller),
    name: list.name,
    orders: usableNames(list.orders, isUsable),
    defaultOrder: list.defaultOrder
      .filter(({ path }) => isUsable(path))
      .map((key) => ({
        column: orderNameOf(list, key.path) ?? key.path.text,
        direction: key.descending ? 'DESC' : 'ASC',
        nulls: declaredNullsFirst(key) ? 'FIRST' : 'LAST',
      })),
    keyword: list.keyword.filter(isUsable).map((path) => path.text),
    facets: usableNames(list.facets, isUsable),
    buckets: usableNames(list.facets, (path) => isUsable(path) && takesBuckets(path)),
    metrics: [...list.metrics].filter(([, { path }]) => isUsable(path)).map(([field, { fns }]) => ({ field, fns })),
    limits: list.limits,
  };
}
