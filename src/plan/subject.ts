import { OPERATORS } from '../request/operators.js';
import type { FilterOp } from '../request/operators.js';
import type { InputPath } from '../request/reasons.js';
import { quoted } from '../request/suggest.js';
import { refuse } from './checker.js';
import type { Checker } from './checker.js';
import type { Predicate } from './condition.js';
import { convertValue, refuseValue } from './convert-value.js';
import type { Conversion, Span } from './convert-value.js';

export type Comparing = Pick<Predicate, 'comparison' | 'values'>;

/** The condition whose value is being converted. */
export interface Subject extends Conversion {
  readonly checker: Checker;
  readonly op: FilterOp;
  readonly isText: boolean;
  readonly autoLike: boolean;
  readonly at: InputPath;
}

export function isEmpty(value: unknown, { isText, op }: Subject): boolean {
  if (typeof value !== 'string') return value == null;
  const { test } = OPERATORS[op];
  return isText ? value === '' && (test === 'like' || test === 'between') : value.trim() === '';
}

export function convertItems(items: readonly unknown[], subject: Subject): Span[] | undefined {
  const spans: Span[] = [];
  for (const [index, item] of items.entries()) {
    const at = [...subject.at, index];
    if (isEmpty(item, subject)) refuseValue(subject.checker, null, subject, at);
    const span = isEmpty(item, subject) ? undefined : convertValue(subject.checker, item, subject, at);
    if (!span) return undefined;
    spans.push(span);
  }
  return spans;
}

/** Whether the value is empty. It is then dropped or refused, as the list says. */
export function dropIfEmpty(value: unknown, subject: Subject): boolean {
  const { checker, op, name, at } = subject;
  if (!isEmpty(value, subject)) return false;
  if (!checker.rejectsEmpty) checker.outline.droppedCount++;
  else
    refuse(checker, 'value.empty', at, `${op} on ${quoted(name)} needs a value. To test for NULL, use IS_NULL.`, name);
  return true;
}

export function convertOne(value: unknown, subject: Subject): Span | undefined {
  return dropIfEmpty(value, subject) ? undefined : convertValue(subject.checker, value, subject, subject.at);
}

/** For an operator that takes a list of at least one value. */
export function convertList(value: unknown, subject: Subject): Span[] | undefined {
  const { checker, op, name, at } = subject;
  const most = checker.limits.inSize;
  if (!Array.isArray(value) || (value.length === 0 && !checker.takesEmptyLists)) {
    refuse(
      checker,
      OPERATORS[op].negates ? 'notIn.empty' : 'in.empty',
      at,
      `${op} on ${quoted(name)} needs a list of at least one value.`,
      name,
    );
    return undefined;
  }
  if (value.length <= most) return convertItems(value, subject);
  refuse(
    checker,
    'in.size',
    at,
    `${op} on ${quoted(name)} has ${value.length} items; at most ${most} are allowed.`,
    name,
  );
  return undefined;
}
