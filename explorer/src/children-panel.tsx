import { useEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo, ListRequest, Order } from '../../src/client/index.js';
import { shownColumns, textOf } from './columns.js';
import type { ListChild } from './list-info.js';
import { Notice, ProblemNotice } from './notice.js';
import { childrenOperation } from './operations.js';
import type { Rows } from './operations.js';
import { Pager } from './pager.js';
import { Snippet } from './request-panel.js';
import { RowsTable } from './rows-table.js';
import { useOperation } from './use-operation.js';
import type { View } from './use-view.js';

interface Props {
  list: ListInfo;
  child: ListChild;
  request: ListRequest;
  parent: Record<string, unknown>;
  /** The parent's place among all the rows of `request`, from 1. A list need not have a filter on its key. */
  place: number;
  token: string;
  onClose: () => void;
}

export function ChildrenPanel({ list, child, request, parent, place, token, onClose }: Props): ReactElement {
  const [paging, setPaging] = useState<View['paging']>({});
  const [isCounted, setIsCounted] = useState(false);
  const panel = useRef<HTMLElement>(null);
  useEffect(() => panel.current?.focus(), []);

  const columns = shownColumns(child.list, undefined);
  const variables = { request: { ...request, noPage: undefined, page: place, size: 1 }, children: paging };
  const operation = childrenOperation(list, child.name, columns, variables, isCounted);
  const { data, loading, problem, retry } = useOperation<Record<string, Rows>>(operation, token);
  const keyOf = (record: Props['parent']): string => (list.key ?? []).map((name) => textOf(record[name])).join(', ');
  const found = data?.[list.name]?.records[0];
  const rows = found && keyOf(found) === keyOf(parent) ? (found[child.name] as Rows) : undefined;

  const turn = (next: View['paging']): void => setPaging({ size: paging.size, orders: paging.orders, ...next });
  const sort = (orders: Order[]): void => turn({ orders });
  const count = isCounted ? undefined : (): void => setIsCounted(true);
  const counts = { overview: { total: rows?.total }, loading, problem, count };

  const results = (): ReactElement => {
    if (problem) return <ProblemNotice problem={problem} onRetry={retry} />;
    if (!data) return <Notice title="Loading rows…" />;
    if (!rows)
      return <Notice title="This row has moved">The list has changed. Reload the page to find it again.</Notice>;
    if (rows.records.length > 0)
      return (
        <RowsTable list={child.list} columns={columns} records={rows.records} orders={paging.orders} onSort={sort} />
      );
    if (rows.current > 1) return <Notice title="This page is past the end" action={['Go to page 1', () => turn({})]} />;
    return <Notice title="This row has none" />;
  };

  return (
    <section ref={panel} tabIndex={-1} className="card results" aria-label="Children" aria-busy={loading}>
      <div className="toolbar">
        <h2>
          {child.name}{' '}
          <span className="quiet">
            of {list.recordType} {keyOf(parent) || `in row ${place}`}
          </span>
        </h2>
        <button onClick={onClose}>Close</button>
      </div>
      <div className="results-body">{results()}</div>
      {rows && rows.records.length > 0 && (
        <Pager rows={rows} paging={paging} counts={counts} largest={child.list.limits.size} onChange={turn} />
      )}
      <details className="child-request">
        <summary>Request</summary>
        <Snippet title="Operation for children" text={operation.query} />
        <Snippet title="Variables for children" text={JSON.stringify(variables, null, 2)} />
      </details>
    </section>
  );
}
