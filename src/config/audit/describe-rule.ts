import { OPERATORS } from '../../request/operators.js';
import type { FilterOp } from '../../request/operators.js';
import { keysOf } from '../file/rule-parts.js';
import type { Operand, RuleModel } from '../model/model.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { endOf } from '../model/resolve-rules.js';
import { pathOf } from './reach.js';
import { withoutName } from './rule-terms.js';

/** A sentence, and those that are listed under it. */
export interface Clause {
  text: string;
  items: readonly Clause[];
}

const VERBS: Record<FilterOp, string> = {
  EQ: 'is',
  NE: 'is not',
  GT: 'is above',
  GE: 'is at least',
  LT: 'is below',
  LE: 'is at most',
  LIKE: 'contains',
  NOT_LIKE: 'does not contain',
  LIKE_LEFT: 'ends with',
  LIKE_RIGHT: 'starts with',
  NOT_LIKE_LEFT: 'does not end with',
  NOT_LIKE_RIGHT: 'does not start with',
  BETWEEN: 'is between',
  NOT_BETWEEN: 'is not between',
  IN: 'is one of',
  NOT_IN: 'is none of',
  IS_NULL: 'has no value',
  IS_NOT_NULL: 'has a value',
  HAS: 'includes',
  HAS_ANY: 'includes one of',
  HAS_ALL: 'includes all of',
  CONTAINS: 'contains',
  OVERLAPS: 'overlaps',
  MATCHES: 'has the words',
};
const DATE_VERBS: Partial<Record<FilterOp, string>> = {
  GT: 'is after',
  GE: 'is at or after',
  LT: 'is before',
  LE: 'is at or before',
};

export function clause(text: string, items: readonly Clause[] = []): Clause {
  return { text, items };
}

export function claimText(claim: string): string {
  return `the caller's ${JSON.stringify(claim)}`;
}

export function rolesText(roles: readonly string[]): string {
  return `the caller has the role ${roles.join(' or ')}`;
}

function isDated({ field, column }: Operand): boolean {
  return (field ? field.fieldType : typeOfColumn(column.type)).startsWith('DATE');
}

export function valueText(value: unknown, operand: Operand): string {
  const isNow = isDated(operand) && typeof value === 'string' && value.trim().toLowerCase() === 'now';
  return isNow ? 'now' : JSON.stringify(value);
}

function comparison({ given, route }: RuleModel, operand: Operand): string {
  const { op = 'EQ', value, claim, ignoreCase } = keysOf(given);
  const subject = [...route, operand.field ?? operand.column].map(({ name }) => name).join('.');
  const verb = (isDated(operand) ? DATE_VERBS[op] : undefined) ?? VERBS[op];
  if (OPERATORS[op].test === 'null') return `${subject} ${verb}`;
  const values = [value].flat().map((each) => valueText(each, operand));
  const object =
    claim === undefined ? values.join(OPERATORS[op].test === 'between' ? ' and ' : ', ') : claimText(claim);
  return `${subject} ${verb} ${object}${ignoreCase ? ', in any letter case' : ''}`;
}

function related({ given, type, route, up, parts: [where] }: RuleModel): Clause {
  const { none, every } = keysOf(given);
  const { name } = endOf(type, route);
  const rows = route.length === 0 ? 'this row' : `${name} in ${pathOf(route)}`;
  const quantity = every === undefined ? (none === undefined ? 'some' : 'no') : 'every';
  const above = up ? `, ${none === undefined ? 'or one' : 'and none'} above it by ${up.name}` : '';
  if (!where) return clause(`there is ${quantity} ${rows}`);
  const { text, items } = describeRule(where);
  if (route.length > 0) return clause(`for ${quantity} ${rows}${above}, ${text}`, items);
  const subject = none === undefined ? `this row, or one above it` : 'neither this row nor one above it';
  return clause(`for ${subject} by ${up?.name ?? ''}, ${text}`, items);
}

/** What a rule says, with each named rule spelt out. */
export function describeRule(named: RuleModel): Clause {
  const rule = withoutName(named);
  const { given, type, route, operand, parts } = rule;
  if (typeof given !== 'object') return clause(given === true ? 'always' : 'never');
  const { all, any, not, roles, can } = keysOf(given);
  const [first, second] = parts;
  if (operand) return clause(comparison(rule, operand));
  if (roles) return clause(rolesText(roles));
  const isMany = route.some(({ link }) => link.kind === 'toMany' || link.kind === 'through');
  if (can)
    return clause(`the caller may ${can} ${isMany ? 'some' : 'the'} ${endOf(type, route).name} in ${pathOf(route)}`);
  if (first && not !== undefined) {
    const { text, items } = describeRule(first);
    return clause(`it is not true that ${text}`, items);
  }
  if (!first || !(all ?? any)) return related(rule);
  if (!second) return describeRule(first);
  return all ? allOf(parts.map(describeRule)) : clause('at least one of these holds:', parts.map(describeRule));
}

const ALL = 'all of these hold:';

export function allOf(clauses: readonly Clause[]): Clause {
  const items = clauses.flatMap((each) => (each.text === ALL ? each.items : each.text === 'always' ? [] : [each]));
  const [first = clause('always'), second] = items;
  return items.find(({ text }) => text === 'never') ?? (second ? clause(ALL, items) : first);
}
