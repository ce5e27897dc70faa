import type { ProTableProps } from '@ant-design/pro-components';
import type {
  GridColDef,
  GridFilterModel,
  GridGetRowsParams,
  GridPaginationModel,
  GridSortModel,
} from '@mui/x-data-grid';
import type { IGetRowsParams, IServerSideGetRowsRequest } from 'ag-grid-community';
import type { RuleGroupType, RuleGroupTypeIC } from 'react-querybuilder';
import { fromAgGrid, fromMuiDataGrid, fromProTable, fromQueryBuilder } from '../../../src/client/adapters/index.js';

// Each library's own types go into its adapter without a cast.

export const queryBuilder = (query: RuleGroupType | RuleGroupTypeIC) => fromQueryBuilder(query);

export const agGrid = (state: IGetRowsParams | IServerSideGetRowsRequest) => fromAgGrid(state);

declare const columns: readonly GridColDef<{ id: number }>[];
export const muiSource = (params: GridGetRowsParams) => fromMuiDataGrid(params, { columns });
export const muiModels = (
  paginationModel: GridPaginationModel,
  sortModel: GridSortModel,
  filterModel: GridFilterModel,
) => fromMuiDataGrid({ paginationModel, sortModel, filterModel }, { columns });

interface Search {
  name?: string;
}
export const proTable: ProTableProps<{ id: number }, Search>['request'] = async (params, sort, filter) => {
  fromProTable({ params, sort, filter }, { search: { name: 'LIKE' } });
  return { data: [] };
};

// @ts-expect-error one library's state is not another's
export const mixed = (state: IGetRowsParams) => fromMuiDataGrid(state, { columns });
