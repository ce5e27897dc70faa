import type { EntityManager } from '@mikro-orm/postgresql';
import { LRUCache } from 'lru-cache/raw';
import { shapeOf } from '../../plan/condition.js';
import type { Condition, KeyTest, Test } from '../../plan/condition.js';
import { valueUsesOf } from './sensitivity.js';
import type { ValueUse } from './sensitivity.js';
import type { Template } from './template.js';
import { Writer } from './writer.js';

/** A cached template with one request's values. `layout` says how to read its rows. */
export interface Draft<Layout = undefined> {
  readonly template: Template;
  readonly layout: Layout;
  readonly uses: readonly ValueUse[];
  readonly values: readonly unknown[];
}

export interface Recipe<Layout> {
  /** With the shapes of `conditions`, this must decide all that `write` does. */
  readonly shape: string;
  readonly conditions: readonly Condition[];
  /** Whether the best plan also depends on `extras`, as it does on an offset. */
  readonly dependsOnExtras?: boolean;
  /** Values for `extraParameter`. */
  readonly extras?: readonly unknown[];
  write(writer: Writer): { sql: string; layout: Layout };
}

const templates = new LRUCache<string, Omit<Draft<unknown>, 'values'>>({
  max: 1000,
  maxSize: 100_000,
  sizeCalculation: ({ template }) => template.length,
});

/** Writes each shape once. */
export function draft<Layout>(em: EntityManager, recipe: Recipe<Layout>): Draft<Layout> {
  const tests: (Test | KeyTest)[] = [];
  let key = recipe.shape;
  for (const condition of recipe.conditions) key += `|${shapeOf(condition, tests)}`;

  let written = templates.get(key);
  if (!written) {
    // Parameters are found by test, and the shape cannot tell one test met twice from two alike.
    if (new Set(tests).size < tests.length) throw new Error('A statement holds the same test twice.');
    const writer = new Writer(em, tests);
    const { sql, layout } = recipe.write(writer);
    const uses = recipe.conditions.flatMap((condition) => valueUsesOf(condition));
    if (recipe.dependsOnExtras) uses.push({ isEquality: false, isRequired: false });
    templates.set(key, (written = { template: writer.finish(sql), layout, uses }));
  }
  const values: unknown[] = [];
  for (const test of tests) values.push(...test.values);
  if (recipe.extras) values.push(...recipe.extras);
  return { template: written.template, layout: written.layout as Layout, uses: written.uses, values };
}
