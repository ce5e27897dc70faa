import type { Column } from '../../model/entity.js';
import type { Assignment, Assignments, BoundAssignment } from '../../plan/write/assignment.js';
import { assignmentsShape, binderOf, cellSql, isBound, nextVersionSql, sampleSql } from './assignment-sql.js';
import type { Bind } from './assignment-sql.js';
import { typedLike } from './compare-sql.js';
import type { SqlBuilder } from './sql-builder.js';

/** One way in which some of the rows change a column. */
interface Effect {
  readonly model: Assignment;
  /** For each row, its assignment of this kind. */
  readonly cells: readonly (Assignment | undefined)[];
  /** Every row has this very change, so it is written once. */
  readonly isShared: boolean;
}

/** What one statement gives each of its rows. */
export interface SetClause {
  readonly shape: string;
  /** The rows differ, so the shape does not decide the SQL. */
  readonly isVaried: boolean;
  readonly bound: readonly BoundAssignment[];
  /** `numberSql` is a row's place, from 1. `join` brings in the values that differ between rows. */
  write(builder: SqlBuilder, alias: string, numberSql: string): { results: [Column, string][]; join: string };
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

/** A reply shows JSON null as NULL, and an array without its bounds. Sending back what it showed keeps the stored value. */
function newValueSql({ columnType, catalog, customType }: Column, current: string, value: string): string {
  if (!columnType.isStructured || customType || !catalog?.readable) return value;
  const sent = typedLike(current, value);
  // Only jsonb has one spelling for a list, whether that is an item or a dimension.
  const toJson = columnType.item?.name === 'jsonb' ? 'to_jsonb' : 'to_json';
  const isShownAlike = columnType.item
    ? `${toJson}(${sent})::text = ${toJson}(${current})::text`
    : `case when ${sent} is null then btrim(${current}::text, E' \\t\\r\\n') = 'null' end`;
  return `case when ${isShownAlike} then ${current} else ${sent} end`;
}

function resultSql(assignment: Assignment, current: string, bind: Bind): string {
  if (assignment.kind === 'nextVersion') return nextVersionSql(assignment.column, current);
  if (assignment.kind === 'value') return newValueSql(assignment.column, current, bind(assignment));
  return assignment.kind === 'add' ? `coalesce(${current}, 0) + ${bind(assignment)}` : cellSql(assignment, bind);
}

/** A row for each of the keys: its number, then for each effect whether it has it, and its value. */
function valuesSql(builder: SqlBuilder, effects: readonly Effect[], count: number, bind: Bind): string {
  const samples = effects.map(
    ({ model: { column } }) => `null::boolean, ${sampleSql(builder, column.entity, column.fieldName)}`,
  );
  const rows = Array.from({ length: count }, (_, index) => {
    const pairs = effects.map(
      ({ cells: { [index]: cell } }) => `${String(cell !== undefined)}, ${isBound(cell) ? bind(cell) : 'null'}`,
    );
    return `(${index + 1}, ${pairs.join(', ')})`;
  });
  const names = effects.map((_, place) => `has${place}, value${place}`);
  return `(values (0, ${samples.join(', ')}), ${rows.join(', ')}) as sent(n, ${names.join(', ')})`;
}

export function setClauseOf(rows: readonly Assignments[]): SetClause {
  const effects = effectsOf(rows);
  const shared = effects.filter(({ isShared }) => isShared).map(({ model }) => model);
  const varied = effects.filter(({ isShared }) => !isShared);
  return {
    shape: assignmentsShape(shared),
    isVaried: varied.length > 0,
    bound: [...shared, ...rows.flatMap((_, index) => varied.map(({ cells }) => cells[index]))].filter(isBound),
    write(builder, alias, numberSql) {
      const bind = binderOf(builder);
      const results = new Map<string, [Column, string]>();
      for (const model of shared) {
        const { column } = model;
        results.set(column.fieldName, [column, resultSql(model, builder.column(alias, column), bind)]);
      }
      varied.forEach(({ model }, place) => {
        const { column } = model;
        const current = builder.column(alias, column);
        const result = resultSql(model, current, () => `sent.value${place}`);
        const otherwise = results.get(column.fieldName)?.[1] ?? current;
        results.set(column.fieldName, [column, `case when sent.has${place} then ${result} else ${otherwise} end`]);
      });
      const values = varied.length > 0 && valuesSql(builder, varied, rows.length, bind);
      return { results: [...results.values()], join: values ? ` join ${values} on sent.n = ${numberSql}` : '' };
    },
  };
}
