import { quoteName } from '../../catalog/quote-name.js';
import { identityOf } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { RecordSelection } from '../../plan/selection.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { allOf } from './all-of.js';
import { isOneUniqueKey, keysPredicate, keysShape, keysSqlFor, remoteKeysAt } from './key-list.js';
import type { Keys } from './key-list.js';
import { endAt, matchSql } from './link-sql.js';
import { fromListRows, listRowsShape } from './list-rows.js';
import type { ListRows, RowFilter } from './list-rows.js';
import { imageShape, layOutImage } from './row-image.js';
import type { ImageColumns, ImageLayout } from './row-image.js';
import { SelectList, layOutRecord } from './select-list.js';
import type { RecordLayout } from './select-list.js';
import type { SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import { indexMatchSql } from './upsert-statements.js';

export interface Search extends RowFilter {
  readonly by?: Keys;
  /** The version that came with each key. */
  readonly versions?: { readonly column: Column; readonly values: readonly unknown[] };
  /** The keys are this index's, and match as it does. It needs a `lock`. */
  readonly index?: UniqueIndex;
  /** `none` reads the table itself all the same. */
  readonly lock?: 'update' | 'no key update' | 'key share' | 'none';
  readonly limit?: number;
  readonly image: ImageColumns;
}

/** The row at `alias` is the one at `known`. */
export function isSameRowSql(builder: SqlBuilder, entity: Entity, alias: string, known: string): string {
  const identity = identityOf(entity);
  const stored = endAt(builder, known, identity);
  return matchSql(builder, endAt(builder, alias, identity), stored, stored);
}

/** The table's row at `alias` is one that a read would find. `narrow` repeats what is known of it. */
export function isVisibleSql(
  builder: SqlBuilder,
  alias: string,
  { rows, where: condition }: RowFilter,
  narrow?: (alias: string) => string[],
): string {
  const { from, where } = fromListRows(builder, rows, condition);
  const isSame = isSameRowSql(builder, rows.entity, from.alias, alias);
  return `exists (${builder.select(from, { columns: ['1'], where: allOf(isSame, where, ...(narrow?.(from.alias) ?? [])) })})`;
}

function searchShape({ rows, by, versions, index, lock, limit, image }: Search): string {
  const variety = [versions !== undefined, index?.index.name, lock, limit !== undefined].join();
  return `find ${listRowsShape(rows)} ${by ? keysShape(by) : ''} ${variety} ${imageShape(image)}`;
}

/** Finds rows for a write, and locks them in the order of their keys, so that two writes cannot deadlock. */
export function findStatement(search: Search): Statement<ImageLayout> {
  const { rows, by, versions, index, lock, limit } = search;
  const predicate = by && keysPredicate(by, versions ? [versions.values] : []);
  return buildStatement(rows.em, {
    shape: searchShape(search),
    conditions: predicate ? [predicate, search.where] : [search.where],
    extras: limit === undefined ? [] : [limit],
    hasOnePlan: () => by !== undefined && !index && isOneUniqueKey(by),
    build(builder) {
      const table = lock && builder.fromTable(rows.entity);
      const { from, where } = table
        ? {
            from: table,
            where: isVisibleSql(builder, table.alias, search, predicate && remoteKeysAt(builder, by, predicate)),
          }
        : fromListRows(builder, rows, search.where);
      const keys = predicate && keysSqlFor(builder, from.alias, by, predicate, versions ? [versions.column] : []);
      if (keys) {
        const { alias, source } = keys.from;
        from.joins.set('keys', {
          type: 'innerJoin',
          source,
          alias,
          on: index ? indexMatchSql(builder, from.alias, alias, index) : keys.on,
        });
      }
      const list = new SelectList(builder);
      const sent = keys && quoteName(keys.from.alias);
      const isCurrentSql =
        sent &&
        versions &&
        `${builder.column(from.alias, versions.column)} is not distinct from ${sent}.k${by.columns.length}`;
      const layout = layOutImage(list, from.alias, search.image, { numberSql: sent && `${sent}.n`, isCurrentSql });
      const isLocking = lock !== undefined && lock !== 'none';
      const orderBy = isLocking
        ? identityOf(rows.entity).map((column) => [builder.column(from.alias, column), 'asc'] as const)
        : [];
      const clauses = [
        builder.select(from, { columns: list.columns, where, orderBy }),
        ...(limit === undefined ? [] : [`limit ${builder.extraParameter(0)}`]),
        ...(isLocking ? [`for ${lock} of ${quoteName(from.alias)}`] : []),
      ];
      return { sql: clauses.join(' '), layout };
    },
  });
}

/** The selected records of some rows, as a list would read them. Each row starts with its place among the keys. */
export function recordsByKeyStatement(rows: ListRows, keys: Keys, selection: RecordSelection): Statement<RecordLayout> {
  const predicate = keysPredicate(keys);
  return buildStatement(rows.em, {
    shape: `by key ${listRowsShape(rows)} ${keysShape(keys)} ${selection.shape}`,
    conditions: [predicate],
    hasOnePlan: () => isOneUniqueKey(keys),
    build(builder) {
      const { from } = fromListRows(builder, rows, ALWAYS);
      const {
        from: { alias, source },
        on,
      } = keysSqlFor(builder, from.alias, keys, predicate);
      from.joins.set('keys', { type: 'innerJoin', source, alias, on });
      const list = new SelectList(builder);
      list.add(`${quoteName(alias)}.n`);
      const layout = layOutRecord(list, from, selection);
      return { sql: builder.select(from, { columns: list.columns }), layout };
    },
  });
}

/** What identifies each of the rows. */
export function identitiesStatement(rows: ListRows): Statement {
  return buildStatement(rows.em, {
    shape: `identities ${listRowsShape(rows)}`,
    conditions: [],
    build(builder) {
      const { from } = fromListRows(builder, rows, ALWAYS);
      const columns = identityOf(rows.entity).map((column) => builder.column(from.alias, column));
      return { sql: builder.select(from, { columns }), layout: undefined };
    },
  });
}
