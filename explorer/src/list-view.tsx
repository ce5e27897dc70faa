import { useState } from 'react';
import type { ReactElement } from 'react';
import { inputAt } from '../../src/client/index.js';
import type { ListInfo, ListRequest, Order } from '../../src/client/index.js';
import { ChildrenPanel } from './children-panel.js';
import { shownColumns } from './columns.js';
import { Conditions, Violations } from './conditions.js';
import { Facets } from './facets.js';
import type { ListChild } from './list-info.js';
import { Notice, ProblemNotice } from './notice.js';
import { rowsOperation } from './operations.js';
import type { Rows } from './operations.js';
import { Pager } from './pager.js';
import { RequestPanel } from './request-panel.js';
import { RowsTable } from './rows-table.js';
import { newGroup, queryOfRules } from './rules.js';
import { Toolbar } from './toolbar.js';
import { useCounts } from './use-counts.js';
import { useOperation } from './use-operation.js';
import type { ChangeView, View } from './use-view.js';

interface Props {
  list: ListInfo;
  token: string;
  view: View;
  onChange: ChangeView;
}

/** A row whose children are shown. It holds for one request only. */
interface Opened {
  child: ListChild;
  row: number;
  place: number;
  parent: Record<string, unknown>;
  requestText: string;
}

export function ListView({ list, token, view, onChange }: Props): ReactElement {
  const { query, ids } = queryOfRules(view.rules, view.keyword);
  const request: ListRequest = { ...view.paging, ...(query && { query }) };
  const columns = shownColumns(list, view.columns);
  const operation = rowsOperation(list, columns, request);
  const outcome = useOperation<Record<string, Rows>>(operation, token);
  const rows = outcome.data?.[list.name];
  const counts = useCounts(list, request, token);

  const [lastOpened, setOpened] = useState<Opened>();
  const requestText = JSON.stringify(request);
  const opened = lastOpened?.requestText === requestText ? lastOpened : undefined;
  const open = (child: ListChild, row: number): void => {
    const parent = rows?.records[row];
    if (!parent || outcome.loading) return;
    const isOpen = opened?.row === row && opened.child.name === child.name;
    const place = (rows.current - 1) * rows.size + row + 1;
    setOpened(isOpen ? undefined : { child, row, place, parent, requestText });
  };
  const close = (): void => {
    document.querySelector<HTMLElement>('.openers [aria-expanded=true]')?.focus();
    setOpened(undefined);
  };

  const { size, orders, timeZone, after, before } = view.paging;
  const firstPage = { size, orders, timeZone };
  const narrow = (change: Partial<View>, history?: 'replace'): void =>
    onChange({ ...view, ...change, paging: firstPage }, history);
  const turn = (paging: View['paging']): void => onChange({ ...view, paging: { ...firstPage, ...paging } });
  const sort = (next: Order[]): void => turn({ orders: next.length > 0 ? next : undefined });

  const violations = (outcome.problem?.violations ?? []).map(({ inputPath, message }) => ({
    id: ids.get(inputAt(request, inputPath)?.input),
    message,
  }));

  const results = (): ReactElement => {
    if (violations.length > 0) {
      const elsewhere = violations.filter(({ id }) => id === undefined).map(({ message }) => message);
      const reset = (): void => onChange({ ...view, paging: {}, keyword: '' });
      const canReset = elsewhere.length > 0 && (view.keyword !== '' || Object.values(view.paging).some(Boolean));
      return (
        <Notice
          title="The request was refused"
          isError
          action={canReset ? ['Reset search, order and paging', reset] : undefined}
        >
          {elsewhere.join(' ') || 'The reason is shown at the condition that caused it.'}
        </Notice>
      );
    }
    if (outcome.problem) {
      const retry = (): void => [outcome, counts].forEach((failed) => failed.retry());
      return <ProblemNotice problem={outcome.problem} onRetry={retry} />;
    }
    if (!rows) return <Notice title="Loading rows…" />;
    if (rows.records.length > 0) {
      return (
        <RowsTable
          list={list}
          columns={columns}
          records={rows.records}
          orders={orders}
          onSort={sort}
          // Under a cursor, a row's place is not known.
          onOpen={after || before ? undefined : open}
          opened={opened}
        />
      );
    }
    if (rows.current > 1) return <Notice title="This page is past the end" action={['Go to page 1', () => turn({})]} />;
    if (!query) return <Notice title="This list has no rows" />;
    const clear = (): void => narrow({ rules: newGroup(), keyword: '' });
    return <Notice title="No rows match" action={['Clear conditions and search', clear]} />;
  };

  return (
    <div className={list.facets.length > 0 ? 'workspace with-facets' : 'workspace'}>
      <div className="centre">
        {list.fields.length + list.relations.length + view.rules.rules.length > 0 && (
          <section className="card conditions" aria-label="Conditions">
            <Violations value={violations}>
              <Conditions scope={list} rules={view.rules} onChange={(rules) => narrow({ rules }, 'replace')} />
            </Violations>
          </section>
        )}
        <section className="card results" aria-label="Rows" aria-busy={outcome.loading}>
          <Toolbar
            list={list}
            view={view}
            columns={columns}
            onKeyword={(keyword) => narrow({ keyword }, 'replace')}
            onSort={sort}
            onTimeZone={(zone) => turn({ timeZone: zone })}
            onColumns={(chosen) => onChange({ ...view, columns: chosen }, 'replace')}
          />
          <div className="results-body">{results()}</div>
          {rows && rows.records.length > 0 && (
            <Pager rows={rows} paging={view.paging} counts={counts} largest={list.limits.size} onChange={turn} />
          )}
        </section>
        {opened && (
          <ChildrenPanel
            key={`${opened.child.name} ${opened.place}`}
            list={list}
            child={opened.child}
            request={request}
            parent={opened.parent}
            place={opened.place}
            token={token}
            onClose={close}
          />
        )}
      </div>
      {list.facets.length > 0 && (
        <Facets list={list} counts={counts} rules={view.rules} onChange={(rules) => narrow({ rules })} />
      )}
      <RequestPanel operation={operation} milliseconds={outcome.milliseconds} />
    </div>
  );
}
