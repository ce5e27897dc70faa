import type { ListDescription } from '../list-names.js';
import { choicesOf, gridColumnsOf, textOf } from './columns.js';
import type { GridColumn } from './columns.js';
import { searchOpOf } from './pro-table.js';

/** Fits ProTable's `ProColumns`. */
export interface ProTableColumn {
  title: string;
  dataIndex: string[];
  valueType: 'text' | 'select' | 'date' | 'dateTime' | 'dateRange';
  valueEnum?: Record<string, string>;
  sorter?: boolean;
  search?: false;
  hideInTable?: boolean;
  renderText?: (value: unknown) => string;
}

function cellColumn({ title, path, type, order }: GridColumn): ProTableColumn {
  const column = { title, dataIndex: [...path], sorter: order !== null, search: false as const };
  if (type === 'DATE' || type === 'DATE_TIME') return { ...column, valueType: type === 'DATE' ? 'date' : 'dateTime' };
  return { ...column, valueType: 'text', renderText: textOf };
}

function searchColumn({ title, path, filter }: GridColumn): ProTableColumn[] {
  const op = filter && searchOpOf(filter);
  if (!filter || !op) return [];
  const column = { title, dataIndex: [...path], hideInTable: true };
  const choices = choicesOf(filter).map(({ name, label }) => [name, label] as const);
  if (choices.length > 0) return [{ ...column, valueType: 'select', valueEnum: Object.fromEntries(choices) }];
  return [{ ...column, valueType: op === 'BETWEEN' ? 'dateRange' : filter.type.startsWith('DATE') ? 'date' : 'text' }];
}

/** The table's columns and the search form's inputs, as far as the list allows. Give `fromProTable` the same `list`. */
export function proTableColumns(list: ListDescription): ProTableColumn[] {
  const columns = gridColumnsOf(list);
  return [...columns.map(cellColumn), ...columns.flatMap(searchColumn)];
}
