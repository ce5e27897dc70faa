import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column, Entity } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { allOf } from './all-of.js';
import { columnNameSql } from './assignment-sql.js';
import type { ChangeLayout, RowTests } from './assignment-sql.js';
import { comparesInUpdate, layOutAudited } from './audited-values.js';
import { comparable, operatorSql, typedLike } from './compare-sql.js';
import { whereSql } from './condition-sql.js';
import { isSameRowSql, isVisibleSql } from './find-statement.js';
import type { Search } from './find-statement.js';
import { isOneUniqueKey, keysPredicate, keysShape, keysSqlFor, remoteKeysAt } from './key-list.js';
import type { Keys } from './key-list.js';
import { listRowsShape } from './list-rows.js';
import type { RowFilter } from './list-rows.js';
import { isAmongSql, layOutReturned } from './returned-record.js';
import type { Returning } from './returned-record.js';
import { imageColumnsOf, layOutImage, withKeys } from './row-image.js';
import { SelectList } from './select-list.js';
import { setClauseOf } from './set-clause.js';
import { placeColumnsOf } from './shard-places.js';
import type { From, SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import { canWatchTypes, watchTypes } from './watch-types.js';

function aliased({ source, alias }: From): string {
  return `${quoteName(source)} as ${quoteName(alias)}`;
}

function setSql(builder: SqlBuilder, results: readonly [Column, string][]): string {
  return results.map(([column, sql]) => `${columnNameSql(builder, column)} = ${sql}`).join(', ');
}

/** Gives each row of `keys` its own assignments. A row that no longer meets `filter` is passed over. */
export function updateStatement(
  em: EntityManager,
  entity: Entity,
  keys: Keys,
  rows: readonly Assignments[],
  { filter, tests: { verdict }, isPrepared }: { filter?: RowFilter; tests: RowTests; isPrepared: boolean },
): Statement<ChangeLayout> {
  const set = setClauseOf(rows);
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: `update ${entity.id} ${isPrepared} ${verdict?.id ?? ''} ${keysShape(keys)} ${set.shape} ${filter ? listRowsShape(filter.rows) : ''}`,
    isOneOff: set.isVaried,
    conditions: [predicate, filter?.where ?? ALWAYS],
    extras: set.bound.map(({ value }) => value),
    hasOnePlan: () => isPrepared && isOneUniqueKey(keys) && canWatchTypes(set.bound),
    build(builder) {
      const table = builder.fromTable(entity);
      const { alias } = table;
      const { from, on } = keysSqlFor(builder, alias, keys, predicate);
      const numberSql = `${quoteName(from.alias)}.n`;
      const { results, join } = set.write(builder, alias, numberSql);
      // The rows are locked, so the statement's snapshot has each just as it was before this change.
      const old = comparesInUpdate(entity) ? builder.fromTable(entity) : undefined;
      const list = new SelectList(builder);
      const image = layOutImage(
        list,
        alias,
        withKeys(imageColumnsOf(entity), [...placeColumnsOf(entity), ...(verdict ? [verdict] : [])]),
        { numberSql },
      );
      const [width, audited] = [list.columns.length, layOutAudited(list, entity, alias, old?.alias)];
      if (isPrepared) watchTypes(list, alias, set.bound);
      const where = allOf(
        on,
        old && isSameRowSql(builder, entity, old.alias, alias),
        filter && isVisibleSql(builder, alias, filter, remoteKeysAt(builder, keys, predicate)),
      );
      const clauses = [
        `update ${aliased(table)} set ${setSql(builder, results)}`,
        `from ${aliased(from)}${join}${old ? `, ${aliased(old)}` : ''}`,
        `where ${where} returning ${list.columns.join(', ')}`,
      ];
      const bound = set.bound.map(({ column }) => column.fieldName);
      return { sql: clauses.join(' '), layout: { image, width, audited, bound } };
    },
  });
}

function holdsSql(builder: SqlBuilder, alias: string, column: Column, result: string): string {
  const stored = builder.column(alias, column);
  const wanted = `(${typedLike(stored, result)})`;
  const { fieldType, name, isPadded } = column.columnType.item ?? column.columnType;
  // Some types have no "=". That of others ignores part of the value: the letter case of citext, or the place of a box.
  const isByText = fieldType === 'TEXT' ? !isPadded : fieldType === 'OTHER' && name !== 'jsonb';
  if (isByText) return `${stored}::text collate "C" is not distinct from ${wanted}::text`;
  const isEqual = `${comparable(stored, column)} ${operatorSql(builder, '=', column)} ${wanted}`;
  return `coalesce(${isEqual}, ${stored} is null and ${wanted} is null)`;
}

/** Reads the rows that `updateStatement` would change. `isCurrent` tells those that hold their assignments already. */
export function alreadyUpdatedStatement(
  em: EntityManager,
  entity: Entity,
  keys: Keys,
  rows: readonly Assignments[],
  filter: RowFilter | undefined,
): Statement<ChangeLayout> {
  const set = setClauseOf(rows);
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: 'already updated',
    isOneOff: true,
    conditions: [predicate, filter?.where ?? ALWAYS],
    extras: set.bound.map(({ value }) => value),
    build(builder) {
      const table = builder.fromTable(entity);
      const { alias } = table;
      const { from, on } = keysSqlFor(builder, alias, keys, predicate);
      const numberSql = `${quoteName(from.alias)}.n`;
      const { results, join } = set.write(builder, alias, numberSql);
      const isCurrentSql = `(${allOf('true', ...results.map(([column, sql]) => holdsSql(builder, alias, column, sql)))})`;
      const list = new SelectList(builder);
      const image = layOutImage(list, alias, imageColumnsOf(entity), { numberSql, isCurrentSql });
      const width = list.columns.length;
      const audited = comparesInUpdate(entity) ? undefined : layOutAudited(list, entity, alias);
      const where = allOf(on, filter && isVisibleSql(builder, alias, filter, remoteKeysAt(builder, keys, predicate)));
      return {
        sql: `select ${list.columns.join(', ')} from ${aliased(table)}, ${aliased(from)}${join} where ${where}`,
        layout: { image, width, audited, bound: set.bound.map(({ column }) => column.fieldName) },
      };
    },
  });
}

export interface DirectUpdate {
  readonly filter: RowFilter;
  readonly key: Keys;
  readonly versions: Search['versions'];
  readonly assignments: Assignments;
  readonly returning: Returning | undefined;
  readonly isPrepared: boolean;
}

/**
 * Changes one row that has not been locked. The filter and the version are tested on the row itself, so PostgreSQL tests
 * them again if it has had to wait for another write.
 */
export function directUpdateStatement({ filter, key, versions, ...change }: DirectUpdate): Statement<ChangeLayout> {
  const { em, entity } = filter.rows;
  const { returning, isPrepared } = change;
  const set = setClauseOf([change.assignments]);
  const predicate = keysPredicate(key, versions ? [versions.values] : []);
  const variety = `${versions !== undefined} ${isPrepared} ${returning?.selection.shape ?? ''}`;
  return buildStatement(em, {
    shape: `direct update ${listRowsShape(filter.rows)} ${set.shape} ${variety}`,
    conditions: [predicate, filter.where],
    extras: set.bound.map(({ value }) => value),
    hasOnePlan: () => isPrepared && canWatchTypes(set.bound),
    build(builder) {
      const table = builder.fromTable(entity);
      const { alias } = table;
      const { from, on } = keysSqlFor(builder, alias, key, predicate, versions ? [versions.column] : []);
      const sent = quoteName(from.alias);
      const { results } = set.write(builder, alias, `${sent}.n`);
      const isCurrent =
        versions && `${builder.column(alias, versions.column)} is not distinct from ${sent}.k${key.columns.length}`;
      const list = new SelectList(builder);
      const returned = returning && layOutReturned(list, table, returning, false);
      const image = layOutImage(list, alias, imageColumnsOf(entity), { returned });
      if (isPrepared) watchTypes(list, alias, set.bound);
      const clauses = [
        `update ${aliased(table)} set ${setSql(builder, results)} from ${aliased(from)}`,
        `where ${allOf(on, isCurrent, isAmongSql(builder, alias, filter.rows), whereSql(builder, table, filter.where))}`,
        `returning ${list.columns.join(', ')}`,
      ];
      const bound = set.bound.map(({ column }) => column.fieldName);
      return { sql: clauses.join(' '), layout: { image, width: list.columns.length, bound } };
    },
  });
}
