import { mayTakePattern } from '../../request/operators.js';
import type { ListField, ListRelation } from '../../request/capabilities.js';
import { columnOf, containing, filterOf } from '../list-names.js';
import type { ListDescription } from '../list-names.js';
import { browserTimeZone } from '../time-zone.js';
import type { Condition, Group, ListRequest, ListShape } from '../typed-request.js';
import { untranslatable } from './shared.js';
import type { AdapterOptions } from './shared.js';

type Scope = { fields: readonly ListField[]; relations?: readonly ListRelation[] };

const DATE_OR_TIME = /^\s*(\d{4}[-/]\d\d?[-/]\d|\d\d?:\d\d)/;

/** An adapter's last step: the request in the list's own names, if the list is known, and with its time zone. */
export function finish<List extends ListShape>(request: ListRequest, options: AdapterOptions): ListRequest<List> {
  const { filters, group } = request.query ?? {};
  const { list, timeZone = hasDates({ filters, groups: group && [group] }) ? browserTimeZone() : null } = options;
  return { ...(list ? fitted(request, list) : request), ...(timeZone && { timeZone }) } as ListRequest<List>;
}

function hasDates({ filters = [], groups = [] }: Group): boolean {
  const isDate = (value: unknown): boolean => typeof value === 'string' && DATE_OR_TIME.test(value);
  return filters.some(({ value }) => [value].flat().some(isDate)) || groups.some(hasDates);
}

const allowed = (names: readonly string[]): string => `The list allows: ${names.join(', ') || 'none'}.`;

function fitted({ orders, query, ...paging }: ListRequest, list: ListDescription): ListRequest {
  const fittedOrders = orders?.map((order) => {
    const column = list.orders.includes(order.column) ? order.column : columnOf(list, order.column)?.order;
    if (!column) throw untranslatable('an order', order.column, allowed(list.orders));
    return { ...order, column };
  });
  const fittedQuery = query && {
    ...query,
    ...(query.filters && { filters: query.filters.map((condition) => fittedCondition(condition, list)) }),
    ...(query.group && { group: fittedGroup(query.group, list) }),
  };
  return { ...paging, ...(fittedOrders && { orders: fittedOrders }), ...(fittedQuery && { query: fittedQuery }) };
}

function fittedGroup(group: Group, outer: Scope): Group {
  const { relations = [] } = outer;
  const scope = group.relation === undefined ? outer : relations.find(({ name }) => name === group.relation);
  if (!scope) throw untranslatable('a match', group.relation, allowed(relations.map(({ name }) => name)));
  return {
    ...group,
    ...(group.filters && { filters: group.filters.map((condition) => fittedCondition(condition, scope)) }),
    ...(group.groups && { groups: group.groups.map((member) => fittedGroup(member, scope)) }),
  };
}

function fittedCondition(condition: Condition, scope: Scope): Condition {
  const { op, value } = condition;
  const field = filterOf(scope, condition.field);
  if (!field) throw untranslatable('a filter', condition.field, allowed(scope.fields.map(({ name }) => name)));
  if (!field.ops.includes(op)) throw untranslatable(`a filter that needs ${op}`, condition.field, allowed(field.ops));
  return { ...condition, field: field.name, ...(mayTakePattern(op) && { value: containing(field, value) }) };
}
