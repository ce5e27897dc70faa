import type { ListInfo } from '../../src/client/index.js';
import type { ListColumn } from './list-info.js';

const MOST_AT_FIRST = 12;

export function columnName({ path }: ListColumn): string {
  return path.join('.');
}

/** The chosen columns, or else the record's own, and of each relation its first text and what the list sorts by. */
export function shownColumns(list: ListInfo, chosen: readonly string[] | undefined): ListColumn[] {
  if (chosen) return list.columns.filter((column) => chosen.includes(columnName(column)));
  const own = list.columns.filter(({ path }) => path.length === 1);
  const related = list.columns.filter(({ path }) => path.length > 1);
  const firstText = (relation: string | undefined): ListColumn | undefined =>
    related.find(({ path, type }) => path[0] === relation && type === 'TEXT');
  const telling = related.filter((column) => column.order !== null || column === firstText(column.path[0]));
  const shown = [...own, ...telling].slice(0, MOST_AT_FIRST);
  return list.columns.filter((column) => shown.includes(column));
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
