import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { findsByKey, keyOf } from '../api/address.js';
import type { ListColumn, Row } from '../api/list-info.js';
import type { Rows } from '../api/operations.js';
import { newGroup } from '../conditions/rules.js';
import { useSession } from '../shell/session.js';
import { narrowed, turned } from '../shell/view.js';
import type { Paging, View } from '../shell/view.js';
import { Notice } from '../ui/notice.js';
import { BinActions, binWrites } from '../write/bin-actions.js';
import { RowsTable } from './rows-table.js';

interface Props {
  list: ListInfo;
  columns: readonly ListColumn[];
  rows: Rows | undefined;
  isNarrowed: boolean;
}

export function ListRows({ list, columns, rows, isNarrowed }: Props): ReactElement {
  const { lists, view, go } = useSession();
  const turn = (paging?: Paging): void => go({ ...view, paging: turned(view.paging, paging) });
  if (!rows) return <Notice title="Loading rows…" />;
  if (rows.records.length === 0) {
    if (rows.current > 1) return <Notice title="This page is past the end" action={['Go to page 1', () => turn()]} />;
    if (!isNarrowed) return <Notice title={list.isRecycleBin ? 'The recycle bin is empty' : 'This list has no rows'} />;
    const clear = (): void => go(narrowed(view, { rules: newGroup(), keyword: '' }));
    return <Notice title="No rows match" action={['Clear conditions and search', clear]} />;
  }

  const viewOf = (record: Row, index: number): View | undefined => {
    const key = keyOf(list.key, record);
    if (findsByKey(list)) return { ...view, record: { key } };
    // Under a cursor, a row's place is not known.
    if (view.paging.after || view.paging.before) return undefined;
    return { ...view, record: { key, row: (rows.current - 1) * rows.size + index + 1 } };
  };
  return (
    <RowsTable
      list={list}
      columns={columns}
      records={rows.records}
      orders={view.paging.orders}
      onSort={(orders) => turn({ orders })}
      viewOf={viewOf}
      actions={binWrites(lists, list).length > 0 ? (record) => <BinActions list={list} record={record} /> : undefined}
    />
  );
}
