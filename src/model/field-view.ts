import { textOf } from '../values/text-of.js';
import type { FieldRules } from './entity.js';
import { applyMask } from './masks.js';
import type { Caller } from './type-options.js';
import { isMasked, maySelect } from './visibility.js';

type Show<Rest extends unknown[]> = (value: unknown, ...rest: Rest) => unknown;

/**
 * What each caller is shown of a field, under its roles and its mask. Callers who are shown the same get the same
 * function. `show`, such as a label, comes before the mask, and may return a promise.
 */
export function fieldViewFor<Rest extends unknown[] = []>(
  rules: FieldRules,
  show?: Show<Rest>,
): (caller: Caller | undefined) => Show<Rest> | 'as stored' | 'denied' {
  const { mask } = rules;
  function hide(value: unknown): unknown {
    if (value instanceof Promise) return value.then(hide);
    return value == null || !mask ? null : applyMask(mask, textOf(value));
  }
  const masked: Show<Rest> = (value, ...rest) => hide(show ? show(value, ...rest) : value);
  return (caller) => (!maySelect(rules, caller) ? 'denied' : isMasked(rules, caller) ? masked : (show ?? 'as stored'));
}
