import type { Platform } from '@mikro-orm/core';
import { holdsPlainText } from '../list/resolve-whitelist.js';
import type { Filter } from '../list/resolve-whitelist.js';
import { cipherOf } from '../model/encrypted-text.js';
import { pathTo } from '../model/resolve-path.js';
import { OPERATORS, isSearchOp, mayTakePattern } from '../request/operators.js';
import type { InputPath } from '../request/reasons.js';
import { quoted } from '../request/suggest.js';
import type { FilterCondition } from '../request/types.js';
import type { Cipher } from '../values/cipher.js';
import { textOf } from '../values/text-of.js';
import { refuse } from './checker.js';
import type { Checker } from './checker.js';
import { exists, kindOf, not } from './condition.js';
import type { Condition, Operand, Predicate } from './condition.js';
import { planContains, planHas, planMatch, planOverlap } from './plan-search.js';
import { convertItems, convertList, convertOne, isEmpty } from './subject.js';
import type { Comparing, Subject } from './subject.js';

export type Comparable = Pick<Filter, 'type' | 'autoLike' | 'ignoreCase' | 'convert' | 'language'> & {
  readonly operand: Operand;
  readonly platform: Platform;
};

const DANGLING_ESCAPE = /^(?:[^\\]|\\.)*\\$/s;

export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

function compareIn(value: unknown, subject: Subject): Comparing | undefined {
  const spans = convertList(value, subject);
  if (!spans) return undefined;
  const lows = spans.map(([low]) => low);
  if (spans.every(([low, high]) => low === high)) return { comparison: 'in', values: [lows] };
  return { comparison: 'inSpans', values: [lows, spans.map(([, high]) => high)] };
}

function compareBetween(value: unknown, subject: Subject): Comparing | undefined {
  const { checker, op, name, at } = subject;
  if (!Array.isArray(value) || value.length !== 2 || value.some((item) => isEmpty(item, subject))) {
    const message = `${op} on ${quoted(name)} needs a list of exactly two values, neither empty. For one end, use GE or LE.`;
    refuse(checker, OPERATORS[op].negates ? 'notBetween' : 'between', at, message, name);
    return undefined;
  }
  const [from, to] = convertItems(value, subject) ?? [];
  return from && to && { comparison: 'between', values: [from[0], to[1]] };
}

function compareLike(text: string, subject: Subject, before: string, after: string): Comparing | undefined {
  const { checker, op, name, autoLike, at } = subject;
  if (autoLike || !mayTakePattern(op)) return { comparison: 'like', values: [before + escapeLike(text) + after] };
  if (!DANGLING_ESCAPE.test(text)) return { comparison: 'like', values: [text] };
  refuse(
    checker,
    'value.convert',
    at,
    `The pattern for ${quoted(name)} ends in a lone backslash. Write \\\\ to match one.`,
    name,
  );
  return undefined;
}

function compare(value: unknown, subject: Subject): Comparing | undefined {
  const operator = OPERATORS[subject.op];
  switch (operator.test) {
    case 'null':
      return { comparison: 'null', values: [] };
    case 'equal': {
      const span = convertOne(value, subject);
      return (
        span && (span[0] === span[1] ? { comparison: '=', values: [span[0]] } : { comparison: 'between', values: span })
      );
    }
    case 'order': {
      const { symbol } = operator;
      const span = convertOne(value, subject);
      return span && { comparison: symbol, values: [span[symbol === '>' || symbol === '<=' ? 1 : 0]] };
    }
    case 'like': {
      const span = convertOne(value, subject);
      return span && compareLike(String(span[0]), subject, operator.before, operator.after);
    }
    case 'in':
      return compareIn(value, subject);
    case 'between':
      return compareBetween(value, subject);
    case 'has':
      return planHas(value, subject, operator.needs);
    case 'contains':
      return planContains(value, subject);
    case 'overlaps':
      return planOverlap(value, subject);
    case 'matches':
      return planMatch(value, subject);
  }
}

/** While a key is being replaced, a row may be under the old one or the new. */
function compareEncrypted(value: unknown, subject: Subject, cipher: Cipher): Comparing | undefined {
  const [stored] = compare(value, subject)?.values ?? [];
  if (stored === undefined) return undefined;
  return {
    comparison: 'in',
    values: [[stored].flat().flatMap((each) => cipher.formsOf(cipher.decrypt(textOf(each))))],
  };
}

/** Across a to-many relation a predicate asks for some child, and its negation for no child that passes it. */
export function acrossChildren(predicate: Predicate): Condition {
  if (!('column' in predicate.operand)) return predicate;
  const { relations, column } = predicate.operand;
  const depth = relations.findLastIndex((relation) => relation.many) + 1;
  if (depth === 0) return predicate;
  const asksForNone = predicate.negated && predicate.comparison !== 'null';
  const operand = pathTo(column, relations.slice(depth));
  const some = exists(relations.slice(0, depth), { ...predicate, operand, negated: predicate.negated && !asksForNone });
  return asksForNone ? not(some) : some;
}

/** For a condition whose field and operator are allowed. Undefined if it was dropped or refused. */
export function planPredicate(
  checker: Checker,
  condition: FilterCondition,
  field: Comparable,
  at: InputPath,
): Condition | undefined {
  const { op, field: name } = condition;
  const { operand, convert, platform, autoLike } = field;
  const kind = kindOf(operand);
  const isText = field.type === 'TEXT';
  const subject = { checker, op, name, kind, convert, platform, autoLike, isText, at: [...at, 'value'] };
  const cipher = cipherOf(kind);
  const comparing = cipher ? compareEncrypted(condition.value, subject, cipher) : compare(condition.value, subject);
  if (!comparing) return undefined;
  const { comparison, values } = comparing;
  const canFold = holdsPlainText(kind) && comparison !== 'null' && !isSearchOp(op);
  const ignoreCase = canFold && (condition.ignoreCase ?? field.ignoreCase);
  const negated = OPERATORS[op].negates !== undefined;
  const language = comparison === 'matches' ? field.language : undefined;
  return acrossChildren({ kind: 'predicate', operand, comparison, negated, ignoreCase, language, values });
}
