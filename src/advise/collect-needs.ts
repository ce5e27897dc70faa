import type { BoundList } from '../graphql/bound-list.js';
import type { NestedList, RecordType } from '../graphql/record-type.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Filter, Whitelist } from '../list/resolve-whitelist.js';
import type { Column, Entity, OrderKey, Path, Relation } from '../model/entity.js';
import { orderKey, totalOrder } from '../model/order-keys.js';
import { unshownColumn } from '../model/rule-columns.js';
import { mayUse } from '../model/visibility.js';
import type { Comparison, Condition, Predicate } from '../plan/condition.js';
import { fixedCondition } from '../plan/fixed-conditions.js';
import { isSearchOp } from '../request/operators.js';
import type { SearchOp } from '../request/operators.js';
import type { IndexUse } from './advice.js';
import { isStored } from './expressions.js';
import {
  claimScopes,
  factsOf,
  historyNeed,
  insideTerm,
  orderedTerms,
  scopedColumns,
  searchFor,
  searchedTerm,
  termOf,
} from './need.js';
import type { Fact, Need, Search, Term } from './need.js';
import { actionNeeds, policyNeeds } from './rule-needs.js';

/** Rows as a statement reaches them. */
interface Place {
  readonly entity: Entity;
  /** From the `where` of the list, or of the relation that leads here. */
  readonly facts: readonly Fact[];
  readonly from?: { readonly owner: Place; readonly relation: Relation };
}

interface Walk {
  readonly needs: Need[];
  readonly seen: Set<object>;
}

/** Whole days among an array's date-times are absent: they are sought row by row. */
const SEARCH_OPS: Partial<Record<Comparison, SearchOp>> = {
  hasAny: 'HAS_ANY',
  hasAll: 'HAS_ALL',
  contains: 'CONTAINS',
  containsRange: 'CONTAINS',
  overlaps: 'OVERLAPS',
  matches: 'MATCHES',
};

function searchesOf({ ops, ignoreCase }: Filter): Set<Search> {
  return new Set(ops.flatMap((op) => searchFor(op, ignoreCase) ?? []));
}

function searchOf({ comparison, ignoreCase, values }: Predicate): Search {
  if (comparison === 'like') return ignoreCase || /^[%_]/.test(String(values[0])) ? 'contains' : 'prefix';
  if (comparison === 'null') return 'null';
  return comparison === '=' || comparison === 'in' ? 'equal' : 'range';
}

function isFirstVisit({ seen }: Walk, part: object): boolean {
  return !seen.has(part) && Boolean(seen.add(part));
}

function add(walk: Walk, { entity, facts }: Place, search: Search, terms: readonly Term[], use: IndexUse): void {
  if (entity.meta.virtual || terms.length === 0) return;
  const scoped = scopedColumns(entity);
  walk.needs.push({ entity, search, terms, facts: [...factsOf(fixedCondition(entity)), ...facts], scoped, use });
}

function addLink(walk: Walk, place: Place, columns: readonly Column[], use: IndexUse): void {
  const terms = columns.filter(isStored).map(({ fieldName }) => termOf(fieldName));
  add(walk, place, 'equal', terms, use);
}

function addAccess(walk: Walk, entity: Entity, owner = entity.name): void {
  if (!isFirstVisit(walk, entity)) return;
  walk.needs.push(...policyNeeds(entity));
  for (const { path, claim } of claimScopes(entity)) {
    addSearch(walk, { entity, facts: [] }, path, 'equal', false, { kind: 'scope', owner, name: claim });
  }
}

/** What finds the related rows of a known owner. */
function addLinksFrom(
  walk: Walk,
  owner: Entity,
  relation: Relation,
  kind: IndexUse['kind'],
  name = relation.name,
): void {
  const { pivot, target, to } = relation;
  const use = { kind, owner: owner.name, name };
  addLink(walk, { entity: target, facts: factsOf(fixedCondition(relation)) }, to, use);
  if (pivot) addLink(walk, { entity: pivot.entity, facts: [] }, pivot.from, use);
}

function follow(walk: Walk, start: Place, route: readonly Relation[]): Place {
  return route.reduce((owner, relation): Place => {
    const { target: entity, pivot, name } = relation;
    const place = { entity, facts: factsOf(fixedCondition(relation)) };
    if (isFirstVisit(walk, relation)) {
      addLinksFrom(walk, owner.entity, relation, 'relation');
      addAccess(walk, entity);
      if (pivot) addAccess(walk, pivot.entity, `${owner.entity.name}.${name}`);
      addFixed(walk, place, fixedCondition(relation), `${owner.entity.name}.${name}`);
    }
    return { ...place, from: { owner, relation } };
  }, start);
}

/** An aggregate reads the children of each row that it is worked out for. */
function addAggregate(walk: Walk, column: Column): void {
  const { entity, derivation, property } = unshownColumn(column);
  if (derivation?.kind !== 'aggregate' || !isFirstVisit(walk, column)) return;
  const { relation, path } = derivation;
  follow(walk, { entity, facts: [] }, [relation, ...(path?.relations ?? [])]);
  addLinksFrom(walk, entity, relation, 'aggregate', property.name);
}

function reach(walk: Walk, start: Place, { relations, column }: Path): Place {
  addAggregate(walk, column);
  return follow(walk, start, relations);
}

function addSearch(walk: Walk, start: Place, path: Path, search: Search, ignoreCase: boolean, use: IndexUse): void {
  addTerm(walk, start, path, search, searchedTerm(path.column, search, ignoreCase), use);
}

function addTerm(walk: Walk, start: Place, path: Path, search: Search, term: Term | undefined, use: IndexUse): void {
  const place = reach(walk, start, path);
  // A missing parent reads as NULL too, and no index of the parent's table finds those.
  if (search === 'null' && path.relations.at(-1)?.many === false) return;
  if (term) add(walk, place, search, [term], use);
  else if (path.column.type === 'BOOLEAN' || search === 'null') return;
  // From the few rows that match, the planner walks each link backwards.
  for (let { from } = place; from; { from } = from.owner) {
    const { pivot } = from.relation;
    if (pivot) addLink(walk, { entity: pivot.entity, facts: [] }, pivot.to, use);
    addLink(walk, from.owner, from.relation.from, use);
  }
}

function addFixed(walk: Walk, place: Place, condition: Condition, owner: string, isNegated = false): void {
  if (condition.kind === 'not') addFixed(walk, place, condition.part, owner, true);
  else if (condition.kind === 'exists')
    addFixed(walk, follow(walk, place, [condition.relation]), condition.where, owner);
  else if ('parts' in condition) for (const part of condition.parts) addFixed(walk, place, part, owner, isNegated);
  else if (condition.kind === 'predicate' && 'column' in condition.operand) {
    const { operand, negated, ignoreCase } = condition;
    const use = { kind: 'where', owner, name: operand.text } as const;
    const op = SEARCH_OPS[condition.comparison];
    if (isNegated || negated) reach(walk, place, operand);
    else if (op) addTerm(walk, place, operand, 'inside', insideTerm(operand.column, op, condition.language), use);
    else addSearch(walk, place, operand, searchOf(condition), ignoreCase, use);
  }
}

function addWhitelist(walk: Walk, place: Place, { filters, relations }: Whitelist, owner: string, prefix = ''): void {
  for (const [name, filter] of filters) {
    const { path, ops, ignoreCase, language } = filter;
    const use = { kind: 'filter', owner, name: prefix + name } as const;
    reach(walk, place, path);
    for (const search of searchesOf(filter)) addSearch(walk, place, path, search, ignoreCase, use);
    for (const op of ops.filter(isSearchOp))
      addTerm(walk, place, path, 'inside', insideTerm(path.column, op, language), use);
  }
  for (const [name, nested] of relations) {
    addWhitelist(walk, follow(walk, place, nested.route), nested, owner, `${prefix}${name}.`);
  }
}

/** Keyword fields are ORed, so indexes help only if each field has one, on the same rows. EXISTS is planned apart. */
function addKeyword(walk: Walk, root: Place, paths: readonly Path[], owner: string): void {
  const routes = new Set(paths.map(({ relations }) => relations.map(({ id }) => id).join()));
  const servesAll = routes.size === 1 && paths.every(({ column }) => searchedTerm(column, 'contains', true));
  for (const path of paths) {
    const use = { kind: 'keyword', owner, name: path.text } as const;
    const place = reach(walk, root, path);
    const term = searchedTerm(path.column, 'contains', true);
    if (servesAll) addSearch(walk, root, path, 'contains', true, use);
    else if (term && path.relations.some(({ many }) => many)) add(walk, place, 'contains', [term], use);
  }
}

function addOrder(walk: Walk, root: Place, keys: readonly OrderKey[], use: IndexUse): void {
  for (const { path } of keys) reach(walk, root, path);
  const via = root.from?.relation;
  // Children that a join table leads to are found through it, and then sorted.
  if (via?.pivot) return;
  const link = (via?.to ?? []).map(({ fieldName }) => ({ ...termOf(fieldName), isLink: true }));
  const order = orderedTerms(totalOrder(root.entity, keys));
  add(
    walk,
    root,
    'order',
    [...link, ...order.filter(({ column }) => !link.some((each) => each.column === column))],
    use,
  );
}

function addChildPage(walk: Walk, owner: Place, { field, bound, relation }: NestedList): void {
  if (!relation) return;
  if (relation.target.history) {
    walk.needs.push(historyNeed(owner.entity));
    return;
  }
  walk.seen.add(bound);
  const use = { kind: 'childPage', owner: owner.entity.name, name: field.name } as const;
  addLinksFrom(walk, owner.entity, relation, use.kind, use.name);
  const children = follow(walk, owner, [relation]);
  const place = { ...children, facts: [...children.facts, ...factsOf(fixedCondition(bound.list))] };
  addOrders(walk, place, bound.list, use);
  addSearches(walk, bound.list);
  addSelectable(walk, bound.recordType);
}

function addSelectable(walk: Walk, recordType: RecordType): void {
  if (!isFirstVisit(walk, recordType)) return;
  const { entity, fields } = recordType;
  const place = { entity, facts: [] };
  for (const field of fields.values()) {
    for (const path of field.needs ?? []) follow(walk, place, routeOf(entity, path.split('.')));
    if (field.nested) addChildPage(walk, place, field.nested);
    if (field.kind === 'column') addAggregate(walk, field.column);
    if (field.kind !== 'relation') continue;
    const { relation, target } = field;
    const children = follow(walk, place, [relation]);
    for (const { path } of relation.order) reach(walk, children, path);
    // The children of a whole page are sorted together, so what their order needs is the link's index, no longer one.
    const hasOwnOrder = relation.order.some(({ path }) => !relation.target.key.includes(path.column));
    if (relation.many && hasOwnOrder) addLinksFrom(walk, entity, relation, 'childOrder');
    addSelectable(walk, target);
  }
}

function routeOf(entity: Entity, [name = '', ...rest]: readonly string[]): Relation[] {
  const relation = entity.relations.get(name);
  return relation ? [relation, ...routeOf(relation.target, rest)] : [];
}

function addOrders(walk: Walk, root: Place, { name: owner, defaultOrder, orders }: ResolvedList, use?: IndexUse): void {
  addOrder(walk, root, defaultOrder, use ?? { kind: 'defaultOrder', owner });
  for (const [name, path] of orders) {
    const own = { kind: 'order', owner: use ? `${use.owner}.${use.name ?? ''}` : owner, name } as const;
    addOrder(walk, root, [orderKey(path, {})], own);
  }
}

function addSearches(walk: Walk, list: ResolvedList): void {
  if (!isFirstVisit(walk, list)) return;
  const { entity, name: owner, keyword } = list;
  const root = { entity, facts: factsOf(fixedCondition(list)) };
  addAccess(walk, entity);
  addFixed(walk, { entity, facts: [] }, fixedCondition(list), owner);
  addWhitelist(walk, root, list, owner);
  // A caller with no role searches fewer fields, which indexes may serve where they cannot serve all.
  for (const paths of [keyword, keyword.filter((path) => mayUse(path, undefined))])
    addKeyword(walk, root, paths, owner);
  for (const path of list.facets.values()) reach(walk, root, path);
  for (const { path } of list.metrics.values()) reach(walk, root, path);
}

/** Every search that these lists can ask of a table, and that an index could serve. `roots`, the fields of Query, come first. */
export function collectNeeds(lists: readonly BoundList[], roots: readonly BoundList[]): Need[] {
  const walk: Walk = { needs: [], seen: new Set() };
  for (const bound of lists) {
    // A nested list that no relation ties to its owner may read any rows.
    if (!roots.includes(bound) && walk.seen.has(bound)) continue;
    const { list, recordType } = bound;
    addOrders(walk, { entity: list.entity, facts: factsOf(fixedCondition(list)) }, list);
    addSearches(walk, list);
    addSelectable(walk, recordType);
    for (const { named } of bound.record?.writes ?? []) if (named) walk.needs.push(...actionNeeds(list, named));
  }
  return walk.needs;
}
