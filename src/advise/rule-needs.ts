import type { ResolvedList } from '../list/resolve-list.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { FieldRule, ResolvedRule } from '../model/resolved-rule.js';
import { fixedCondition } from '../plan/fixed-conditions.js';
import { planFieldRule } from '../plan/plan-rule.js';
import type { NamedAction } from '../plan/write/resolve-action.js';
import { isSearchOp } from '../request/operators.js';
import type { IndexUse } from './advice.js';
import { isStored } from './expressions.js';
import { factsOf, insideTerm, scopedColumns, searchFor, searchedTerm, termOf } from './need.js';
import type { Fact, Need, Search, Term } from './need.js';

/** The rows that a part of a rule is about. */
interface Place {
  readonly entity: Entity;
  readonly use: IndexUse;
  /** Whether this part can find the rows. Otherwise it tests rows that are at hand, and no index of theirs helps. */
  readonly isSought: boolean;
  /** A rule sees related rows whatever their scope, so an index that starts with its column is of no use there. */
  readonly isScoped: boolean;
  /** Among the parts of an `any`, where one that no index serves makes all of them scan. */
  readonly isAlternative?: boolean;
  readonly facts: readonly Fact[];
}

function needAt({ entity, use, isScoped, facts }: Place, search: Search, terms: readonly Term[]): Need[] {
  if (entity.meta.virtual || terms.length === 0) return [];
  const scoped = isScoped ? scopedColumns(entity) : [];
  return [{ entity, search, terms, facts: [...factsOf(fixedCondition(entity)), ...facts], scoped, use }];
}

function linkNeed(place: Place, columns: readonly Column[]): Need[] {
  const names = new Set(columns.filter(isStored).map(({ fieldName }) => fieldName));
  const terms = [...names].map((name) => termOf(name));
  return needAt(place, 'equal', terms);
}

/** What the related row must meet for `can`, beside its scope. */
function ruleOfTarget({ action, route }: Extract<ResolvedRule, { kind: 'can' }>): ResolvedRule {
  const policy = route.at(-1)?.target.policy;
  return { kind: 'all', parts: [...new Set([policy?.read, policy?.[action]])].filter((each) => each !== undefined) };
}

/** Whether a search for the rule's rows can start from one of the caller's claims. */
function startsFromClaim(rule: ResolvedRule): boolean {
  if (rule.kind === 'field') return rule.claim !== undefined && (isSearchOp(rule.op) || !!searchFor(rule.op, false));
  if (rule.kind === 'all' || rule.kind === 'any') return rule.parts.some(startsFromClaim);
  if (rule.kind === 'some' || rule.kind === 'tree') return startsFromClaim(rule.where);
  return rule.kind === 'can' && startsFromClaim(ruleOfTarget(rule));
}

/** The conditions on its own columns that every row of the rule meets. */
function requiredFields(rule: ResolvedRule): FieldRule[] {
  return rule.kind === 'all' ? rule.parts.flatMap(requiredFields) : rule.kind === 'field' ? [rule] : [];
}

function factsIn(rule: ResolvedRule): Fact[] {
  return requiredFields(rule).flatMap((field) => {
    const planned = field.claim === undefined && planFieldRule(field, field.value);
    return typeof planned === 'object' ? factsOf(planned) : [];
  });
}

function fieldNeeds(place: Place, { column, op, ignoreCase = false }: FieldRule): Need[] {
  if (column.type === 'BOOLEAN') return place.isAlternative && op === 'EQ' ? linkNeed(place, [column]) : [];
  const search = isSearchOp(op) ? 'inside' : searchFor(op, ignoreCase);
  if (!search) return [];
  const term = isSearchOp(op) ? insideTerm(column, op, undefined) : searchedTerm(column, search, ignoreCase);
  return term ? needAt(place, search, [term]) : [];
}

/** A link is followed forwards from a row at hand, and backwards from the related rows that the rule finds. */
function routeNeeds(owner: Place, route: readonly Relation[], where: ResolvedRule, isScoped: boolean): Need[] {
  const [relation, ...further] = route;
  if (!relation) return ruleNeeds(owner, where);
  const { target, pivot, from, to } = relation;
  const { use } = owner;
  const isLast = further.length === 0;
  const isSought = startsFromClaim(where) || (owner.isSought && where.kind === 'tree');
  const facts = [...factsOf(fixedCondition(relation)), ...(isLast ? factsIn(where) : [])];
  const place = { entity: target, use, isSought, isScoped: isScoped && isLast, facts };
  // With the claim's column first, one index serves both directions.
  const claimed = (isLast ? requiredFields(where) : [])
    .filter(({ claim, op, ignoreCase }) => claim !== undefined && op === 'EQ' && !ignoreCase)
    .map(({ column }) => column);
  const links = pivot && { entity: pivot.entity, use, isSought, isScoped: false, facts: [] };
  return [
    ...linkNeed(place, relation.many && !pivot ? [...claimed, ...to] : to),
    ...(links ? [...linkNeed(links, pivot.from), ...linkNeed(links, isSought ? pivot.to : [])] : []),
    ...(isSought && owner.isSought ? linkNeed(owner, from) : []),
    ...routeNeeds(place, further, where, isScoped),
  ];
}

function ruleNeeds(place: Place, rule: ResolvedRule): Need[] {
  switch (rule.kind) {
    case 'field':
      return place.isSought ? fieldNeeds(place, rule) : [];
    case 'all': {
      // Beside a claim, a fixed value such as a status leaves far more rows, and is only tested.
      const leads = (part: ResolvedRule): boolean => startsFromClaim(part) || !startsFromClaim(rule);
      const facts = [...place.facts, ...factsIn(rule)];
      return rule.parts.flatMap((part) =>
        ruleNeeds({ ...place, facts, isSought: place.isSought && leads(part) }, part),
      );
    }
    case 'any':
      return rule.parts.flatMap((part) => ruleNeeds({ ...place, isAlternative: true }, part));
    case 'not':
      return ruleNeeds({ ...place, isSought: false }, rule.part);
    case 'some':
      return routeNeeds(place, rule.route, rule.where, false);
    case 'can':
      return routeNeeds(place, rule.route, ruleOfTarget(rule), true);
    case 'tree': {
      // A tree is walked down from the rows that meet `where`, whichever row is being tested.
      const nodes = { entity: place.entity, use: place.use, isSought: true, isScoped: false, facts: [] };
      const { up, where } = rule;
      return [...ruleNeeds(nodes, where), ...linkNeed(nodes, up.from), ...linkNeed(nodes, up.to)];
    }
    default:
      return [];
  }
}

function needsOf(entity: Entity, rule: ResolvedRule | undefined, owner: string, name: string): Need[] {
  const use = { kind: 'rule', owner, name } as const;
  const isSought = name === 'policy.read';
  return rule ? ruleNeeds({ entity, use, isSought, isScoped: true, facts: [] }, rule) : [];
}

/** For a type's policies and `visible` fields. Only the read policy finds rows; the others test them. */
export function policyNeeds(entity: Entity): Need[] {
  const { name: owner, policy } = entity;
  const keys = (['read', 'create', 'update', 'afterUpdate', 'delete'] as const).filter(
    (key) => key !== 'afterUpdate' || policy.afterUpdate !== policy.update,
  );
  return [
    ...keys.flatMap((key) => needsOf(entity, policy[key], owner, `policy.${key}`)),
    ...[...policy.visible].flatMap(([field, rule]) => needsOf(entity, rule, owner, `${field}.visible`)),
  ];
}

export function actionNeeds({ entity, name: owner }: ResolvedList, { name, allow }: NamedAction): Need[] {
  return allow === entity.policy.update ? [] : needsOf(entity, allow, owner, `${name}.allow`);
}
