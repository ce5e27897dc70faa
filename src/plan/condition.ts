import type { Column, Path, Relation, ValueKind } from '../model/entity.js';
import type { MetricFn } from '../request/operators.js';

/** `count(*)` has neither function nor path. */
export interface Aggregate {
  readonly id: string;
  readonly fn?: MetricFn;
  readonly path?: Path;
  readonly result: ValueKind;
}

export type Operand = Path | Aggregate;

export type Comparison =
  '=' | '>' | '>=' | '<' | '<=' | 'like' | 'between' | 'in' | 'inSpans' | 'null' | InnerComparison;

/** The comparisons that look inside a value. Those with spans are for whole days among an array's date-times. */
export type InnerComparison =
  'hasAny' | 'hasAll' | 'hasAnySpan' | 'hasAllSpans' | 'contains' | 'containsRange' | 'overlaps' | 'matches';

/** Each item of `values` becomes one bound parameter. */
export interface Predicate {
  readonly kind: 'predicate';
  readonly operand: Operand;
  readonly comparison: Comparison;
  /** As in SQL: NULL passes neither a predicate nor its negation. */
  readonly negated: boolean;
  readonly ignoreCase: boolean;
  readonly language?: string;
  readonly values: readonly unknown[];
}

/** Compares columns, as a row, with stored values that the database itself gave. */
export interface KeyPredicate {
  readonly kind: 'key';
  readonly paths: readonly Path[];
  readonly comparison: '=' | '>' | '<' | 'in';
  readonly values: readonly unknown[];
}

/** Which of a type's rows a statement sees. `policy/row-sets.ts` says what each means. */
export type RowSet =
  'readable' | 'deleted' | 'liveOrDeleted' | 'inScope' | 'inScopeOrDeleted' | 'everyonesLive' | 'all';

/** How a subquery of a rule is best run. It never changes which rows pass. */
interface Approach {
  /** Few rows meet `where`, so their keys are found first, once for the statement. */
  readonly isFew?: boolean;
  /** They may be few or not, as the projects of a person's teams are. Only reading them tells. */
  readonly mayBeFew?: boolean;
  /** Set where no index will look those keys up: they only test rows that were found otherwise, perhaps in a loop. */
  readonly tests?: 'inOneScan' | 'inLoop';
}

/** Some related row meets `where`. */
export interface RelatedCondition extends Approach {
  readonly kind: 'exists';
  readonly relation: Relation;
  readonly where: Condition;
  /** Set in a rule, which sees more than the caller can read. */
  readonly rowSet?: RowSet;
}

/** The row, or one that `up` leads to in any number of steps, meets `where`. */
export interface TreeCondition extends Approach {
  readonly kind: 'tree';
  readonly up: Relation;
  readonly where: Condition;
}

export type Subquery = RelatedCondition | TreeCondition;

export type Condition =
  | Predicate
  | KeyPredicate
  /** With no parts, `and` is true and `or` is false. */
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  /** The exact complement: it holds where `part` is false or NULL. */
  | { readonly kind: 'not'; readonly part: Condition }
  | RelatedCondition
  | TreeCondition
  /** Compares a date or a date-time with the time of the transaction. */
  | { readonly kind: 'now'; readonly column: Column; readonly symbol: '=' | '<>' | '>' | '>=' | '<' | '<=' };

export const ALWAYS: Condition = { kind: 'and', parts: [] };
export const NEVER: Condition = { kind: 'or', parts: [] };

export function combine(kind: 'and' | 'or', conditions: readonly Condition[]): Condition {
  const neutral = kind === 'and' ? ALWAYS : NEVER;
  const parts = conditions.filter((part) => part !== neutral);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export function not(part: Condition): Condition {
  return { kind: 'not', part };
}

/** Some row at the end of `route` meets `where`. */
export function exists(route: readonly Relation[], where: Condition): Condition {
  return route.reduceRight<Condition>((inner, relation) => ({ kind: 'exists', relation, where: inner }), where);
}

export function nullPredicate(operand: Operand, negated: boolean): Predicate {
  return { kind: 'predicate', operand, comparison: 'null', negated, ignoreCase: false, values: [] };
}

/** Every relation that a condition follows. */
export function relationsIn(condition: Condition): Relation[] {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return condition.parts.flatMap(relationsIn);
    case 'not':
      return relationsIn(condition.part);
    case 'exists':
      return [condition.relation, ...relationsIn(condition.where)];
    case 'tree':
      return [condition.up, ...relationsIn(condition.where)];
    case 'predicate':
      return 'column' in condition.operand ? [...condition.operand.relations] : [];
    default:
      return [];
  }
}

export function kindOf(operand: Operand): ValueKind {
  return 'column' in operand ? operand.column : operand.result;
}

function approachOf({ isFew, tests }: Approach): string {
  return isFew ? `*${tests ?? ''}` : '';
}

/** Text that is equal for conditions that differ only in their values. It collects the predicates that hold those. */
export function shapeOf(condition: Condition, predicates: (Predicate | KeyPredicate)[]): string {
  switch (condition.kind) {
    case 'predicate': {
      const { operand, comparison, negated, ignoreCase, language = '' } = condition;
      predicates.push(condition);
      return `${operand.id}${negated ? '!' : ' '}${comparison}${ignoreCase ? '~' : ''}${language}`;
    }
    case 'key':
      predicates.push(condition);
      return `key(${condition.paths.map(({ id }) => id).join()})${condition.comparison}`;
    case 'not':
      return `not(${shapeOf(condition.part, predicates)})`;
    case 'exists':
      return `exists${condition.relation.id}${condition.rowSet ?? ''}${approachOf(condition)}(${shapeOf(condition.where, predicates)})`;
    case 'tree':
      return `tree${condition.up.id}${approachOf(condition)}(${shapeOf(condition.where, predicates)})`;
    case 'now':
      return `${condition.column.id}${condition.symbol}now`;
    default:
      return `${condition.kind}(${condition.parts.map((part) => shapeOf(part, predicates)).join()})`;
  }
}
