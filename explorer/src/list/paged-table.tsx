import type { ReactElement } from 'react';
import type { Rows } from '../api/operations.js';
import type { Outcome } from '../api/use-answer.js';
import { turned } from '../shell/view.js';
import type { Paging } from '../shell/view.js';
import { Notice, ProblemNotice } from '../ui/notice.js';
import { Pager } from './pager.js';
import { RowsTable } from './rows-table.js';
import type { TableProps } from './rows-table.js';

interface Props extends Omit<TableProps, 'records' | 'orders' | 'onSort'> {
  rows: Rows | undefined;
  outcome: Outcome<unknown>;
  paging: Paging;
  onPaging: (paging: Paging) => void;
}

/** A table with its own order and pages, apart from the main list's. */
export function PagedTable({ rows, outcome, paging, onPaging, ...table }: Props): ReactElement {
  const turn = (change?: Paging): void => onPaging(turned(paging, change));
  if (outcome.problem) return <ProblemNotice problem={outcome.problem} onRetry={outcome.retry} />;
  if (!rows) return <Notice title={outcome.loading ? 'Loading rows…' : 'This record is no longer here'} />;
  if (rows.records.length === 0) {
    if (rows.current === 1) return <Notice title="No rows" />;
    return <Notice title="This page is past the end" action={['Go to page 1', () => turn()]} />;
  }
  const counts = { overview: { total: rows.total }, loading: false, problem: undefined, count: undefined };
  return (
    <>
      <div className="results-body" aria-busy={outcome.loading}>
        <RowsTable {...table} records={rows.records} orders={paging.orders} onSort={(orders) => turn({ orders })} />
      </div>
      <Pager rows={rows} paging={paging} counts={counts} largest={table.list.limits.size} onChange={turn} />
    </>
  );
}
