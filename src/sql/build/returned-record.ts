import type { ValueForm } from '../../column-types/column-type.js';
import type { Column, Entity } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import type { RecordSelection } from '../../plan/selection.js';
import { allOf } from './all-of.js';
import { selectOver } from './list-rows.js';
import type { ListRows } from './list-rows.js';
import { layOutRecord, SelectList } from './select-list.js';
import type { RecordLayout } from './select-list.js';
import type { From, SqlBuilder } from './sql-builder.js';

// A change can return its record itself, which saves reading it back, if nothing but its own row goes into that.

export interface Returning {
  readonly rows: ListRows;
  readonly selection: RecordSelection;
}

export interface ReturnedLayout {
  readonly record: RecordLayout;
  /** The column that says whether a read would now give just this. */
  readonly isFinal: number;
}

/** Whether the row's own stored columns decide the condition. */
export function staysInRow(condition: Condition): boolean {
  if (condition.kind === 'exists' || condition.kind === 'tree' || condition.kind === 'key') return false;
  if (condition.kind === 'now') return !condition.column.property.formula;
  if (condition.kind === 'not') return staysInRow(condition.part);
  if (condition.kind !== 'predicate') return condition.parts.every(staysInRow);
  const { operand } = condition;
  return 'column' in operand && operand.relations.length === 0 && !operand.column.property.formula;
}

export function isReturnable({ columns, relations, asEntity }: RecordSelection): boolean {
  return (
    !asEntity &&
    relations.every(({ relation }) => relation.many) &&
    columns.every(({ column }) => !column.property.formula)
  );
}

/** The row at `alias`, as the statement sees it, is among `rows`. */
export function isAmongSql(builder: SqlBuilder, alias: string, rows: ListRows): string {
  return `exists (${selectOver(builder, { ...rows, rowAt: alias }, ALWAYS, '1')})`;
}

/** Asked each time, since a migration can add a trigger that nothing else would tell of. */
function staysAsStoredSql(builder: SqlBuilder, entity: Entity, isBatch: boolean): string {
  const table = (): string => builder.fragment({ kind: 'tableId', entity });
  // A BEFORE trigger has done its work by then, unless it runs for a later row. A foreign key's may cascade to its own table.
  const changesLater = `(not tgisinternal${isBatch ? '' : ' and tgtype & 2 = 0'} or tgconstrrelid = tgrelid)`;
  return allOf(
    `not exists (select from pg_catalog.pg_trigger where tgrelid = ${table()} and ${changesLater})`,
    `not exists (select from pg_catalog.pg_rewrite where ev_class = ${table()})`,
  );
}

/** The most that a change returns of one record. A larger one is read back, by a statement that `replyBytes` bounds. */
const MOST_BYTES = { alone: 1024 * 1024, inBatch: 32 * 1024 };

/** Adds values to another list, with NULL in place of any that is too long. */
class ShortValues extends SelectList {
  /** Each is true if its value was kept. */
  readonly tests: string[] = [];

  constructor(
    private readonly list: SelectList,
    private readonly mostBytes: number,
  ) {
    super(list.builder);
  }

  override add(expression: string): number {
    const test = `(pg_catalog.octet_length((${expression})::text) > ${this.mostBytes}) is not true`;
    this.tests.push(test);
    return this.list.add(`case when ${test} then ${expression} end`);
  }

  override value(alias: string, column: Column, form: ValueForm): number {
    const isShort = ['INTEGER', 'FLOAT', 'BOOLEAN'].includes(column.columnType.fieldType);
    return isShort ? this.list.value(alias, column, form) : super.value(alias, column, form);
  }
}

export function layOutReturned(list: SelectList, table: From, returning: Returning, isBatch: boolean): ReturnedLayout {
  const { builder } = list;
  const { rows, selection } = returning;
  const mostBytes = MOST_BYTES[isBatch ? 'inBatch' : 'alone'] / Math.max(selection.columns.length, 1);
  const values = new ShortValues(list, Math.floor(mostBytes));
  const record = layOutRecord(values, table, selection);
  const isFinal = allOf(
    ...values.tests,
    staysAsStoredSql(builder, rows.entity, isBatch),
    isAmongSql(builder, table.alias, rows),
  );
  return { record, isFinal: list.add(`(${isFinal})`) };
}
