import { isNumeric } from '../../request/operators.js';
import type { ListDescription } from '../list-names.js';
import { CHOICE, fromAgGrid } from './ag-grid.js';
import { choicesOf, gridColumnsOf, textOf, translates } from './columns.js';
import type { GridColumn } from './columns.js';

/** Fits AG Grid's `ColDef`. */
export interface AgGridColumn {
  field: string;
  headerName: string;
  sortable: boolean;
  filter: string | false;
  filterParams?: object;
  cellDataType: false;
  valueFormatter: (cell: { value: unknown }) => string;
}

const COMPARISONS = [
  'equals',
  'notEqual',
  'greaterThan',
  'greaterThanOrEqual',
  'lessThan',
  'lessThanOrEqual',
  'inRange',
];
const FILTERS = {
  text: {
    filter: 'agTextColumnFilter',
    types: ['contains', 'notContains', 'equals', 'notEqual', 'startsWith', 'endsWith'],
  },
  number: { filter: 'agNumberColumnFilter', types: COMPARISONS },
  date: { filter: 'agDateColumnFilter', types: COMPARISONS },
};
const SAMPLE = { filter: 1, filterTo: 2, dateFrom: '2000-01-01', dateTo: '2000-01-02' };

function filterFor(
  list: ListDescription,
  { name, filter: field }: GridColumn,
): Pick<AgGridColumn, 'filter' | 'filterParams'> {
  if (!field) return { filter: false };
  const choices = choicesOf(field);
  const isDate = field.type === 'DATE' || field.type === 'DATE_TIME';
  // The number filter would round a LONG past 2^53, but no other has its comparisons.
  const filterType = choices.length > 0 ? 'text' : isDate ? 'date' : isNumeric(field.type) ? 'number' : 'text';
  const isAllowed = (type: string): boolean =>
    translates(() => fromAgGrid({ filterModel: { [name]: { ...SAMPLE, filterType, type } } }, { list }));

  const picks = choices
    .map(({ name: choice, label }) => ({
      displayKey: CHOICE + choice,
      displayName: label,
      numberOfInputs: 0,
      predicate: () => true,
    }))
    .filter(({ displayKey }) => isAllowed(displayKey));
  const typed = choices.length > 0 ? [] : FILTERS[filterType].types.filter(isAllowed);
  const options = [...typed, ...picks, ...['blank', 'notBlank'].filter(isAllowed)];
  if (options.length === 0) return { filter: false };
  // The first option applies at once unless it waits for a value. Half a UUID or an address would be refused.
  const waits = typed.length > 0 && filterType === 'text' && field.type !== 'TEXT';
  return {
    filter: FILTERS[filterType].filter,
    filterParams: {
      filterOptions: typed.length > 0 ? options : ['empty', ...options],
      ...(waits && { buttons: ['apply', 'reset'] }),
    },
  };
}

/** Column definitions whose headings offer only what the list allows. Give `fromAgGrid` the same `list`. */
export function agGridColumns(list: ListDescription): AgGridColumn[] {
  return gridColumnsOf(list).map((column) => ({
    field: column.name,
    headerName: column.title,
    sortable: column.order !== null,
    cellDataType: false,
    valueFormatter: ({ value }) =>
      column.type === 'DATE_TIME' && typeof value === 'string' && Date.parse(value)
        ? new Date(value).toLocaleString()
        : textOf(value),
    ...filterFor(list, column),
  }));
}
