import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Assignment, Assignments } from '../../plan/write/assignment.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { assignmentsShape, columnNameSql, isBound, nowSql } from './assignment-sql.js';
import type { ChangeLayout } from './assignment-sql.js';
import { storedValueSql } from './predicate-sql.js';
import { layOutReturned } from './returned-record.js';
import type { Returning } from './returned-record.js';
import { imageColumnsOf, layOutImage } from './row-image.js';
import { SelectList } from './select-list.js';
import type { SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import { canWatchTypes, watchTypes } from './watch-types.js';

const MOST_CACHED_VALUES = 1000;

function conflictSql(builder: SqlBuilder, { index: { keys, predicate } }: UniqueIndex): string {
  const target = `(${keys.map(({ printed }) => printed).join(', ')})${predicate === null ? '' : ` where ${predicate}`}`;
  return ` on conflict ${builder.fragment(target)} do nothing`;
}

/** Rows come back in the order given. With `unless`, one that the index already has is passed over. */
export function insertStatement(
  em: EntityManager,
  entity: Entity,
  rows: readonly Assignments[],
  { unless, returning, isPrepared }: { unless?: UniqueIndex; returning?: Returning; isPrepared: boolean },
): Statement<ChangeLayout> {
  const assigned = new Map<string, Column>();
  for (const row of rows) for (const { column } of row.values()) assigned.set(column.fieldName, column);
  const columns = assigned.size > 0 ? [...assigned.values()] : entity.key.slice(0, 1);
  const cells = rows.map((row) => columns.map(({ fieldName }) => row.get(fieldName)));
  const bound: Extract<Assignment, { value: unknown }>[] = [];
  for (const row of cells) for (const cell of row) if (isBound(cell)) bound.push(cell);
  const isUniform = cells.every((row) => row.every((cell, index) => cell?.kind === cells[0]?.[index]?.kind));
  const variety = `${rows.length} ${isPrepared} ${unless?.index.name ?? ''} ${returning?.selection.shape ?? ''}`;
  return buildStatement(em, {
    shape: `insert ${entity.id} ${assignmentsShape(rows[0]?.values() ?? [])} ${variety}`,
    isOneOff: rows.length > 1 && (!isUniform || bound.length > MOST_CACHED_VALUES),
    hasOnePlan: () => isPrepared && canWatchTypes(bound),
    conditions: [],
    extras: bound.map(({ value }) => value),
    build(builder) {
      let parameters = 0;
      const cellSql = (cell: Assignment | undefined): string =>
        isBound(cell)
          ? storedValueSql(builder, cell.column, builder.extraParameter(parameters++))
          : cell
            ? nowSql(cell.column)
            : 'default';
      const table = builder.fromTable(entity);
      const { alias, source } = table;
      const list = new SelectList(builder);
      const returned = returning && layOutReturned(list, table, returning, rows.length > 1);
      const read = layOutImage(list, alias, imageColumnsOf(entity), undefined, undefined, returned);
      if (isPrepared) watchTypes(list, alias, bound);
      const names = columns.map((column) => columnNameSql(builder, column)).join(', ');
      const values = cells.map((row) => `(${row.map(cellSql).join(', ')})`).join(', ');
      const conflict = unless ? conflictSql(builder, unless) : '';
      return {
        sql: `insert into ${quoteName(source)} as ${quoteName(alias)} (${names}) values ${values}${conflict} returning ${list.columns.join(', ')}`,
        layout: { read, bound: bound.map(({ column }) => column.fieldName) },
      };
    },
  });
}

/** The table's own column types decide how each value is stored, so `key` and `changes` may be JSON or text. */
export function auditStatement(em: EntityManager, entity: Entity, entries: readonly object[]): Statement {
  return buildStatement(em, {
    shape: `audit ${entity.id}`,
    conditions: [],
    extras: [JSON.stringify(entries)],
    hasOnePlan: () => true,
    build(builder) {
      const table = builder.fragment({ kind: 'table', entity, isAudit: true });
      const given = '"actor", "type", "key", "action", "changes"';
      const source = `json_populate_recordset(null::${table}, ${builder.extraParameter(0)})`;
      return { sql: `insert into ${table} ("at", ${given}) select now(), ${given} from ${source}`, layout: undefined };
    },
  });
}
