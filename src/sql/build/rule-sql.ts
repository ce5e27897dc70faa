import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf, identityOf } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import type { Condition, Subquery, TreeCondition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { areAlike } from './compare-sql.js';
import { directLinkSql, endAt, isPlainLink, linkedRows, matchSql } from './link-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

// The subqueries of rules that name no outer row, so that PostgreSQL runs each once for a statement.

const PLAIN_TYPES = ['smallint', 'integer', 'bigint', 'text', 'character varying', 'uuid'];

type WhereSql = (builder: SqlBuilder, from: From, condition: Condition) => string | undefined;

/** Whether `= any(array(…))` finds all that a join on these columns would. */
function fitsArray([one, second]: readonly Column[], [other]: readonly Column[]): boolean {
  const type = one?.catalog?.type;
  return (
    one !== undefined && other !== undefined && !second && areAlike(one, other) && !type?.operators && !type?.isDomain
  );
}

/** The rows that meet `where` and all the rows below them, as `k0`, `k1` and so on. UNION ends the walk at a cycle. */
function treeSql(builder: SqlBuilder, { up, where }: TreeCondition, whereSql: WhereSql): string {
  const { target: entity } = up;
  const identity = identityOf(entity);
  const keysAt = ({ alias }: From): string[] => identity.map((column) => builder.column(alias, column));
  const top = builder.from({ entity, rowSet: 'everyonesLive' });
  const child = builder.from({ entity, rowSet: 'everyonesLive' });
  const name = `tree_${top.alias}`;
  const found = { columns: identity, sql: identity.map((_, index) => `${quoteName(name)}.k${index}`) };
  const isByKey =
    up.pointsAtTarget && !up.where && !up.property.where && isPlainLink(up) && sameColumns(up.to, identity);
  let on: string;
  if (isByKey) {
    on = matchSql(builder, endAt(builder, child.alias, up.from), found, found);
  } else {
    const { alias, source } = builder.from({ entity, via: up, rowSet: 'everyonesLive' });
    const link = directLinkSql(builder, up, child.alias, alias, 'everyonesLive');
    child.joins.set('parent', { type: 'innerJoin', source, alias, on: link });
    on = matchSql(builder, endAt(builder, alias, identity), found, found);
  }
  child.joins.set('tree', { type: 'innerJoin', source: name, alias: name, on });
  const first = builder.select(top, { columns: keysAt(top), where: whereSql(builder, top, where) });
  const names = identity.map((_, index) => `k${index}`).join(', ');
  const below = builder.select(child, { columns: keysAt(child) });
  return `with recursive ${quoteName(name)}(${names}) as (${first} union ${below}) select ${names} from ${quoteName(name)}`;
}

function sameColumns(some: readonly Column[], others: readonly Column[]): boolean {
  return some.length === others.length && some.every(({ fieldName }, index) => fieldName === others[index]?.fieldName);
}

/** The one column of the row that a subquery's keys are compared with, if a bare `=` will do. */
export function keyColumnOf(subquery: Subquery): Column | undefined {
  if (subquery.kind === 'tree') {
    const identity = identityOf(subquery.up.target);
    return fitsArray(identity, identity) ? identity[0] : undefined;
  }
  const { relation } = subquery;
  return fitsArray(relation.from, holdersOf(relation).link) && isPlainLink(relation) ? relation.from[0] : undefined;
}

/** The keys that a subquery finds, if `keyColumnOf` gives its column. */
export function keysSql(builder: SqlBuilder, ownerAlias: string, subquery: Subquery, whereSql: WhereSql): string {
  if (subquery.kind === 'tree') return treeSql(builder, subquery, whereSql);
  const { relation, where, rowSet } = subquery;
  const { link } = holdersOf(relation);
  const isWholeTree =
    where.kind === 'tree' &&
    rowSet === 'everyonesLive' &&
    !(relation.pivot ?? relation.where ?? relation.property.where) &&
    sameColumns(link, identityOf(relation.target));
  if (isWholeTree) return treeSql(builder, where, whereSql);
  const { from, linkAlias } = linkedRows(builder, relation, ownerAlias, rowSet);
  const columns = link.map((column) => builder.column(linkAlias, column));
  return builder.select(from, { columns, where: allOf(whereSql(builder, from, where)) });
}

/** Whether two of its values are equal just when their texts are, whatever the session's settings. */
export function comparesAsText({ catalog }: Column): boolean {
  return PLAIN_TYPES.includes(catalog?.type.name ?? '') && catalog?.collation?.isDeterministic !== false;
}

/** Undefined unless few rows are sought, by one plain column. */
export function amongFewSql(
  builder: SqlBuilder,
  from: From,
  subquery: Subquery,
  whereSql: WhereSql,
): string | undefined {
  const own = subquery.isFew ? keyColumnOf(subquery) : undefined;
  if (!own) return undefined;
  const [column, keys] = [builder.column(from.alias, own), keysSql(builder, from.alias, subquery, whereSql)];
  // An index can look up an array's items, also beside the indexes of other alternatives. With no index, each row would
  // search the array from its start.
  if (!subquery.tests) return `${column} = any(array(${keys}))`;
  // IS TRUE keeps this a hash table. A join would be planned for a guess at the number of keys.
  if (subquery.tests === 'inOneScan' || !comparesAsText(own)) return `(${column} in (${keys})) is true`;
  // The planner charges for a hash table at each turn of a loop, and then reads whole tables to avoid the loop. An
  // object is charged once, and its keys are searched by halves.
  const object = `select jsonb_object_agg(k::text, true) from (${keys}) as found(k) where k is not null`;
  return `coalesce(jsonb_exists((${object}), ${column}::text), false)`;
}

export function inTreeSql(builder: SqlBuilder, { alias }: From, tree: TreeCondition, whereSql: WhereSql): string {
  const own = identityOf(tree.up.target).map((column) => builder.column(alias, column));
  return `(${own.join(', ')}) in (${treeSql(builder, tree, whereSql)})`;
}
