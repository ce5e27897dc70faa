import type { ListInfo } from '../../src/client/index.js';
import type { ListColumn } from './list-info.js';

const MOST_AT_FIRST = 12;

export function columnName({ path }: ListColumn): string {
  return path.join('.');
}

/** The chosen columns, or else the record's own and those related ones that the list filters or sorts by. */
export function shownColumns(list: ListInfo, chosen: readonly string[] | undefined): ListColumn[] {
  if (chosen) return list.columns.filter((column) => chosen.includes(columnName(column)));
  const filtered = new Set(list.fields.map(({ name }) => name));
  return list.columns
    .filter((column) => column.path.length === 1 || column.order !== null || filtered.has(columnName(column)))
    .slice(0, MOST_AT_FIRST);
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
