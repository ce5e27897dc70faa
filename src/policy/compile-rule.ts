import type { ResolvedList } from '../list/resolve-list.js';
import type { Relation } from '../model/entity.js';
import type { FieldRule, ResolvedRule } from '../model/resolved-rule.js';
import { hasRole } from '../model/visibility.js';
import { claimOf } from '../plan/access.js';
import type { Access } from '../plan/access.js';
import { ALWAYS, NEVER, combine, not } from '../plan/condition.js';
import type { Condition, RowSet } from '../plan/condition.js';
import { fixedCondition } from '../plan/fixed-conditions.js';
import { planFieldRule } from '../plan/plan-rule.js';
import { OPERATORS } from '../request/operators.js';
import { QueryError } from '../request/query-error.js';

/** Where in a rule a part stands. */
interface Place {
  readonly access: Access;
  /** Under an odd number of `not`, where a part that holds counts against the caller. */
  readonly isNegated: boolean;
  /** Among the parts of an `any`, where PostgreSQL cannot turn a subquery into a join. */
  readonly isAlternative: boolean;
  /** How many steps up from this row a cascade has come down. The rows there may be deleted ones that are being purged. */
  readonly cascadeDepth: number;
}

const constants = new WeakMap<FieldRule, Condition | string>();
const compiled = new WeakMap<Access, Map<ResolvedRule, Condition>>();

/** What stands for a condition that the caller's claims cannot decide. It never helps the caller. */
function undecided({ isNegated }: Place): Condition {
  return isNegated ? ALWAYS : NEVER;
}

function fieldCondition(rule: FieldRule, place: Place): Condition {
  const { claim, op } = rule;
  if (claim === undefined) {
    const planned = constants.get(rule) ?? planFieldRule(rule, rule.value);
    constants.set(rule, planned);
    // A statement finds its parameters by their predicates, and a named rule may be in it twice.
    return typeof planned === 'string' ? undecided(place) : { ...planned };
  }
  const held = claimOf(place.access.caller?.claims, claim);
  if (held == null || [held].flat().includes('')) return undecided(place);
  const planned = planFieldRule(rule, OPERATORS[op].test === 'in' ? [held].flat() : held);
  return typeof planned === 'string' ? undecided(place) : planned;
}

/**
 * Whether the rule starts from one of the caller's claims, and so holds for few rows, such as a person's memberships.
 * With `mayWiden`, it may also go on from those rows to their children.
 */
function findsFew(rule: ResolvedRule, mayWiden = false): boolean {
  switch (rule.kind) {
    case 'field':
      return rule.claim !== undefined && (rule.op === 'EQ' || rule.op === 'IN');
    case 'all':
      return rule.parts.some((part) => findsFew(part, mayWiden));
    case 'any':
      return rule.parts.every((part) => findsFew(part, mayWiden));
    case 'some':
      // Few children have few parents, but few parents may have any number of children.
      return (mayWiden || rule.route.every(({ pointsAtTarget }) => !pointsAtTarget)) && findsFew(rule.where, mayWiden);
    case 'tree':
      return findsFew(rule.where, mayWiden);
    case 'can': {
      const policy = rule.route.at(-1)?.target.policy;
      return mayWiden && [policy?.read, policy?.[rule.action]].some((part) => part && findsFew(part, true));
    }
    default:
      return false;
  }
}

/** No index finds the rows that are not among some keys. */
function testsAt({ isNegated }: Place): 'inLoop' | undefined {
  return isNegated ? 'inLoop' : undefined;
}

function related(route: readonly Relation[], where: ResolvedRule, rowSet: RowSet, place: Place): Condition {
  const [relation, ...further] = route;
  if (!relation) return compile(where, place);
  const cascadeDepth = Math.max(place.cascadeDepth - 1, 0);
  const inner = related(further, where, rowSet, { ...place, isAlternative: false, cascadeDepth });
  if (inner === NEVER) return NEVER;
  // PostgreSQL plans a join well from its statistics. It has none for a tree, and makes no join under OR.
  const isFew = (place.isAlternative || inner.kind === 'tree') && findsFew({ kind: 'some', route: further, where });
  const mayBeFew = place.isAlternative && findsFew(where, true);
  const seen = further.length > 0 ? 'everyonesLive' : rowSet;
  return { kind: 'exists', relation, where: inner, rowSet: seen, isFew, mayBeFew, tests: testsAt(place) };
}

function canCondition({ action, route }: Extract<ResolvedRule, { kind: 'can' }>, place: Place): Condition {
  const target = route.at(-1)?.target;
  try {
    if (target) place.access.scopeOf(target);
  } catch (error) {
    if (error instanceof QueryError) return undecided(place);
    throw error;
  }
  const parts = [...new Set([target?.policy.read, target?.policy[action]])].filter((each) => each !== undefined);
  return related(route, { kind: 'all', parts }, 'inScope', place);
}

function treeCondition({ up, where }: Extract<ResolvedRule, { kind: 'tree' }>, place: Place): Condition {
  const start = compile(where, { ...place, isAlternative: false });
  if (start === NEVER || start === ALWAYS) return start;
  return { kind: 'tree', up, where: start, isFew: findsFew(where), tests: testsAt(place) };
}

function compile(rule: ResolvedRule, place: Place): Condition {
  switch (rule.kind) {
    case 'all':
    case 'any': {
      const [kind, decisive] = rule.kind === 'all' ? (['and', NEVER] as const) : (['or', ALWAYS] as const);
      const inner = kind === 'or' && rule.parts.length > 1 ? { ...place, isAlternative: true } : place;
      const parts = rule.parts.map((part) => compile(part, inner));
      return parts.includes(decisive) ? decisive : combine(kind, parts);
    }
    case 'not': {
      const part = compile(rule.part, { ...place, isNegated: !place.isNegated });
      return part === ALWAYS ? NEVER : part === NEVER ? ALWAYS : not(part);
    }
    case 'roles':
      return hasRole(place.access.caller, rule.roles) ? ALWAYS : NEVER;
    case 'field':
      return fieldCondition(rule, place);
    case 'some': {
      const { route, where } = rule;
      // An unusable claim decides the whole condition, also where the path leads to no row.
      if (rule.isFieldPath && place.isNegated && compile(where, place) === ALWAYS) return ALWAYS;
      if (route.length > place.cascadeDepth || where.kind !== 'tree' || !where.up.target.softDelete)
        return related(route, where, 'everyonesLive', place);
      // A tree has only live rows, and the row itself may be in the recycle bin, as may the parents in a cascade.
      const parts: ResolvedRule[] = [where.where, { kind: 'some', route: [where.up], where }];
      return related(route, { kind: 'any', parts }, 'everyonesLive', place);
    }
    case 'tree':
      return treeCondition(rule, place);
    case 'can':
      return canCondition(rule, place);
    case 'live':
      return fixedCondition(rule.entity);
    case 'listed':
      return fixedCondition(rule.list as ResolvedList);
  }
}

/** The rule for one caller, as the same kind of condition that a request becomes. */
export function ruleCondition(rule: ResolvedRule, access: Access, cascade: readonly Relation[] = []): Condition {
  const place = { access, isNegated: false, isAlternative: false, cascadeDepth: cascade.length };
  if (cascade.length > 0) return compile(rule, place);
  const known = compiled.get(access) ?? new Map<ResolvedRule, Condition>();
  let condition = known.get(rule);
  if (!condition) {
    condition = compile(rule, place);
    compiled.set(access, known.set(rule, condition));
  }
  return condition;
}
