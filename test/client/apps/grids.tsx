import { ProTable } from '@ant-design/pro-components';
import { DataGrid, getGridDefaultColumnTypes } from '@mui/x-data-grid';
import type { GridDataSource } from '@mui/x-data-grid';
import { AllCommunityModule, createGrid, ModuleRegistry } from 'ag-grid-community';
import * as adapters from 'querygate-client/adapters';
import { listClient } from 'querygate-client/providers';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { QueryBuilder } from 'react-querybuilder';
import type { RuleGroupType } from 'react-querybuilder';

// Each grid on productPage with no column written by hand. The page's query says which, and has the token.

const search = new URLSearchParams(location.search);
const client = listClient({ url: 'http://127.0.0.1:4000/graphql', headers: { authorization: search.get('as') } });
const list = await client.describe('productPage');
const root = document.getElementById('root')!;
root.style.height = '600px';

const columns = adapters.muiDataGridColumns(list, getGridDefaultColumnTypes());
const dataSource: GridDataSource = {
  async getRows(params) {
    const { records, total } = await client.page(list.name, adapters.fromMuiDataGrid(params, { list, columns }));
    return { rows: records, rowCount: total };
  },
};

function Builder() {
  const [query, setQuery] = useState<RuleGroupType>({ combinator: 'and', rules: [] });
  const [fields] = useState(() => adapters.queryBuilderFields(list));
  const [found, setFound] = useState('');
  const find = async () => {
    const { records } = await client.page(list.name, adapters.fromQueryBuilder(query, { list, sortBetween: true }));
    setFound(`Found ${records.map(({ id }) => id).join()}.`);
  };
  return (
    <>
      <QueryBuilder fields={fields} query={query} onQueryChange={setQuery} />
      <button onClick={find}>Find</button> <output>{found}</output>
    </>
  );
}

const screens: Record<string, () => void> = {
  ag() {
    ModuleRegistry.registerModules([AllCommunityModule]);
    createGrid<any>(root, {
      columnDefs: adapters.agGridColumns(list),
      rowModelType: 'infinite',
      datasource: {
        getRows: (params) =>
          client
            .page(list.name, adapters.fromAgGrid(params, { list }))
            .then(({ records, total }) => params.successCallback(records, total), params.failCallback),
      },
    });
  },
  mui: () => createRoot(root).render(<DataGrid columns={columns} dataSource={dataSource} showToolbar />),
  pro: () =>
    createRoot(root).render(
      <ProTable
        rowKey="id"
        search={{ defaultCollapsed: false }}
        columns={adapters.proTableColumns(list)}
        request={async (params, sort, filter) => {
          const request = adapters.fromProTable({ params, sort, filter }, { list });
          const { records, total } = await client.page(list.name, request);
          return { data: records, total };
        }}
      />,
    ),
  builder: () => createRoot(root).render(<Builder />),
};
screens[search.get('screen')!]!();
