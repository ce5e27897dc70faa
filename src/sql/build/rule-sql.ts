import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf, identityOf } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import type { Condition, RelatedCondition, TreeCondition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { areAlike } from './compare-sql.js';
import { directLinkSql, endAt, isPlainLink, linkedRows, matchSql } from './link-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

// The subqueries of rules that name no outer row, so that PostgreSQL runs each once for a statement.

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

export function inTreeSql(builder: SqlBuilder, { alias }: From, tree: TreeCondition, whereSql: WhereSql): string {
  const identity = identityOf(tree.up.target);
  const own = identity.map((column) => builder.column(alias, column)).join(', ');
  const rows = treeSql(builder, tree, whereSql);
  return tree.isFew && fitsArray(identity, identity) ? `${own} = any(array(${rows}))` : `(${own}) in (${rows})`;
}

/**
 * Under OR, PostgreSQL tests a subquery on every row. An array is read once, and an index can look its items up, also
 * beside the indexes of the other alternatives. Undefined where the link is not one plain column.
 */
export function amongFewSql(
  builder: SqlBuilder,
  owner: From,
  { relation, where, rowSet }: RelatedCondition,
  whereSql: WhereSql,
): string | undefined {
  const { link } = holdersOf(relation);
  const [own] = relation.from;
  if (!own || !link[0] || !fitsArray(relation.from, link) || !isPlainLink(relation)) return undefined;
  const isWholeTree =
    where.kind === 'tree' &&
    rowSet === 'everyonesLive' &&
    !(relation.pivot ?? relation.where ?? relation.property.where) &&
    sameColumns(link, identityOf(relation.target));
  let rows: string;
  if (isWholeTree) {
    rows = treeSql(builder, where, whereSql);
  } else {
    const { from, linkAlias } = linkedRows(builder, relation, owner.alias, rowSet);
    const columns = [builder.column(linkAlias, link[0])];
    rows = builder.select(from, { columns, where: allOf(whereSql(builder, from, where)) });
  }
  return `${builder.column(owner.alias, own)} = any(array(${rows}))`;
}
