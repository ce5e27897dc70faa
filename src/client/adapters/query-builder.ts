import { OPERATORS } from '../../request/operators.js';
import type { FilterOp } from '../../request/operators.js';
import type { InputPath } from '../../request/reasons.js';
import type { Quantifier } from '../../request/types.js';
import { inputAt } from '../errors.js';
import { complement, groupOf, isCondition, queryOf } from '../groups.js';
import type { Part } from '../groups.js';
import type { Group, ListRequest, ListShape } from '../typed-request.js';
import { finish } from './finish.js';
import { condition, holdsArray, isMissing, nameOf, own, untranslatable } from './shared.js';
import type { ArrayOptions } from './shared.js';

/** react-querybuilder's `RuleType`. */
export interface QueryBuilderRule {
  id?: string;
  field: string;
  operator: string;
  value: unknown;
  valueSource?: string;
  match?: { mode: string; threshold?: number | null | undefined };
  lhs?: unknown;
  muted?: boolean;
}

/** react-querybuilder's `RuleGroupType`, or `RuleGroupTypeIC` with its combinators between the rules. */
export interface QueryBuilderGroup {
  id?: string;
  combinator?: string | undefined;
  not?: boolean;
  rules: readonly (QueryBuilderRule | QueryBuilderGroup | string)[];
  muted?: boolean;
}

export interface QueryBuilderOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
  /** Takes the ends of `between` and `notBetween` in either order. */
  sortBetween?: boolean;
}

type Node = QueryBuilderRule | QueryBuilderGroup;

interface Translation extends QueryBuilderOptions {
  sources: Map<unknown, Node>;
}

/** What a selector holds until the user picks a field or an operator. */
const PLACEHOLDER = '~';
/** The field of a rule about the items of an array, which have no subproperties. */
const ITEM = '';

// Keys are in lower case because the library compares operators without case.
const OPS: Record<string, FilterOp> = {
  '=': 'EQ',
  '!=': 'NE',
  '<': 'LT',
  '>': 'GT',
  '<=': 'LE',
  '>=': 'GE',
  contains: 'LIKE',
  beginswith: 'LIKE_RIGHT',
  endswith: 'LIKE_LEFT',
  doesnotcontain: 'NOT_LIKE',
  doesnotbeginwith: 'NOT_LIKE_RIGHT',
  doesnotendwith: 'NOT_LIKE_LEFT',
  null: 'IS_NULL',
  notnull: 'IS_NOT_NULL',
  in: 'IN',
  notin: 'NOT_IN',
  between: 'BETWEEN',
  notbetween: 'NOT_BETWEEN',
};

const QUANTIFIERS: Record<string, Quantifier> = {
  some: 'SOME',
  none: 'NONE',
  all: 'EVERY',
  'atleast 1': 'SOME',
  'atmost 0': 'NONE',
  'exactly 0': 'NONE',
};

export function fromQueryBuilder<List extends ListShape = ListShape>(
  query: QueryBuilderGroup,
  options: QueryBuilderOptions<List> = {},
): ListRequest<List> {
  return finish(requestOf(query, { ...options, sources: new Map() }), options);
}

/** The rule or group of `query` that a violation's `inputPath` points at. `options` are those of the request. */
export function queryBuilderRuleAt(
  query: QueryBuilderGroup,
  inputPath: InputPath,
  options: QueryBuilderOptions = {},
): QueryBuilderRule | QueryBuilderGroup | undefined {
  const sources = new Map<unknown, Node>();
  const found = inputAt(requestOf(query, { ...options, sources }), inputPath);
  return sources.get(found?.input);
}

function requestOf(query: QueryBuilderGroup, translation: Translation): ListRequest {
  const part = translate(query, translation);
  return queryOf(part ? [part] : []);
}

function translate(node: Node, translation: Translation): Part | undefined {
  if (node.muted) return undefined;
  const part = 'rules' in node ? translateGroup(node, translation) : translateRule(node, translation);
  if (part) translation.sources.set(part, node);
  return part;
}

function translateGroup(group: QueryBuilderGroup, translation: Translation): Group | undefined {
  // AND binds tighter than OR, so the rules fall into runs that an OR separates.
  const runs: Part[][] = [[]];
  let combinator = group.combinator ?? 'and';
  for (const rule of group.rules) {
    if (typeof rule === 'string') {
      combinator = rule;
      continue;
    }
    const part = translate(rule, translation);
    if (!part) continue;
    if (!/^(and|or)$/i.test(combinator)) throw untranslatable(`the combinator "${combinator}"`);
    if (/^or$/i.test(combinator)) runs.push([]);
    runs.at(-1)?.push(part);
  }
  const [first, ...others] = runs.filter((run) => run.length > 0);
  if (!first) return undefined;
  const alternatives = [first, ...others].flatMap((run) => (run.length > 1 ? groupOf('AND', run) : run));
  const result = others.length > 0 ? groupOf('OR', alternatives) : groupOf('AND', first);
  return group.not ? complement(result) : result;
}

function translateRule(rule: QueryBuilderRule, translation: Translation): Part | undefined {
  if (rule.field === PLACEHOLDER) return undefined;
  if (rule.match) return translateMatch(rule, rule.match, translation);
  if (rule.operator === PLACEHOLDER) return undefined;
  if (rule.lhs) throw untranslatable('an expression', rule.field);
  if (rule.valueSource && rule.valueSource !== 'value')
    throw untranslatable(`a value from a ${rule.valueSource}`, rule.field);
  const op = own(OPS, rule.operator.toLowerCase());
  if (!op) throw untranslatable(`the operator "${rule.operator}"`, rule.field);

  const field = nameOf(rule.field, translation);
  const { test, takes, negates } = OPERATORS[op];
  if (takes === 'nothing') return condition(field, op);
  if ((negates ?? op) === 'LIKE' && holdsArray(rule.field, field, translation)) {
    if (isMissing(rule.value)) return undefined;
    const has = condition(field, 'HAS', rule.value);
    translation.sources.set(has, rule);
    return negates ? complement(has) : has;
  }
  if (test === 'in') {
    const items = itemsOf(rule.value).filter((item) => !isMissing(item));
    return items.length > 0 ? condition(field, op, items) : undefined;
  }
  if (test === 'between') {
    const [from, to] = itemsOf(rule.value);
    if (isMissing(from) || isMissing(to)) return undefined;
    if (!translation.sortBetween) return condition(field, op, [from, to]);
    // Only PostgreSQL knows which end is the lower. The range that is back to front holds nothing.
    const ranges = [condition(field, op, [from, to]), condition(field, op, [to, from])];
    for (const range of ranges) translation.sources.set(range, rule);
    return groupOf(negates ? 'AND' : 'OR', ranges);
  }
  return condition(field, op, rule.value);
}

function translateMatch(
  rule: QueryBuilderRule,
  { mode, threshold }: NonNullable<QueryBuilderRule['match']>,
  translation: Translation,
): Part | undefined {
  const quantifier =
    own(QUANTIFIERS, mode.toLowerCase()) ?? own(QUANTIFIERS, `${mode.toLowerCase()} ${String(threshold)}`);
  if (!quantifier) throw untranslatable(`the match mode "${mode}" with a count of ${String(threshold)}`, rule.field);
  const subquery = rule.value as QueryBuilderGroup | undefined;
  if (!Array.isArray(subquery?.rules)) throw untranslatable('a match without a subquery', rule.field);

  const name = nameOf(rule.field, translation);
  if (holdsArray(rule.field, name, translation) || isAboutItems(subquery))
    return translateArrayMatch(name, quantifier, subquery, translation);

  const relation = { relation: name, quantifier };
  if (subquery.rules.length === 0) return relation;
  const inner = translate(subquery, { sources: translation.sources, sortBetween: translation.sortBetween }) as
    Group | undefined;
  // The subquery's `not` is about each child, while a relation group's is about the whole test.
  return inner && { ...relation, ...(inner.not ? { groups: [inner] } : inner) };
}

function isAboutItems(node: Node | string): boolean {
  return typeof node !== 'string' && ('rules' in node ? node.rules.some(isAboutItems) : node.field === ITEM);
}

/** "Some item is a or b" is "has a, or has b". No other test of an item can be said of the whole array. */
function translateArrayMatch(
  field: string,
  quantifier: Quantifier,
  subquery: QueryBuilderGroup,
  { sources }: Translation,
): Part | undefined {
  const refuse = (what: string): Error =>
    untranslatable(what, field, 'An array can match "some" or "none" of "=" and "in" rules, joined by OR.');
  if (quantifier === 'EVERY') throw refuse('a match of all items');
  if (subquery.rules.length === 0) throw refuse('a match without rules');

  const someItem = (part: Part): Part => {
    if (isCondition(part)) {
      if (part.field !== ITEM || (part.op !== 'EQ' && part.op !== 'IN')) throw refuse('this test of an item');
      const has = condition(field, part.op === 'EQ' ? 'HAS' : 'HAS_ANY', part.value);
      sources.set(has, sources.get(part) ?? subquery);
      return has;
    }
    const members = [...(part.filters ?? []), ...(part.groups ?? [])];
    if (part.not || part.relation !== undefined || (part.logic !== 'OR' && members.length > 1))
      throw refuse('this group of tests of an item');
    return groupOf('OR', members.map(someItem));
  };
  const inner = translate(subquery, { sources });
  const some = inner && someItem(inner);
  return some && (quantifier === 'NONE' ? complement(some) : some);
}

/** A list is an array, or text with commas between the items and `\,` for a comma inside one. */
function itemsOf(value: unknown): unknown[] {
  const items =
    typeof value === 'string' ? value.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ',')) : [value];
  return items.flat().map((item: unknown) => (typeof item === 'string' ? item.trim() : item));
}
