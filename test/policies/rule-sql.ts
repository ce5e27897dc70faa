// What a rule means, as plain SQL about one row. It shares no code with querygate, and takes no short cuts.
import type { Rule } from '../../src/model/rule.js';
import type { Policies } from './draw-policies.js';
import { RELATIONS, tableOf } from './tables.js';
import type { Type } from './tables.js';

export interface Row {
  type: Type;
  alias: string;
}

const SIGNS: Record<string, string> = { EQ: '=', NE: '<>', GT: '>', GE: '>=', LT: '<', LE: '<=' };
const literal = (value: unknown) => (typeof value === 'string' ? `'${value}'` : String(value));
let aliases = 0;

/** The live rows at the end of a path: the tables to read, what joins them, and the last one's row. */
function follow(from: Row, names: string[]) {
  const [tables, joins] = [[], []] as string[][];
  let row = from;
  for (const name of names) {
    const { type, column, foreignColumn, through, minLevel } = RELATIONS[row.type][name];
    const alias = `r${++aliases}`;
    tables.push(`${tableOf(type)} ${alias}`);
    // A child's rules may lead back to the parent that is being purged, and to no other deleted row.
    const leadsBack = name === 'doc' && row.alias === 'r';
    joins.push(
      leadsBack
        ? `(not ${alias}.gone or current_setting('twin.purging', true) is not distinct from 'on')`
        : `not ${alias}.gone`,
    );
    if (minLevel) joins.push(`${alias}.level >= ${minLevel}`);
    if (column) joins.push(`${alias}.id = ${row.alias}.${column}`);
    if (foreignColumn) joins.push(`${alias}.${foreignColumn} = ${row.alias}.id`);
    if (through)
      joins.push(`(${row.alias}.id, ${alias}.id) in (select ${through.join()} from link where not link.gone)`);
    row = { type, alias };
  }
  return { tables: tables.join(), joins: joins.join(' and '), row };
}

function comparison({ field, op, value, claim }: any, row: Row, ifUnusable: string): string {
  const names = field.split('.');
  const column = names.pop();
  const path = follow(row, names);
  const left = names.length
    ? `(select ${path.row.alias}.${column} from ${path.tables} where ${path.joins})`
    : `${row.alias}.${column}`;
  if (op === 'IS_NULL' || op === 'IS_NOT_NULL') return `(${left} ${op.replaceAll('_', ' ')})`;

  const compare = (values: string) => {
    const right = { IN: `= any(${values})`, NOT_IN: `<> all(${values})` }[op as string];
    return `coalesce(${left} ${right ?? `${SIGNS[op]} (${values})[1]`}, false)`;
  };
  if (!claim) return compare(`array[${value === 'now' ? 'now()' : [value].flat().map(literal)}]`);
  const takesList = !SIGNS[op];
  const values =
    column === 'level' ? `claim('${claim}', '^\\d+$', ${takesList})::int[]` : `claim('${claim}', '.', ${takesList})`;
  return `case when ${values} is null then ${ifUnusable} else ${compare(values)} end`;
}

/** The row, and each that `up` leads to. UNION ends the walk at a cycle. */
function above(start: Row, up: string, test: (row: Row) => string): string {
  const [walk, row] = [`walk${++aliases}`, { type: start.type, alias: `r${++aliases}` }];
  const step = follow({ type: start.type, alias: walk }, [up]);
  return `exists (
    with recursive ${walk} as (select ${start.alias}.* union select ${step.row.alias}.* from ${walk}, ${step.tables} where ${step.joins})
    select from ${tableOf(row.type)} ${row.alias} where ${row.alias}.id in (select id from ${walk}) and ${test(row)})`;
}

/**
 * Never NULL. `ifUnusable` is the value of a condition whose claim is missing, empty or of the wrong type: the one that
 * does not help the caller.
 */
export function holds(policies: Policies, rule: Rule, row: Row, ifUnusable = 'false'): string {
  if (typeof rule === 'boolean') return String(rule);
  if (typeof rule === 'string') return holds(policies, policies.types[row.type].named[rule], row, ifUnusable);
  const part = (inner: Rule, on = row) => holds(policies, inner, on, ifUnusable);
  const negated = (inner: Rule, on = row) => holds(policies, inner, on, `(not ${ifUnusable})`);

  function exists(path: string, test: (row: Row) => string, up?: string) {
    const reaches = (start: Row) => (up ? above(start, up, test) : test(start));
    if (path === 'self') return reaches(row);
    const { tables, joins, row: last } = follow(row, path.split('.'));
    return `exists (select from ${tables} where ${joins} and ${reaches(last)})`;
  }

  if ('field' in rule) return comparison(rule, row, ifUnusable);
  if ('all' in rule) return `(${rule.all.map((inner) => part(inner)).join(' and ')})`;
  if ('any' in rule) return `(${rule.any.map((inner) => part(inner)).join(' or ')})`;
  if ('not' in rule) return `(not ${negated(rule.not)})`;
  if ('roles' in rule) return `(claims() -> 'roles' ?| array[${rule.roles.map(literal)}])`;
  if ('some' in rule) return exists(rule.some, (on) => part(rule.where ?? true, on), rule.up);
  if ('none' in rule) return `(not ${exists(rule.none, (on) => negated(rule.where ?? true, on), rule.up)})`;
  if ('every' in rule) return `(not ${exists(rule.every, (on) => `not ${part(rule.where, on)}`)})`;
  return exists(rule.of, ({ type, alias }) =>
    ['scope', 'read', rule.can].map((name) => `"${type}.${name}"(${alias}, ${ifUnusable})`).join(' and '),
  );
}

/** For a row on which the rule fails: the message of its first part that fails, and else its own. */
export function messageOf(policies: Policies, rule: Rule, row: Row): string {
  if (typeof rule === 'boolean') return 'null';
  if (typeof rule === 'string') return messageOf(policies, policies.types[row.type].named[rule], row);
  const own = rule.message ? literal(rule.message) : 'null';
  const parts = 'all' in rule ? rule.all : 'any' in rule ? rule.any : [];
  const cases = parts.map((part) => `when not ${holds(policies, part, row)} then ${messageOf(policies, part, row)}`);
  return parts.length ? `coalesce(case ${cases.join(' ')} end, ${own})` : own;
}
