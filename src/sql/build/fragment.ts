import type { Column, Entity, Relation } from '../../model/entity.js';
import type { ResolvedRule } from '../../model/resolved-rule.js';
import type { Rows } from '../../policy/row-sets.js';

/** Rows of an entity. The statement never names a table: `sources.ts` fills these in, under the caller's access. */
export interface SourceFragment extends Rows {
  readonly kind: 'source';
  /** The relations that lead here from the rows that the statement starts with. */
  readonly route?: readonly Relation[];
  /** In place of the table: the one row at this alias, which the statement is changing. */
  readonly rowAt?: string;
  /** They are read in order until a page is full, so the plan depends on how many the caller can read. */
  readonly isPaged?: boolean;
  /** Only the source that applies access rules reads rows without them. */
  readonly unguarded?: boolean;
}

/** Whether a rule holds, for the caller, on the row at `alias`. */
export interface RuleFragment extends Pick<Rows, 'entity' | 'cascade'> {
  readonly kind: 'rule';
  readonly rule: ResolvedRule;
  readonly alias: string;
}

export type Fragment =
  | string
  | SourceFragment
  | RuleFragment
  /** A database function that an action names. Without a schema of its own, it is in the entity's. */
  | { readonly kind: 'function'; readonly entity: Entity; readonly name: string }
  | { readonly kind: 'parameter'; readonly index: number }
  /** Evaluated for each statement, as MikroORM does: a formula may depend on the request. */
  | { readonly kind: 'formula'; readonly column: Column; readonly alias: string }
  /** SQL from an author's code. It may hold values, so logs leave it out. */
  | { readonly kind: 'authored'; readonly sql: string }
  /** The table that a write changes or locks. Which rows it may touch, it still learns from a source. */
  | { readonly kind: 'table'; readonly entity: Entity; readonly isAudit?: boolean }
  /** The oid of the entity's own table, which tells its rows from those of its heirs. */
  | { readonly kind: 'tableId'; readonly entity: Entity }
  /** The keys of the rows that the author's own QueryBuilder finds. */
  | { readonly kind: 'chosenKeys' };

/** SQL with no value, table or caller in it, so that one copy serves every request of its shape. */
export type Fragments = readonly Fragment[];
