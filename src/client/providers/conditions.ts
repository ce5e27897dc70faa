import type { ListField, ListRelation } from '../../request/capabilities.js';
import { OPERATORS, mayTakePattern } from '../../request/operators.js';
import type { FilterOp } from '../../request/operators.js';
import type { QueryLogic } from '../../request/types.js';
import { complement, groupOf } from '../groups.js';
import type { Part } from '../groups.js';
import { columnOf, containing, filterOf, filtersOn } from '../list-names.js';
import type { List } from './catalog.js';
import { partsOf, requireKey } from './ids.js';
import { refusal } from './provider-error.js';
import type { Session } from './session.js';
import { isBlank, jsonValue, plainValue } from './values.js';

/** A part of a query; true or false where every row or none passes; undefined for an input left empty. */
export type Test = Part | boolean | undefined;

export interface Comparison {
  op: FilterOp;
  value?: unknown;
  ignoreCase?: boolean;
}

type Scope = Pick<ListRelation, 'fields'> & Partial<Pick<List, 'columns' | 'relations'>>;

/** A filter, and the relation groups that lead to it. */
interface Way {
  via: string[];
  field: ListField;
}

const ON_ITEMS: Partial<Record<FilterOp, FilterOp>> = { EQ: 'HAS', LIKE: 'HAS', IN: 'HAS_ANY' };

const isEmpty = (value: unknown): boolean => value == null || isBlank(value);

export function joined(logic: QueryLogic, tests: readonly Test[]): Test {
  const decisive = logic === 'OR';
  if (tests.includes(decisive)) return decisive;
  const parts = tests.filter((test) => typeof test === 'object');
  if (parts.length === 0) return tests.includes(!decisive) ? !decisive : undefined;
  return parts.length === 1 ? parts[0] : groupOf(logic, parts);
}

export function negated(test: Test): Test {
  return typeof test === 'object' ? complement(test) : test === undefined ? undefined : !test;
}

/** The filters that a name stands for, the best first: those on the column of that name, or else the one so named. */
function waysTo(scope: Scope, name: string): Way[] {
  const fields = filtersOn(scope, name);
  const named = scope.fields.find((field) => field.name === name);
  if (named && !fields.includes(named) && !(columnOf(scope, name) && fields.length > 0))
    return [{ via: [], field: named }];
  const inGroups = (scope.relations ?? [])
    .filter((relation) => name.startsWith(`${relation.name}.`))
    .flatMap((relation) =>
      waysTo(relation, name.slice(relation.name.length + 1)).map((way) => ({
        ...way,
        via: [relation.name, ...way.via],
      })),
    );
  return [...fields.map((field) => ({ via: [], field })), ...inGroups];
}

/** A relation's own name stands for its key, as in a record. A foreign key and its target stand for each other. */
function nameIn({ list, shape }: Session, name: string): string {
  if (name === 'id' && list.key.length === 1) return list.key.join();
  const key = filterOf(list, name) ? undefined : list.related.find((each) => each.name === name)?.key;
  const own = key?.length === 1 ? `${name}.${key.join()}` : shape.listName(name);
  const pairs = list.related.flatMap(({ name: relation, many, from, to }) =>
    !many && from.length === 1 && to.length === 1 ? [[from.join(), `${relation}.${to.join()}`]] : [],
  );
  const equals = pairs.filter((pair) => pair.includes(own)).flat();
  return [own, ...equals].find((each) => filtersOn(list, each).length > 0) ?? own;
}

export function fieldNamed(session: Session, name: string): ListField | undefined {
  return waysTo(session.list, nameIn(session, name))[0]?.field;
}

/** An id or a reference means the field itself, so a filter that only has its name would find the wrong records. */
export function requireOwnFilter(session: Session, name: string): void {
  const { list } = session;
  const field = nameIn(session, name);
  if (columnOf(list, field) && !filterOn(list, field) && list.fields.some((each) => each.name === field))
    throw refusal(
      'NOT_OFFERED',
      `${list.name} needs a filter on "${field}". The one of that name is on another field.`,
    );
}

/** A comparison on a record's field. What the list does not allow is sent all the same, for the server to explain. */
export function compare(session: Session, name: string, comparison: Comparison): Test {
  const { list } = session;
  if (name === 'id' && list.key.length !== 1) return compareIds(list, comparison);
  const listName = nameIn(session, name);
  if (name === 'id') requireOwnFilter(session, name);
  // As on a path through children, a negative operator means that no child passes the positive one.
  const { test: kind, negates } = OPERATORS[comparison.op];
  const positive = kind === 'null' ? undefined : negates;
  const inGroup = positive ?? comparison.op;
  const ways = waysTo(list, listName);
  const { via = [], field } =
    ways.find((way) => way.field.ops.includes(way.via.length > 0 ? inGroup : comparison.op)) ?? ways[0] ?? {};
  const isNegative = via.length > 0 && positive !== undefined;
  const test = compareField(field?.name ?? listName, field, isNegative ? { ...comparison, op: positive } : comparison);
  const inside = via.reduceRight<Test>(
    (inner, relation) => (typeof inner === 'object' ? { relation, ...groupOf('AND', [inner]) } : inner),
    test,
  );
  return isNegative ? negated(inside) : inside;
}

function compareIds(list: List, { op, value }: Comparison): Test {
  const key = requireKey(list);
  const { test, negates } = OPERATORS[op];
  if (test !== 'equal' && test !== 'in')
    throw refusal('BAD_REQUEST', `An id of ${list.name} has several parts, so ${op} cannot compare it. Name a part.`);
  if (isEmpty(value)) return undefined;
  const tests = [value].flat().map((id) => {
    const parts = partsOf(key, id);
    if (!parts || parts.some(isEmpty)) return false;
    return joined(
      'AND',
      key.map((name, index) => equalTo(list, name, [parts[index]])),
    );
  });
  const some = anyOf(list, tests);
  return negates ? negated(some) : some;
}

/** OR, in groups within groups where there are more members than one group may have. */
export function anyOf(list: List, tests: readonly Test[]): Test {
  const most = Math.max(2, Math.min(list.limits.groups, list.limits.filters));
  if (tests.length <= most) return joined('OR', [false, ...tests]);
  return anyOf(
    list,
    chunksOf(tests, most).map((chunk) => joined('OR', chunk)),
  );
}

export function filterOn(list: List, column: string): ListField | undefined {
  return filtersOn(list, column)[0];
}

export function equalTo(list: List, name: string, values: readonly unknown[]): Test {
  const field = filterOn(list, name);
  if (!field)
    throw refusal('NOT_OFFERED', `${list.name} cannot find rows by id. It needs a "record", or a filter on "${name}".`);
  const comparison =
    values.length === 1 ? { op: 'EQ' as const, value: values[0] } : { op: 'IN' as const, value: values };
  return compareField(field.name, field, { ...comparison, ...(field.ignoreCase && { ignoreCase: false }) });
}

export function chunksOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

function compareField(name: string, field: ListField | undefined, { op, value, ignoreCase }: Comparison): Test {
  const again = (other: FilterOp, operand?: unknown): Test =>
    compareField(name, field, { op: other, value: operand, ignoreCase });
  const allows = (other: FilterOp): boolean => field?.ops.includes(other) ?? false;
  const { test, takes, negates } = OPERATORS[op];

  if (takes === 'nothing') return { field: name, op };
  if (value === null && test === 'equal') return again(negates ? 'IS_NOT_NULL' : 'IS_NULL');
  if (value == null || (value === '' && test !== 'equal')) return undefined;
  if (field && isBlank(value) && field.type !== 'TEXT') return undefined;

  const onItems = field?.container === 'ARRAY' && ON_ITEMS[negates ?? op];
  if (onItems) {
    const has = again(Array.isArray(value) && onItems === 'HAS' ? 'HAS_ALL' : onItems, value);
    return negates ? negated(has) : has;
  }
  if (op === 'LIKE' && !allows(op) && allows('CONTAINS')) return again('CONTAINS', value);
  if (op === 'EQ' && !allows(op) && allows('IN')) return again('IN', [value]);

  if (takes === 'list') {
    const items: unknown[] = [value].flat();
    if (items.length === 0) return op === 'NOT_IN' || op === 'HAS_ALL';
    if (items.includes(null) && test === 'in') {
      const others = again(
        op,
        items.filter((item) => item !== null),
      );
      return negates ? joined('AND', [others, again('IS_NOT_NULL')]) : joined('OR', [others, again('IS_NULL')]);
    }
    if (op === 'IN' && !allows(op) && allows('EQ'))
      return joined(
        'OR',
        items.map((item) => again('EQ', item)),
      );
    if (!Array.isArray(value)) return again(op, items);
  }
  if (test === 'between') {
    if (!Array.isArray(value) || value.length > 2)
      throw refusal('BAD_REQUEST', `A range on ${JSON.stringify(name)} must be a list of its two ends.`);
    const [from, to] = value as unknown[];
    if (isEmpty(to)) return isEmpty(from) ? undefined : again(negates ? 'LT' : 'GE', from);
    if (isEmpty(from)) return again(negates ? 'GT' : 'LE', to);
  }
  const operand = mayTakePattern(op) ? containing(field, value) : value;
  return {
    field: name,
    op,
    value:
      field?.container === 'JSON' && op === 'CONTAINS'
        ? jsonValue(operand)
        : plainValue(operand, field?.itemType ?? field?.type),
    ...(ignoreCase !== undefined && { ignoreCase }),
  };
}
