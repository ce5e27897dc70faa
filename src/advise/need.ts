import { columnOf } from '../catalog/catalog.js';
import { searchOperator } from '../column-types/search-operator.js';
import type { Column, Entity, OrderKey, Path } from '../model/entity.js';
import { nullsComeFirst } from '../model/order-keys.js';
import { resolvePath } from '../model/resolve-path.js';
import type { Condition } from '../plan/condition.js';
import type { FilterOp, SearchOp } from '../request/operators.js';
import type { IndexUse } from './advice.js';
import { isStored, jsonPartOf, jsonbOf, searchedExpression } from './expressions.js';
import type { Expression } from './expressions.js';

/**
 * How a statement looks for rows. `prefix` is `LIKE 'a%'`; `contains` is any other LIKE, and every ILIKE; `inside` is
 * an operator that looks inside a value.
 */
export type Search = 'equal' | 'null' | 'range' | 'order' | 'prefix' | 'contains' | 'inside';

/** A column as a statement writes it: alone, in `lower()`, or cast to text. */
export interface Term {
  /** Its name, or the id of `expression`. */
  readonly column: string;
  readonly expression?: Expression;
  /** For a search `inside`: PostgreSQL's operator, and the kind of index that has it. */
  readonly inside?: { readonly operator: string; readonly kind: 'gin' | 'gist' };
  /** In an order: a link that has one value for each page, so that it comes first, in either direction. */
  readonly isLink?: boolean;
  /** querygate writes its values, and they fit a b-tree whatever the column would take. */
  readonly isShort?: boolean;
  readonly form: 'plain' | 'lower' | 'text';
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** What holds for every row that a statement reads: the column has this value, as text, or is NULL. */
export interface Fact {
  readonly column: string;
  readonly value: string | null;
}

export interface Need {
  readonly entity: Entity;
  readonly search: Search;
  /** For `equal`, their order does not matter. */
  readonly terms: readonly Term[];
  readonly facts: readonly Fact[];
  /** Columns that a scope compares for every caller. */
  readonly scoped: readonly string[];
  readonly use: IndexUse;
}

/** Negative operators are absent: they keep most rows, so no index helps them. */
const SEARCHES: Partial<Record<FilterOp, Search>> = {
  EQ: 'equal',
  IN: 'equal',
  GT: 'range',
  GE: 'range',
  LT: 'range',
  LE: 'range',
  BETWEEN: 'range',
  IS_NULL: 'null',
  LIKE_RIGHT: 'prefix',
  LIKE_LEFT: 'contains',
  LIKE: 'contains',
};

export function searchFor(op: FilterOp, ignoreCase: boolean): Search | undefined {
  return SEARCHES[op] === 'prefix' && ignoreCase ? 'contains' : SEARCHES[op];
}

export function claimScopes(entity: Entity): { path: Path; claim: string; isForAll: boolean }[] {
  return entity.scope.flatMap((scope) => {
    if (!('path' in scope)) return [];
    const path = resolvePath(entity, scope.path, () => undefined);
    return path ? [{ path, claim: scope.claim, isForAll: !scope.exceptRoles?.length }] : [];
  });
}

export function scopedColumns(entity: Entity): string[] {
  return claimScopes(entity)
    .filter(({ path, isForAll }) => isForAll && path.relations.length === 0 && isStored(path.column))
    .map(({ path }) => path.column.fieldName);
}

export function termOf(column: string, form: Term['form'] = 'plain'): Term {
  return { column, form, descending: false, nullsFirst: false };
}

function termFor(column: Column, expression = jsonPartOf(column)): Term | undefined {
  if (expression) return { ...termOf(expression.id), expression };
  return isStored(column) ? termOf(column.fieldName) : undefined;
}

/** It mirrors what `searchSql` writes. */
export function insideTerm(column: Column, op: SearchOp, language: string | undefined): Term | undefined {
  const term = termFor(column, searchedExpression(column, language));
  const kind = column.columnType.container === 'RANGE' || column.type === 'NETWORK' ? 'gist' : 'gin';
  return term && { ...term, inside: { operator: searchOperator(column.columnType, op), kind } };
}

/** Undefined where no index can serve the search. It mirrors what `predicateSql` writes. */
export function searchedTerm(column: Column, search: Search, ignoreCase: boolean): Term | undefined {
  const term = termFor(column);
  if (!term || column.type === 'BOOLEAN' || column.type === 'OTHER') return undefined;
  if (search === 'prefix' || search === 'contains') {
    // These have LIKE operators of their own, which belong to no trigram or pattern operator class.
    if (['citext', 'name'].includes(column.columnType.name)) return undefined;
    return { ...term, form: column.columnType.isPadded ? 'text' : 'plain' };
  }
  if (search === 'null' && !column.nullable) return undefined;
  return { ...term, form: ignoreCase && (search === 'equal' || search === 'range') ? 'lower' : 'plain' };
}

/** The start of an order that the table's own columns make up. PostgreSQL sorts the ties that this leaves. */
export function orderedTerms(order: readonly OrderKey[]): Term[] {
  const terms: Term[] = [];
  for (const key of order) {
    const term = key.path.relations.length === 0 && termFor(key.path.column);
    if (!term) break;
    terms.push({ ...term, descending: key.descending, nullsFirst: nullsComeFirst(key) });
  }
  return terms;
}

/** On the entity's audit table. It mirrors what `historySql` writes. A record's key is in a b-tree already. */
export function historyNeed(entity: Entity): Need {
  const isJson = entity.auditTable && columnOf(entity.auditTable, 'key')?.type.name === 'json';
  const expression = isJson ? jsonbOf('key') : undefined;
  const key = { ...termOf(expression?.id ?? 'key'), expression };
  const terms = [termOf('type'), key].map((term) => ({ ...term, isShort: true }));
  return { entity, search: 'equal', terms, facts: [], scoped: [], use: { kind: 'history', owner: entity.name } };
}

export function factsOf(condition: Condition): Fact[] {
  if (condition.kind === 'and') return condition.parts.flatMap(factsOf);
  if (condition.kind !== 'predicate' || condition.negated || condition.ignoreCase) return [];
  const { operand, comparison, values } = condition;
  if (!('column' in operand) || operand.relations.length > 0 || !isStored(operand.column)) return [];
  const column = operand.column.fieldName;
  if (comparison === 'null') return [{ column, value: null }];
  return comparison === '=' ? [{ column, value: String(values[0]) }] : [];
}
