import type { Column } from '../../catalog/catalog.js';
import { keysOf } from '../file/rule-parts.js';
import type { Operand, RelationModel, RuleModel, ScopeModel } from '../model/model.js';

/** A rule as far as two can be compared. Text stands for one condition, and is the same wherever that is the same. */
export type Term = string | { all: readonly Term[] } | { any: readonly Term[] };

export const ALWAYS: Term = { all: [] };

/** The rule itself, for one that is given by its name. Start-up has refused cycles by now. */
export function withoutName(rule: RuleModel): RuleModel {
  const named = typeof rule.given === 'string' ? rule.type.rules.named.get(rule.given) : undefined;
  return named ? withoutName(named) : rule;
}

/** The rules that must all hold for this one to hold. */
export function conjunctsOf(given: RuleModel): RuleModel[] {
  const rule = withoutName(given);
  return keysOf(rule.given).all ? rule.parts.flatMap(conjunctsOf) : [rule];
}

export function columnIn(operand: Operand | undefined): Column | undefined {
  return operand?.column ?? operand?.field.column;
}

/** The column that a rule finds one of the caller's claims in, as a scope does. */
export function claimedBy({ given, operand }: RuleModel): { column: Column; claim: string } | undefined {
  const { op, claim } = keysOf(given);
  const column = columnIn(operand);
  return column && claim !== undefined && (op === 'EQ' || op === 'IN') ? { column, claim } : undefined;
}

/** By tables and columns, since two types may give one relation different names. */
function routeText(route: readonly RelationModel[]): unknown {
  return route.map(({ link, target, config }) => {
    const joins = link.kind === 'through' ? [link.from, link.to] : [link.join];
    const names = joins.map(({ columns, references }) => [...columns, ...references].map(({ name }) => name));
    return [link.kind, link.kind === 'through' && link.table.id, target.table.id, names, config.where];
  });
}

function claimTerm(route: readonly RelationModel[], { column, claim }: { column: Column; claim: string }): Term {
  return JSON.stringify([routeText(route), column.name, claim]);
}

export function rolesTerm(roles: readonly string[]): Term {
  return { any: roles.map((role) => `role ${role}`) };
}

export function scopeTerm(scope: ScopeModel): Term {
  return { any: [claimTerm(scope.route, scope), rolesTerm(scope.exceptRoles ?? [])] };
}

export function termOf(named: RuleModel | undefined): Term {
  if (!named) return ALWAYS;
  const rule = withoutName(named);
  const { given, route, up, operand, parts } = rule;
  if (typeof given !== 'object') return given === true ? ALWAYS : { any: [] };
  const { all, any, roles, op, value, claim, ignoreCase, can } = keysOf(given);
  if (all ?? any) return all ? { all: parts.map(termOf) } : { any: parts.map(termOf) };
  if (roles) return rolesTerm(roles);
  const claimed = ignoreCase ? undefined : claimedBy(rule);
  if (claimed) return claimTerm(route, claimed);
  const kind = ['not', 'some', 'none', 'every'].find((key) => key in given);
  const { formula, column, json } = operand?.field?.config ?? {};
  const compared = columnIn(operand)?.name ?? [formula, column, json];
  const decider = can && route.at(-1)?.target.name;
  const way = routeText([...route, ...(up ? [up] : [])]);
  return JSON.stringify([
    kind,
    way,
    route.length,
    compared,
    op,
    value,
    claim,
    ignoreCase,
    can,
    decider,
    parts.map(termOf),
  ]);
}

/** True only where the forms of the two show that the first never holds without the second. */
export function implies(first: Term, second: Term): boolean {
  if (typeof second === 'object' && 'all' in second) return second.all.every((part) => implies(first, part));
  if (typeof first === 'object' && 'any' in first) return first.any.every((part) => implies(part, second));
  if (typeof second === 'object' && second.any.some((part) => implies(first, part))) return true;
  return typeof first === 'object' ? first.all.some((part) => implies(part, second)) : first === second;
}
