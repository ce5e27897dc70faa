import type { BoundList } from '../graphql/bound-list.js';
import type { RecordType } from '../graphql/record-type.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Filter, Whitelist } from '../list/resolve-whitelist.js';
import type { Column, Entity, OrderKey, Path, Relation } from '../model/entity.js';
import { orderKey, totalOrder } from '../model/order-keys.js';
import { resolvePath } from '../model/resolve-path.js';
import { mayUse } from '../model/visibility.js';
import type { Condition, Predicate } from '../plan/condition.js';
import { fixedCondition } from '../plan/fixed-conditions.js';
import type { FilterOp } from '../request/operators.js';
import type { IndexUse } from './advice.js';
import { factsOf, isStored, orderedTerms, searchedTerm, termOf } from './need.js';
import type { Fact, Need, Search, Term } from './need.js';

/** Rows as a statement reaches them. */
interface Place {
  readonly entity: Entity;
  /** From the `where` of the list, or of the relation that leads here. */
  readonly facts: readonly Fact[];
  readonly from?: { readonly owner: Place; readonly relation: Relation };
}

interface Walk {
  readonly needs: Need[];
  readonly seen: Set<Entity | Relation | RecordType>;
}

/** Negative operators are absent: they keep most rows, so no index helps them. */
const SEARCHES: Partial<Record<FilterOp, Search>> = {
  EQ: 'equal',
  IN: 'equal',
  GT: 'range',
  GE: 'range',
  LT: 'range',
  LE: 'range',
  BETWEEN: 'range',
  IS_NULL: 'null',
  LIKE_RIGHT: 'prefix',
  LIKE_LEFT: 'contains',
  LIKE: 'contains',
};

function searchesOf({ ops, ignoreCase }: Filter): Set<Search> {
  const searches = ops.flatMap((op) => SEARCHES[op] ?? []);
  return new Set(searches.map((search) => (search === 'prefix' && ignoreCase ? 'contains' : search)));
}

function searchOf({ comparison, ignoreCase, values }: Predicate): Search {
  if (comparison === 'like') return ignoreCase || /^[%_]/.test(String(values[0])) ? 'contains' : 'prefix';
  if (comparison === 'null') return 'null';
  return comparison === '=' || comparison === 'in' ? 'equal' : 'range';
}

function isFirstVisit({ seen }: Walk, part: Entity | Relation | RecordType): boolean {
  return !seen.has(part) && Boolean(seen.add(part));
}

function claimScopes(entity: Entity): { path: Path; claim: string; isForAll: boolean }[] {
  return entity.scope.flatMap((scope) => {
    if (!('path' in scope)) return [];
    const path = resolvePath(entity, scope.path, () => undefined);
    return path ? [{ path, claim: scope.claim, isForAll: !scope.exceptRoles?.length }] : [];
  });
}

function add(walk: Walk, { entity, facts }: Place, search: Search, terms: readonly Term[], use: IndexUse): void {
  if (entity.meta.virtual || terms.length === 0) return;
  const scoped = claimScopes(entity)
    .filter(({ path, isForAll }) => isForAll && path.relations.length === 0 && isStored(path.column))
    .map(({ path }) => path.column.fieldName);
  walk.needs.push({ entity, search, terms, facts: [...factsOf(fixedCondition(entity)), ...facts], scoped, use });
}

function addLink(walk: Walk, place: Place, columns: readonly Column[], use: IndexUse): void {
  const terms = columns.filter(isStored).map(({ fieldName }) => termOf(fieldName));
  add(walk, place, 'equal', terms, use);
}

function addScopes(walk: Walk, entity: Entity, owner = entity.name): void {
  if (!isFirstVisit(walk, entity)) return;
  for (const { path, claim } of claimScopes(entity)) {
    addSearch(walk, { entity, facts: [] }, path, 'equal', false, { kind: 'scope', owner, name: claim });
  }
}

/** What finds the related rows of a known owner. */
function addLinksFrom(walk: Walk, owner: Entity, relation: Relation, kind: IndexUse['kind']): void {
  const { pivot, target, to, name } = relation;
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
      addScopes(walk, entity);
      if (pivot) addScopes(walk, pivot.entity, `${owner.entity.name}.${name}`);
      addFixed(walk, place, fixedCondition(relation), `${owner.entity.name}.${name}`);
    }
    return { ...place, from: { owner, relation } };
  }, start);
}

function addSearch(walk: Walk, start: Place, path: Path, search: Search, ignoreCase: boolean, use: IndexUse): void {
  const place = follow(walk, start, path.relations);
  const term = searchedTerm(path.column, search, ignoreCase);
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
    if (isNegated || negated) follow(walk, place, operand.relations);
    else addSearch(walk, place, operand, searchOf(condition), ignoreCase, use);
  }
}

function addWhitelist(walk: Walk, place: Place, { filters, relations }: Whitelist, owner: string, prefix = ''): void {
  for (const [name, filter] of filters) {
    follow(walk, place, filter.path.relations);
    for (const search of searchesOf(filter)) {
      addSearch(walk, place, filter.path, search, filter.ignoreCase, { kind: 'filter', owner, name: prefix + name });
    }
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
    const place = follow(walk, root, path.relations);
    const term = searchedTerm(path.column, 'contains', true);
    if (servesAll) addSearch(walk, root, path, 'contains', true, use);
    else if (term && path.relations.some(({ many }) => many)) add(walk, place, 'contains', [term], use);
  }
}

function addOrder(walk: Walk, root: Place, keys: readonly OrderKey[], use: IndexUse): void {
  for (const { path } of keys) follow(walk, root, path.relations);
  add(walk, root, 'order', orderedTerms(totalOrder(root.entity, keys)), use);
}

function addSelectable(walk: Walk, recordType: RecordType): void {
  if (!isFirstVisit(walk, recordType)) return;
  const { entity, fields } = recordType;
  const place = { entity, facts: [] };
  for (const field of fields.values()) {
    for (const path of field.needs ?? []) follow(walk, place, routeOf(entity, path.split('.')));
    if (field.kind !== 'relation') continue;
    const { relation, target } = field;
    const children = follow(walk, place, [relation]);
    for (const { path } of relation.order) follow(walk, children, path.relations);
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

function addList(walk: Walk, list: ResolvedList): void {
  const { entity, name: owner, keyword } = list;
  const root = { entity, facts: factsOf(fixedCondition(list)) };
  addScopes(walk, entity);
  addFixed(walk, { entity, facts: [] }, fixedCondition(list), owner);
  addOrder(walk, root, list.defaultOrder, { kind: 'defaultOrder', owner });
  for (const [name, path] of list.orders) addOrder(walk, root, [orderKey(path, {})], { kind: 'order', owner, name });
  addWhitelist(walk, root, list, owner);
  // A caller with no role searches fewer fields, which indexes may serve where they cannot serve all.
  for (const paths of [keyword, keyword.filter((path) => mayUse(path, undefined))])
    addKeyword(walk, root, paths, owner);
  for (const path of list.facets.values()) follow(walk, root, path.relations);
  for (const { path } of list.metrics.values()) follow(walk, root, path.relations);
}

/** Every search that these lists can ask of a table, and that an index could serve. */
export function collectNeeds(lists: readonly BoundList[]): Need[] {
  const walk: Walk = { needs: [], seen: new Set() };
  for (const { list, recordType } of lists) {
    addList(walk, list);
    addSelectable(walk, recordType);
  }
  return walk.needs;
}
