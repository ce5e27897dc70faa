import { checkRange } from '../../list/resolve-list.js';
import { isGenerated } from '../../model/column-facts.js';
import { within } from '../../model/definition-error.js';
import type { Report } from '../../model/definition-error.js';
import type { Column, Entity } from '../../model/entity.js';
import type { ValueRules } from '../../model/type-options.js';
import { isNumeric } from '../../request/operators.js';
import { quoted } from '../../request/suggest.js';
import { isLess, parseDecimal } from '../../values/decimal.js';
import { textOf } from '../../values/text-of.js';
import { attempt } from '../convert-value.js';
import { checkBannedWords, holdsBannedWord } from './banned-words.js';

const patterns = new WeakMap<ValueRules, RegExp>();

function patternOf(rules: ValueRules, pattern: string | RegExp): RegExp {
  let compiled = patterns.get(rules);
  if (!compiled) {
    // These two flags would make a match depend on the one before.
    const flags = typeof pattern === 'string' ? 'u' : pattern.flags.replace(/[gy]/g, '');
    patterns.set(rules, (compiled = new RegExp(pattern, flags)));
  }
  return compiled;
}

export function characterCount(text: string): number {
  return Array.from(text).length;
}

function isBelow(low: unknown, high: unknown): boolean {
  const [one, other] = [parseDecimal(String(low)), parseDecimal(String(high))];
  // NaN and Infinity are within no bounds.
  return !one || !other || isLess(one, other);
}

/** The rule that a value breaks, to finish the sentence "It must …". The value is as clients know it. */
export function brokenRule({ rules: { values: rules } }: Column, value: unknown): string | undefined {
  if (!rules || value === null) return undefined;
  const { min, max, minLength, maxLength, pattern, bannedWords } = rules;
  const text = textOf(value);
  if (min !== undefined && isBelow(text, min)) return `be at least ${min}`;
  if (max !== undefined && isBelow(max, text)) return `be at most ${max}`;
  if (minLength !== undefined && characterCount(text) < minLength) return `have at least ${minLength} characters`;
  if (maxLength !== undefined && characterCount(text) > maxLength) return `have at most ${maxLength} characters`;
  if (bannedWords && holdsBannedWord(bannedWords, text)) return 'hold no banned word';
  return pattern === undefined || patternOf(rules, pattern).test(text) ? undefined : `match ${String(pattern)}`;
}

function checkFit(column: Column, rules: ValueRules, report: Report): void {
  const misfit = (key: string, kind: string): void =>
    report([key], `"${key}" is for ${kind}, and this field is ${column.type}.`);
  for (const key of ['min', 'max'] as const) {
    if (rules[key] === undefined) continue;
    if (!isNumeric(column.type)) misfit(key, 'numbers');
    else if (!parseDecimal(String(rules[key]))) report([key], 'Expected a number.');
  }
  for (const key of ['minLength', 'maxLength', 'pattern', 'bannedWords'] as const) {
    const rule = rules[key];
    if (rule === undefined) continue;
    if (column.type !== 'TEXT') misfit(key, 'text');
    else if (key === 'bannedWords') checkBannedWords(rule, within(report, key));
    else if (key !== 'pattern') checkRange(rule as number, 0, 1e9, within(report, key));
    else if (!attempt(() => patternOf(rules, rule as string)))
      report([key], 'This is not a valid regular expression, with the flag "u".');
  }
  const { min, max, minLength = 0, maxLength = Infinity } = rules;
  if (minLength > maxLength || (min !== undefined && max !== undefined && isBelow(max, min))) {
    report([], 'No value is within both of these bounds.');
  }
}

/** Reports the rules that cannot be honoured. */
export function checkValueRules(entity: Entity): void {
  for (const name of new Set([...entity.columns.keys(), ...entity.rules.keys()])) {
    const column = entity.columns.get(name);
    const rules = (column?.rules ?? entity.rules.get(name))?.values;
    if (!rules) continue;
    const report = within(entity.report, 'fields', name, 'rules');
    if (column && !isGenerated(column) && !name.includes('.')) checkFit(column, rules, report);
    else report([], `No write sends ${quoted(name)} as a column of its own, so its "rules" would never be tested.`);
  }
}
