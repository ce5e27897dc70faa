import { fromAgGrid, fromMuiDataGrid, fromProTable, fromQueryBuilder } from '../../../src/client/adapters/index.js';
import type { AgGridOptions, ProTableOptions } from '../../../src/client/adapters/index.js';
import type { BulkQuery, ListRequest, ListShape } from '../../../src/client/index.js';
import type { Lists } from '../../codegen/sample-lists.generated.js';

type People = Lists['people'];
const table = { params: {} };

export const typed: ListRequest<People>[] = [
  fromAgGrid({}),
  fromAgGrid<People>({}, { names: { team: 'team.code' } }),
  fromMuiDataGrid<People>({}, { columns: [] }),
  fromQueryBuilder<People>({ rules: [] }, { sortBetween: true, names: { bought: 'orders' } }),
  fromProTable<People>(table, { search: { name: 'LIKE', age: 'BETWEEN' }, ignoreCase: true }),
  fromProTable<People>(table, { names: { years: 'age' }, search: { years: 'GE' } }),
];

// A typed request goes wherever any request does, and not the other way.
export const untyped: ListRequest[] = typed;
export const anyQuery = (query: BulkQuery<People>): BulkQuery => query;
export const pageOf = <List extends ListShape>(request: ListRequest<List>): ListRequest<List> => ({
  ...request,
  page: 2,
});
export const inferred: ListRequest<People> = pageOf(typed[0]!);
export interface Extended extends ListRequest<People> {
  tab: string;
}
// @ts-expect-error it may name anything
export const narrowed: ListRequest<People>[] = untyped;
// @ts-expect-error it is another list's
export const other: ListRequest<Lists['closed']> = fromAgGrid<People>({});

// @ts-expect-error no such field
fromAgGrid<People>({}, { names: { team: 'team.cod' } });
// @ts-expect-error no such field
fromProTable<People>(table, { search: { name: 'LIKE', nmae: 'LIKE' } });
// @ts-expect-error no such operator on it
fromProTable<People>(table, { search: { age: 'LIKE' } });

declare const options: AgGridOptions & ProTableOptions;
export const anyNames = [
  fromAgGrid({}, options),
  fromProTable(table, options),
  fromProTable(table, { search: { a: 'EQ' } }),
];
