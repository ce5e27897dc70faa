import type { EntityManager } from '@mikro-orm/postgresql';
import { LRUCache } from 'lru-cache/raw';
import { shapeOf } from '../../plan/condition.js';
import type { Condition, KeyPredicate, Predicate } from '../../plan/condition.js';
import type { Fragments } from './fragment.js';
import { SqlBuilder } from './sql-builder.js';
import { valueUsesOf } from './value-uses.js';
import type { ValueUse } from './value-uses.js';

/** Cached fragments with one request's values. `layout` says how to read its rows. */
export interface Statement<Layout = undefined> {
  readonly fragments: Fragments;
  readonly layout: Layout;
  readonly uses: readonly ValueUse[];
  readonly dependsOnSettings: boolean;
  readonly hasOnePlan: boolean;
  readonly values: readonly unknown[];
  /** The text that it was last filled to. The same string again saves joining and hashing it. */
  readonly last: { pieces: readonly string[]; sql: string };
}

export interface StatementSpec<Layout> {
  /** With the shapes of `conditions`, this must decide all that `build` does. */
  readonly shape: string;
  /** Its shape is unlikely to come again, so it must not push others out of the cache. */
  readonly isOneOff?: boolean;
  readonly conditions: readonly Condition[];
  /** Whether the best plan also depends on `extras`, as it does on an offset. */
  readonly dependsOnExtras?: boolean;
  /** Whether one plan suits it, whatever its values and the size of its tables. */
  hasOnePlan?(): boolean;
  /** Values for `extraParameter`. */
  readonly extras?: readonly unknown[];
  build(builder: SqlBuilder): { sql: string; layout: Layout };
}

const statements = new LRUCache<string, Omit<Statement<unknown>, 'values'>>({
  max: 1000,
  maxSize: 100_000,
  sizeCalculation: ({ fragments }) => fragments.length,
});

/** A cached statement keeps its entities, and so its whole schema, in memory. */
export function forgetStatements(): void {
  statements.clear();
}

/** Writes each shape once. */
export function buildStatement<Layout>(em: EntityManager, spec: StatementSpec<Layout>): Statement<Layout> {
  const predicates: (Predicate | KeyPredicate)[] = [];
  let key = spec.shape;
  for (const condition of spec.conditions) key += `|${shapeOf(condition, predicates)}`;

  let built = spec.isOneOff ? undefined : statements.get(key);
  if (!built) {
    // Parameters are found by predicate, and the shape cannot tell one predicate met twice from two alike.
    if (new Set(predicates).size < predicates.length) throw new Error('A statement holds the same predicate twice.');
    const builder = new SqlBuilder(em, predicates);
    const { sql, layout } = spec.build(builder);
    const uses = spec.conditions.flatMap((condition) => valueUsesOf(condition));
    if (spec.dependsOnExtras) uses.push({ isEquality: false, isRequired: false });
    const [fragments, hasOnePlan] = [builder.finish(sql), spec.hasOnePlan?.() ?? false];
    const { dependsOnSettings } = builder;
    built = { fragments, layout, uses, dependsOnSettings, hasOnePlan, last: { pieces: [], sql: '' } };
    if (!spec.isOneOff) statements.set(key, built);
  }
  const values: unknown[] = [];
  for (const predicate of predicates) values.push(...predicate.values);
  for (const extra of spec.extras ?? []) values.push(extra);
  const { fragments, layout, uses, dependsOnSettings, hasOnePlan, last } = built;
  return { fragments, layout: layout as Layout, uses, dependsOnSettings, hasOnePlan, last, values };
}
