import type { ListColumn, ListField } from '../../request/capabilities.js';
import { filtersOn } from '../list-names.js';
import type { ListDescription } from '../list-names.js';
import { AdapterError } from './shared.js';

export interface GridColumn extends Omit<ListColumn, 'filter'> {
  /** The path with dots, which is the grid's name for it. */
  name: string;
  title: string;
  filter: ListField | undefined;
}

/** "Team created at", for `team.createdAt`. */
export function titleOf(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[._]+/g, ' ')
    .trim()
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The record's own columns, and those of related rows that can be sorted or filtered. */
export function gridColumnsOf(list: ListDescription): GridColumn[] {
  return list.columns.flatMap((column) => {
    const name = column.path.join('.');
    const [filter] = filtersOn(list, name);
    const isShown = column.path.length === 1 || column.order !== null || filter !== undefined;
    return isShown ? [{ ...column, name, title: titleOf(name), filter }] : [];
  });
}

/** An operator is offered if the adapter, given the list, can translate it. So the two cannot disagree. */
export function translates(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    if (error instanceof AdapterError) return false;
    throw error;
  }
}

/** The values to pick from, where a field has few. */
export function choicesOf({ type, choices }: ListField): { name: string; label: string }[] {
  if (type === 'BOOLEAN')
    return [
      { name: 'true', label: 'Yes' },
      { name: 'false', label: 'No' },
    ];
  return choices?.map(({ name, label }) => ({ name, label: label ?? name })) ?? [];
}

export function valueAt(row: unknown, path: readonly string[]): unknown {
  return path.reduce((holder, name) => (holder as Record<string, unknown> | null | undefined)?.[name], row);
}

/** JSON, arrays and booleans as text, which the grids would otherwise leave blank or fail on. */
export function textOf(value: unknown): string {
  return value == null ? '' : typeof value === 'string' ? value : JSON.stringify(value);
}
