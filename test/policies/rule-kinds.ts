// Which kinds of rule a trial has put to use, so that the test can tell when its generator stops reaching one.
import type { Rule } from '../../src/model/rule.js';
import { holds } from './rule-sql.js';
import { tableOf } from './tables.js';
import type { Twin } from './twin.js';

export const KINDS = [
  ...['constant', 'name', 'value', 'claim', 'now', 'path', 'all', 'any', 'not', 'roles'],
  ...['some', 'none', 'every', 'to-one', 'to-many', 'many-to-many', 'relation with a where', 'up', 'self', 'can'],
];

function kindsOf(rule: Rule): string[] {
  if (typeof rule !== 'object') return [typeof rule === 'string' ? 'name' : 'constant'];
  const { field, value, some, none, every } = rule as Record<string, string | undefined>;
  const path = some ?? none ?? every ?? '';
  const facts = {
    now: value === 'now',
    path: field?.includes('.'),
    self: path === 'self',
    'to-one': /^(dept|org|doc|parent)$/.test(path),
    'to-many': /items|members/i.test(path),
    'many-to-many': /tags/i.test(path),
    'relation with a where': path.includes('high'),
  };
  return [...Object.keys(rule), ...Object.entries(facts).flatMap(([kind, applies]) => (applies ? [kind] : []))];
}

function partsOf(rule: Rule): Rule[] {
  if (typeof rule !== 'object') return [rule];
  const parts = 'all' in rule ? rule.all : 'any' in rule ? rule.any : 'not' in rule ? [rule.not] : [];
  return [rule, ...parts.flatMap(partsOf)];
}

/** Such as `every refused`: how each part of the written types' policies falls on the present rows and caller. */
export async function kindsDecided({ policies, query }: Twin): Promise<string[]> {
  const decided: string[] = [];
  for (const type of ['Doc', 'Item'] as const) {
    const parts = Object.values(policies.types[type].policy).flatMap(partsOf);
    const tests = parts.map((part) => holds(policies, part, { type, alias: 'r' }));
    for (const { results } of await query(
      `select distinct array[${tests}]::boolean[] as results from ${tableOf(type)} r`,
    ))
      for (const [index, part] of parts.entries())
        decided.push(...kindsOf(part).map((kind) => `${kind} ${results[index] ? 'allowed' : 'refused'}`));
  }
  return decided;
}
