import { isNumeric } from '../../request/operators.js';
import type { ListDescription } from '../list-names.js';
import { choicesOf, gridColumnsOf, textOf, translates, valueAt } from './columns.js';
import type { GridColumn } from './columns.js';
import { fromMuiDataGrid } from './mui-data-grid.js';

type ColumnType = 'string' | 'number' | 'date' | 'dateTime' | 'boolean' | 'singleSelect';

/** Fits MUI's `GridColDef`. */
export interface MuiDataGridColumn<Operator> {
  field: string;
  headerName: string;
  type: ColumnType;
  sortable: boolean;
  filterable: boolean;
  filterOperators: Operator[];
  valueOptions?: { value: string; label: string }[];
  valueGetter: (value: unknown, row: unknown) => unknown;
}

const SAMPLES: Partial<Record<ColumnType, unknown>> = { boolean: true, date: new Date(0), dateTime: new Date(0) };

function typeOf({ type, filter }: GridColumn): ColumnType {
  if (type === 'ENUM' && filter?.choices) return 'singleSelect';
  if (type === 'DATE' || type === 'DATE_TIME') return type === 'DATE' ? 'date' : 'dateTime';
  return type === 'BOOLEAN' ? 'boolean' : isNumeric(type) ? 'number' : 'string';
}

function cellOf(type: ColumnType, value: unknown): unknown {
  if (value == null) return null;
  // With no time, a day would be read as midnight in UTC, and shown as the day before in the Americas.
  if (type === 'date' || type === 'dateTime') return new Date(textOf(value) + (type === 'date' ? 'T00:00' : ''));
  return type === 'string' ? textOf(value) : value;
}

/**
 * Column definitions whose headings offer only what the list allows. `columnTypes` is the grid's own
 * `getGridDefaultColumnTypes()`, which has the operators' inputs. Give `fromMuiDataGrid` the same `list`.
 */
export function muiDataGridColumns<Operator extends { value: string }>(
  list: ListDescription,
  columnTypes: Readonly<Partial<Record<ColumnType, { filterOperators?: readonly Operator[] }>>>,
): MuiDataGridColumn<Operator>[] {
  return gridColumnsOf(list).map((column) => {
    const { name: field, filter, path } = column;
    const type = typeOf(column);
    const filterOperators = (columnTypes[type]?.filterOperators ?? []).filter(({ value: operator }) => {
      const items = [{ field, operator, value: operator === 'isAnyOf' ? [1] : (SAMPLES[type] ?? 1) }];
      return translates(() => fromMuiDataGrid({ filterModel: { items } }, { list, columns: [{ field, type }] }));
    });
    const choices = type === 'singleSelect' && filter && choicesOf(filter);
    return {
      field,
      headerName: column.title,
      type,
      sortable: column.order !== null,
      filterable: filterOperators.length > 0,
      filterOperators,
      ...(choices && { valueOptions: choices.map(({ name, label }) => ({ value: name, label })) }),
      valueGetter: (_, row) => cellOf(type, valueAt(row, path)),
    };
  });
}
