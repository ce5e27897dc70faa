import type { Column, Entity, OrderKey } from '../model/entity.js';
import { nullsComeFirst } from '../model/order-keys.js';
import type { Condition } from '../plan/condition.js';
import type { IndexUse } from './advice.js';

/** How a statement looks for rows. `prefix` is `LIKE 'a%'`; `contains` is any other LIKE, and every ILIKE. */
export type Search = 'equal' | 'null' | 'range' | 'order' | 'prefix' | 'contains';

/** A column as a statement writes it: alone, in `lower()`, or cast to text. */
export interface Term {
  readonly column: string;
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

export function termOf(column: string, form: Term['form'] = 'plain'): Term {
  return { column, form, descending: false, nullsFirst: false };
}

export function isStored(column: Column): boolean {
  return !column.property.formula && !column.expression;
}

/** Undefined where no index can serve the search. It mirrors what `predicateSql` writes. */
export function searchedTerm(column: Column, search: Search, ignoreCase: boolean): Term | undefined {
  if (!isStored(column) || column.type === 'BOOLEAN' || column.type === 'OTHER') return undefined;
  if (search === 'prefix' || search === 'contains') {
    // These have LIKE operators of their own, which belong to no trigram or pattern operator class.
    if (['citext', 'name'].includes(column.columnType.name)) return undefined;
    return termOf(column.fieldName, column.columnType.isPadded ? 'text' : 'plain');
  }
  if (search === 'null' && !column.nullable) return undefined;
  return termOf(column.fieldName, ignoreCase && (search === 'equal' || search === 'range') ? 'lower' : 'plain');
}

/** The start of an order that the table's own columns make up. PostgreSQL sorts the ties that this leaves. */
export function orderedTerms(order: readonly OrderKey[]): Term[] {
  const end = order.findIndex(({ path }) => path.relations.length > 0 || !isStored(path.column));
  return order.slice(0, end < 0 ? undefined : end).map((key) => ({
    ...termOf(key.path.column.fieldName),
    descending: key.descending,
    nullsFirst: nullsComeFirst(key),
  }));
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
