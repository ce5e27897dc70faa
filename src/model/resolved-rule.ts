import type { FilterOp } from '../request/operators.js';
import type { Report } from './definition-error.js';
import type { Column, Entity, Relation } from './entity.js';
import type { PolicyOptions } from './rule.js';

/** A rule whose paths and names have been looked up. `true` is `all` of no parts, and `false` is `any` of none. */
export type ResolvedRule = { readonly message?: string } & (
  | { readonly kind: 'all' | 'any'; readonly parts: readonly ResolvedRule[] }
  | { readonly kind: 'not'; readonly part: ResolvedRule }
  | { readonly kind: 'roles'; readonly roles: readonly string[] }
  | FieldRule
  /** Some row at the end of the route meets `where`. `isFieldPath` if it was written as one condition on a path. */
  | {
      readonly kind: 'some';
      readonly route: readonly Relation[];
      readonly where: ResolvedRule;
      readonly isFieldPath?: boolean;
    }
  /** The row, or one that `up` leads to in any number of steps, meets `where`. */
  | { readonly kind: 'tree'; readonly up: Relation; readonly where: ResolvedRule }
  | {
      readonly kind: 'can';
      readonly action: 'read' | 'update' | 'delete';
      readonly route: readonly Relation[];
      readonly report: Report;
    }
  /** The row is not soft-deleted. */
  | { readonly kind: 'live'; readonly entity: Entity }
  /** The row meets a list's `where`. */
  | { readonly kind: 'listed'; readonly list: object }
);

/** A condition on a column of the row itself. */
export interface FieldRule {
  readonly kind: 'field';
  readonly column: Column;
  readonly op: FilterOp;
  readonly value?: unknown;
  readonly claim?: string;
  readonly ignoreCase?: boolean;
  readonly report: Report;
}

/** A type's rules. `write` has been put in the place of those that it stands for. */
export interface TypeRules extends Partial<Record<Exclude<keyof PolicyOptions, 'write'>, ResolvedRule>> {
  /** By property name. */
  readonly visible: Map<string, ResolvedRule>;
  readonly named: Map<string, ResolvedRule>;
}
