import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { OrderKey, Relation } from '../../model/entity.js';
import { pathTo } from '../../model/resolve-path.js';
import type { KeyPredicate } from '../../plan/condition.js';
import type { SelectedRelation } from '../../plan/selection.js';
import { allOf } from './all-of.js';
import { collationSql } from './compare-sql.js';
import { indexLookupSql } from './index-lookup.js';
import { keyListEnd, keyListSql, remoteKeysSql } from './key-list.js';
import { endAt, matchSql, ownRowsSql } from './link-sql.js';
import { SelectList, directionOf, layOutRecord, orderShape } from './select-list.js';
import type { RecordLayout } from './select-list.js';
import type { From, SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

export interface ChildrenLayout {
  readonly record: RecordLayout;
  /** The column that holds the place of a child's owner among the keys, from 1. */
  readonly owner: number;
}

/** Joins the owners' keys to the rows that point at them, and returns the alias of the keys. */
function joinOwners(
  builder: SqlBuilder,
  from: From,
  { from: keys, to, pivot }: Relation,
  lists: readonly string[],
): string {
  const { alias, source } = builder.fromSubquery(keyListSql(builder, keys, lists));
  const owners = keyListEnd(alias, keys);
  const links = endAt(builder, from.alias, pivot?.from ?? to);
  const on = allOf(
    matchSql(builder, links, owners, owners),
    indexLookupSql(builder, links, owners),
    ...remoteKeysSql(builder, links, keys, lists),
  );
  from.joins.set('owners', { type: 'innerJoin', source, alias, on });
  return alias;
}

/** Joins each owner's links, once however often a link is stored. */
function joinLinks(
  builder: SqlBuilder,
  from: From,
  relation: Relation,
  pivot: NonNullable<Relation['pivot']>,
  lists: readonly string[],
): string {
  const links = builder.from({ entity: pivot.entity });
  const owners = joinOwners(builder, links, relation, lists);
  const targets = pivot.to.map((column, index) => {
    const key = relation.to[index] ?? column;
    return `${builder.column(links.alias, column)}${collationSql(builder, key, column, key)} as k${index}`;
  });
  const { alias, source } = builder.fromSubquery(
    builder.select(links, { columns: [`distinct ${quoteName(owners)}.n`, ...targets] }),
  );
  const children = endAt(builder, from.alias, relation.to);
  const on = allOf(
    matchSql(builder, children, keyListEnd(alias, pivot.to), children),
    ownRowsSql(builder, from.alias, relation.to, pivot.to),
  );
  from.joins.set('links', { type: 'innerJoin', source, alias, on });
  return alias;
}

/** The children of many owners at once. `ownerKeys` has one list of values for each column of the link. */
export function childrenStatement(
  em: EntityManager,
  { relation, record }: SelectedRelation,
  order: readonly OrderKey[],
  ownerKeys: readonly unknown[][],
  limit: number,
): Statement<ChildrenLayout> {
  const { pivot, target } = relation;
  const paths = (pivot?.from ?? relation.to).map((column) => pathTo(column));
  const owned: KeyPredicate = { kind: 'key', paths, comparison: 'in', values: ownerKeys };
  return buildStatement(em, {
    shape: `children ${relation.id} ${record.shape} ${orderShape(order)}`,
    conditions: [owned],
    extras: [limit],
    build(builder) {
      const from = builder.from({ entity: target, via: relation });
      const lists = builder.parameters(owned);
      const owners = pivot
        ? joinLinks(builder, from, relation, pivot, lists)
        : joinOwners(builder, from, relation, lists);
      const list = new SelectList(builder);
      const layout = { owner: list.add(`${quoteName(owners)}.n`), record: layOutRecord(list, from, record) };
      const sql = builder.select(from, {
        columns: list.columns,
        orderBy: order.map((key) => [builder.path(from, key.path), directionOf(key)]),
      });
      return { sql: `${sql} limit ${builder.extraParameter(0)}`, layout };
    },
  });
}
