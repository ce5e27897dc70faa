import type { Filter, Whitelist } from '../list/resolve-whitelist.js';
import type { Relation } from '../model/entity.js';
import type { Caller } from '../model/type-options.js';
import { mayFollow, usableNames, usableOps } from '../model/visibility.js';
import type { FilterOp } from '../request/operators.js';
import type { InputPath } from '../request/reasons.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import type { FilterCondition, QueryGroup } from '../request/types.js';
import { atMost, isFull, refuse } from './checker.js';
import type { Checker } from './checker.js';
import { ALWAYS, combine, exists, not } from './condition.js';
import type { Condition } from './condition.js';
import { planPredicate } from './plan-predicate.js';

/** The names that a group may use. A look-up returns a message for a name that is not among them. */
export interface Vocabulary {
  field(name: string): { filter: Filter; ops: readonly FilterOp[] } | string;
  relation(name: string): { route: readonly Relation[]; vocabulary: Vocabulary } | string;
}

export function vocabularyOf(whitelist: Whitelist, caller: Caller | undefined): Vocabulary {
  return {
    field(name) {
      const filter = whitelist.filters.get(name);
      const ops = filter ? usableOps(filter, caller) : [];
      if (filter && ops.length > 0) return { filter, ops };
      const names = usableNames(whitelist.filters, (other) => usableOps(other, caller).length > 0);
      return `Cannot filter by ${quoted(name)}. ${alternatives(name, names)}`;
    },
    relation(name) {
      const relation = whitelist.relations.get(name);
      if (relation && mayFollow(relation.route, caller)) {
        return { route: relation.route, vocabulary: vocabularyOf(relation, caller) };
      }
      const names = usableNames(whitelist.relations, (other) => mayFollow(other.route, caller));
      return `Cannot filter through the relation ${quoted(name)}. ${alternatives(name, names)}`;
    },
  };
}

function hasRoom(checker: Checker, at: InputPath): boolean {
  const most = checker.limits.querySize;
  if (++checker.size === most + 1) {
    refuse(checker, 'query.size', at, `A request may have at most ${most} conditions and groups.`);
  }
  return checker.size <= most && !isFull(checker);
}

export function allowsOp(
  checker: Checker,
  { field, op }: FilterCondition,
  ops: readonly FilterOp[],
  at: InputPath,
): boolean {
  if (ops.includes(op)) return true;
  refuse(
    checker,
    'op.unsupported',
    [...at, 'op'],
    `${quoted(field)} does not allow ${op}. Allowed: ${listed(ops)}.`,
    op,
  );
  return false;
}

function planCondition(
  checker: Checker,
  condition: FilterCondition,
  vocabulary: Vocabulary,
  at: InputPath,
): Condition | undefined {
  if (!hasRoom(checker, at)) return undefined;
  const found = vocabulary.field(condition.field);
  if (typeof found === 'string') {
    refuse(checker, 'field.unknown', [...at, 'field'], found, condition.field);
    return undefined;
  }
  checker.outline.filterFields.add(condition.field);
  checker.outline.filterOps.add(condition.op);
  if (!allowsOp(checker, condition, found.ops, at)) return undefined;
  const { path, type, autoLike, ignoreCase, convert, language } = found.filter;
  const { platform } = path.column.entity;
  return planPredicate(
    checker,
    condition,
    { operand: path, platform, type, autoLike, ignoreCase, convert, language },
    at,
  );
}

/** One result for each filter, undefined where it was dropped or refused. */
export function planFilters(
  checker: Checker,
  filters: readonly FilterCondition[] | null | undefined,
  vocabulary: Vocabulary,
  parent: InputPath,
): (Condition | undefined)[] {
  const at = [...parent, 'filters'];
  checker.outline.filterCount += filters?.length ?? 0;
  return atMost(checker, filters, checker.limits.filters, 'filters.size', at).map((condition, index) =>
    planCondition(checker, condition, vocabulary, [...at, index]),
  );
}

function planParts(
  checker: Checker,
  group: QueryGroup,
  vocabulary: Vocabulary,
  at: InputPath,
  depth: number,
): Condition | undefined {
  const filters = planFilters(checker, group.filters, vocabulary, at);
  const groups = atMost(checker, group.groups, checker.limits.groups, 'groups.size', [...at, 'groups']).map(
    (inner, index) => planGroup(checker, inner, vocabulary, [...at, 'groups', index], depth + 1),
  );
  const parts = [...filters, ...groups].filter((part) => part !== undefined);
  return parts.length > 0 ? combine(group.logic === 'OR' ? 'or' : 'and', parts) : undefined;
}

function planQuantified(
  checker: Checker,
  group: QueryGroup,
  vocabulary: Vocabulary,
  at: InputPath,
  depth: number,
): Condition | undefined {
  const { relation, quantifier } = group;
  const found =
    relation == null ? `The quantifier ${quantifier ?? ''} needs a "relation".` : vocabulary.relation(relation);
  if (typeof found === 'string') {
    refuse(checker, 'relation.unknown', [...at, 'relation'], found, relation ?? undefined);
    return undefined;
  }
  const droppedBefore = checker.outline.droppedCount;
  const where = planParts(checker, group, found.vocabulary, at, depth);
  if (!where && checker.outline.droppedCount > droppedBefore) return undefined;
  if (quantifier === 'EVERY') return not(exists(found.route, not(where ?? ALWAYS)));
  const some = exists(found.route, where ?? ALWAYS);
  return quantifier === 'NONE' ? not(some) : some;
}

/** Undefined if the group is left with no condition, or was refused. */
export function planGroup(
  checker: Checker,
  group: QueryGroup,
  vocabulary: Vocabulary,
  at: InputPath,
  depth = 1,
): Condition | undefined {
  if (!hasRoom(checker, at)) return undefined;
  if (depth > checker.limits.depth) {
    refuse(checker, 'group.depth', at, `Groups may nest at most ${checker.limits.depth} deep.`);
    return undefined;
  }
  const isQuantified = group.relation != null || (group.quantifier ?? 'SOME') !== 'SOME';
  const condition = (isQuantified ? planQuantified : planParts)(checker, group, vocabulary, at, depth);
  return condition && group.not ? not(condition) : condition;
}
