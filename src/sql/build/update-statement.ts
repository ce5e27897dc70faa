import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column, Entity } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Assignment, Assignments } from '../../plan/write/assignment.js';
import { allOf } from './all-of.js';
import { assignmentsShape, columnNameSql, isBound, nextVersionSql, nowSql } from './assignment-sql.js';
import type { ChangeLayout } from './assignment-sql.js';
import { typedLike } from './compare-sql.js';
import { whereSql } from './condition-sql.js';
import { isVisibleSql } from './find-statement.js';
import type { Guard, Search } from './find-statement.js';
import { isOneUniqueKey, keysPredicate, keysShape, keysSqlFor, remoteKeysAt } from './key-list.js';
import type { Keys } from './key-list.js';
import { listRowsShape } from './list-rows.js';
import { storedValueSql } from './predicate-sql.js';
import { isAmongSql, layOutReturned } from './returned-record.js';
import type { Returning } from './returned-record.js';
import { imageColumnsOf, layOutImage } from './row-image.js';
import { SelectList } from './select-list.js';
import { placeColumnsOf } from './shard-places.js';
import type { SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import { canWatchTypes, watchTypes } from './watch-types.js';

/** One way in which some of the rows change a column. */
interface Effect {
  readonly model: Assignment;
  /** For each row, its assignment of this kind. */
  readonly cells: readonly (Assignment | undefined)[];
  /** Every row has this very change, so it is written once. */
  readonly isShared: boolean;
}

function effectsOf(rows: readonly Assignments[]): Effect[] {
  const models = new Map<string, Assignment>();
  for (const row of rows) for (const [name, assignment] of row) models.set(`${assignment.kind} ${name}`, assignment);
  return Array.from(models.values(), (model) => {
    const cells = rows
      .map((row) => row.get(model.column.fieldName))
      .map((cell) => (cell?.kind === model.kind ? cell : undefined));
    const isShared = cells.every((cell) => cell && (!isBound(cell) || (isBound(model) && cell.value === model.value)));
    return { model, cells, isShared };
  });
}

function resultSql({ kind, column }: Assignment, current: string, value: string): string {
  if (kind === 'add') return `coalesce(${current}, 0) + ${value}`;
  if (kind === 'value') return value;
  return kind === 'now' ? nowSql(column) : nextVersionSql(column, current);
}

/** A NULL of the column's type, from which the values under it take theirs. */
function sampleSql(builder: SqlBuilder, column: Column): string {
  const table = builder.fromTable(column.entity);
  return typedLike(`(${builder.select(table, { columns: [builder.column(table.alias, column)] })})`, 'null');
}

/** A row for each of the keys: its number, then for each effect whether it has it, and its value. */
function valuesSql(
  builder: SqlBuilder,
  effects: readonly Effect[],
  count: number,
  bind: (cell: Assignment) => string,
): string {
  const samples = effects.map(({ model }) => `null::boolean, ${sampleSql(builder, model.column)}`);
  const rows = Array.from({ length: count }, (_, index) => {
    const pairs = effects.map(
      ({ cells: { [index]: cell } }) => `${String(cell !== undefined)}, ${isBound(cell) ? bind(cell) : 'null'}`,
    );
    return `(${index + 1}, ${pairs.join(', ')})`;
  });
  const names = effects.map((_, place) => `has${place}, value${place}`);
  return `(values (0, ${samples.join(', ')}), ${rows.join(', ')}) as sent(n, ${names.join(', ')})`;
}

/** Gives each row of `keys` its own assignments. With a guard, a row that no longer meets it is passed over. */
export function updateStatement(
  em: EntityManager,
  entity: Entity,
  keys: Keys,
  rows: readonly Assignments[],
  { guard, isPrepared }: { guard?: Guard; isPrepared: boolean },
): Statement<ChangeLayout> {
  const effects = effectsOf(rows);
  const shared = effects.filter(({ isShared }) => isShared).map(({ model }) => model);
  const varied = effects.filter(({ isShared }) => !isShared);
  const bound = [...shared, ...rows.flatMap((_, index) => varied.map(({ cells }) => cells[index]))].filter(isBound);
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: `update ${entity.id} ${isPrepared} ${keysShape(keys)} ${assignmentsShape(shared)} ${guard ? listRowsShape(guard.rows) : ''}`,
    isOneOff: varied.length > 0,
    conditions: [predicate, guard?.where ?? ALWAYS],
    extras: bound.map(({ value }) => value),
    hasOnePlan: () => isPrepared && isOneUniqueKey(keys) && canWatchTypes(bound),
    build(builder) {
      let parameters = 0;
      const bind = ({ column }: Assignment): string =>
        storedValueSql(builder, column, builder.extraParameter(parameters++));
      const { alias, source } = builder.fromTable(entity);
      const results = new Map<string, [Column, string]>();
      for (const model of shared) {
        const { column } = model;
        results.set(column.fieldName, [
          column,
          resultSql(model, builder.column(alias, column), isBound(model) ? bind(model) : ''),
        ]);
      }
      varied.forEach(({ model }, place) => {
        const { column } = model;
        const current = builder.column(alias, column);
        const otherwise = results.get(column.fieldName)?.[1] ?? current;
        results.set(column.fieldName, [
          column,
          `case when sent.has${place} then ${resultSql(model, current, `sent.value${place}`)} else ${otherwise} end`,
        ]);
      });
      const { from, on } = keysSqlFor(builder, alias, keys, predicate);
      const number = `${quoteName(from.alias)}.n`;
      const list = new SelectList(builder);
      const image = imageColumnsOf(entity);
      const read = layOutImage(list, alias, { ...image, keys: [...image.keys, ...placeColumnsOf(entity)] }, number);
      if (isPrepared) watchTypes(list, alias, bound);
      const clauses = [
        `update ${quoteName(source)} as ${quoteName(alias)}`,
        `set ${Array.from(results.values(), ([column, sql]) => `${columnNameSql(builder, column)} = ${sql}`).join(', ')}`,
        `from ${quoteName(from.source)} as ${quoteName(from.alias)}`,
        ...(varied.length > 0 ? [`join ${valuesSql(builder, varied, rows.length, bind)} on sent.n = ${number}`] : []),
        `where ${allOf(on, guard && isVisibleSql(builder, alias, guard, remoteKeysAt(builder, keys, predicate)))}`,
        `returning ${list.columns.join(', ')}`,
      ];
      return { sql: clauses.join(' '), layout: { read, bound: bound.map(({ column }) => column.fieldName) } };
    },
  });
}

export interface DirectUpdate {
  readonly guard: Guard;
  readonly key: Keys;
  readonly versions: Search['versions'];
  readonly assignments: Assignments;
  readonly returning: Returning | undefined;
  readonly isPrepared: boolean;
}

/**
 * Changes one row that has not been locked. The guard and the version are tested on the row itself, so PostgreSQL tests
 * them again if it has had to wait for another write.
 */
export function directUpdateStatement({ guard, key, versions, ...change }: DirectUpdate): Statement<ChangeLayout> {
  const { em, entity } = guard.rows;
  const { returning, isPrepared } = change;
  const assignments = [...change.assignments.values()];
  const bound = assignments.filter(isBound);
  const predicate = keysPredicate(key, versions ? [versions.values] : []);
  const variety = `${versions !== undefined} ${isPrepared} ${returning?.selection.shape ?? ''}`;
  return buildStatement(em, {
    shape: `direct update ${listRowsShape(guard.rows)} ${assignmentsShape(assignments)} ${variety}`,
    conditions: [predicate, guard.where],
    extras: bound.map(({ value }) => value),
    hasOnePlan: () => isPrepared && canWatchTypes(bound),
    build(builder) {
      let parameters = 0;
      const table = builder.fromTable(entity);
      const { alias, source } = table;
      const changes = assignments.map((each) => {
        const { column } = each;
        const value = isBound(each) ? storedValueSql(builder, column, builder.extraParameter(parameters++)) : '';
        return `${columnNameSql(builder, column)} = ${resultSql(each, builder.column(alias, column), value)}`;
      });
      const { from, on } = keysSqlFor(builder, alias, key, predicate, versions ? [versions.column] : []);
      const sent = quoteName(from.alias);
      const isCurrent =
        versions && `${builder.column(alias, versions.column)} is not distinct from ${sent}.k${key.columns.length}`;
      const list = new SelectList(builder);
      const returned = returning && layOutReturned(list, table, returning, false);
      const read = layOutImage(list, alias, imageColumnsOf(entity), undefined, undefined, returned);
      if (isPrepared) watchTypes(list, alias, bound);
      const clauses = [
        `update ${quoteName(source)} as ${quoteName(alias)} set ${changes.join(', ')}`,
        `from ${quoteName(from.source)} as ${sent}`,
        `where ${allOf(on, isCurrent, isAmongSql(builder, alias, guard.rows), whereSql(builder, table, guard.where))}`,
        `returning ${list.columns.join(', ')}`,
      ];
      return { sql: clauses.join(' '), layout: { read, bound: bound.map(({ column }) => column.fieldName) } };
    },
  });
}
