import type { EntityManager } from '@mikro-orm/postgresql';
import { hasHeirs } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import type { OrderKey, Relation } from '../../model/entity.js';
import { pathTo } from '../../model/resolve-path.js';
import type { KeyPredicate } from '../../plan/condition.js';
import type { SelectedRelation } from '../../plan/selection.js';
import { MAX_RECORDS } from '../../request/limits.js';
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

interface OwnerKeys {
  /** Rows as those of `keyListSql`. */
  readonly sql: string;
  /** The parameters that hold the keys, if they are bound. */
  readonly lists?: readonly string[];
}

export interface OrderedChildren extends SelectedRelation {
  readonly order: readonly OrderKey[];
}

/** Joins the owners' keys to the rows that point at them, and returns the alias of the keys. */
function joinOwners(builder: SqlBuilder, from: From, { from: keys, to, pivot }: Relation, given: OwnerKeys): string {
  const { alias, source } = builder.fromSubquery(given.sql);
  const owners = keyListEnd(alias, keys);
  const links = endAt(builder, from.alias, pivot?.from ?? to);
  const on = allOf(
    matchSql(builder, links, owners, owners),
    indexLookupSql(builder, links, owners),
    ...(given.lists ? remoteKeysSql(builder, links, keys, given.lists) : []),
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
  given: OwnerKeys,
): string {
  const links = builder.from({ entity: pivot.entity });
  const owners = joinOwners(builder, links, relation, given);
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

export function childrenShape({ relation, record, order }: OrderedChildren): string {
  return `children ${relation.id} ${record.shape} ${orderShape(order)}`;
}

function selectChildren(
  list: SelectList,
  { relation, record, order }: OrderedChildren,
  given: OwnerKeys,
): { sql: string; layout: ChildrenLayout } {
  const { builder } = list;
  const from = builder.startQuery({ entity: relation.target, via: relation });
  const owners = relation.pivot
    ? joinLinks(builder, from, relation, relation.pivot, given)
    : joinOwners(builder, from, relation, given);
  const layout = { owner: list.add(`${quoteName(owners)}.n`), record: layOutRecord(list, from, record) };
  const orderBy = order.map((key) => [builder.path(from, key.path), directionOf(key)] as const);
  return { sql: builder.select(from, { columns: list.columns, orderBy }), layout };
}

/** The children of many owners at once. `ownerKeys` has one list of values for each column of the link. */
export function childrenStatement(
  em: EntityManager,
  children: OrderedChildren,
  ownerKeys: readonly unknown[][],
  limit: number,
): Statement<ChildrenLayout> {
  const { relation } = children;
  const paths = (relation.pivot?.from ?? relation.to).map((column) => pathTo(column));
  const owned: KeyPredicate = { kind: 'key', paths, comparison: 'in', values: ownerKeys };
  return buildStatement(em, {
    shape: childrenShape(children),
    conditions: [owned],
    extras: [limit],
    build(builder) {
      const lists = builder.parameters(owned);
      const given = { sql: keyListSql(builder, relation.from, lists), lists };
      const { sql, layout } = selectChildren(new SelectList(builder), children, given);
      return { sql: `${sql} limit ${builder.extraParameter(0)}`, layout };
    },
  });
}

/** A shard is asked for children by their keys, and a table's heirs need a test that only its own rows pass. */
export function canComeWithPage({ from, target, pivot }: Relation): boolean {
  return !hasHeirs(from[0]?.entity.table) && ![target, pivot?.entity].some((entity) => entity?.table?.isRemote);
}

export interface PageOfOwners {
  readonly sql: string;
  readonly width: number;
  /** Rows after these only tell that another page follows. */
  readonly size: number;
  /** The columns that hold the owners' side of the relation, as it is stored. */
  readonly link: readonly number[];
}

const PAGE = '"querygate page"';

/** The rows of a page, then those of their children. Each has NULL in the columns of the other kind. */
export function withChildren(
  builder: SqlBuilder,
  { sql: page, width, size, link }: PageOfOwners,
  children: OrderedChildren,
): { sql: string; layout: ChildrenLayout } {
  const list = new SelectList(builder);
  for (let index = 0; index < width; index++) list.add('null');
  const keys = link.map((column, index) => `c${column} as k${index}`).join(', ');
  const owners = `select ${keys}, (row_number() over ())::int as n from ${PAGE} limit ${size}`;
  const { sql, layout } = selectChildren(list, children, { sql: owners });
  const padding = ', null'.repeat(list.columns.length - width);
  return {
    sql: `with ${PAGE} as materialized (${page}) select *${padding} from ${PAGE} union all (${sql} limit ${MAX_RECORDS + 1})`,
    layout,
  };
}
