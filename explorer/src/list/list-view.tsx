import type { ReactElement } from 'react';
import { inputAt } from '../../../src/client/index.js';
import type { ListInfo, ListRequest } from '../../../src/client/index.js';
import { shownColumns } from '../api/columns.js';
import { rowsOperation } from '../api/operations.js';
import type { Rows } from '../api/operations.js';
import { tablePaths } from '../api/related.js';
import { Conditions, Violations } from '../conditions/conditions.js';
import { queryOfRules } from '../conditions/rules.js';
import { useOperation, useSession } from '../shell/session.js';
import { narrowed, turned } from '../shell/view.js';
import { SummaryControls } from '../summary/summary-controls.js';
import { summaryOf, summaryOperation } from '../summary/summary-request.js';
import type { SummaryRow } from '../summary/summary-request.js';
import { Summary } from '../summary/summary.js';
import { Notice, ProblemNotice } from '../ui/notice.js';
import { Facets } from './facets.js';
import { ListHeader } from './list-header.js';
import { ListRows } from './list-rows.js';
import { Pager } from './pager.js';
import { RequestPanel } from './request-panel.js';
import { Toolbar } from './toolbar.js';
import { useCounts } from './use-counts.js';
import { usePanels } from './use-panels.js';
import type { Panel } from './use-panels.js';

export function ListView({ list }: { list: ListInfo }): ReactElement {
  const { lists, view, go } = useSession();
  const { query, ids } = queryOfRules(view.rules, view.keyword);
  const request: ListRequest = { ...view.paging, ...(query && { query }) };
  const columns = shownColumns(list, view.columns);

  const panels = usePanels();
  const offered: Panel[] = ['Request'];
  if (list.facets.length > 0) offered.unshift('Facets');
  if (list.fields.length + list.relations.length + view.rules.rules.length > 0) offered.unshift('Conditions');
  const shows = (panel: Panel): boolean => offered.includes(panel) && panels.isOpen(panel);

  const summary = view.screen === 'summary' ? summaryOf(list, view) : undefined;
  const operation = summary
    ? summaryOperation(list, summary, request)
    : rowsOperation(list, tablePaths(lists, list, columns), request);
  const forRows = useOperation<Record<string, Rows>>(summary ? undefined : operation);
  const forSummary = useOperation<Record<string, Record<string, SummaryRow[]>>>(summary && operation);
  const outcome = summary ? forSummary : forRows;
  const rows = summary ? undefined : forRows.data?.[list.name];
  const counts = useCounts(list, request, shows('Facets'));

  const violations = (outcome.problem?.violations ?? []).map(({ inputPath, message }) => ({
    id: ids.get(inputAt(request, inputPath)?.input),
    message,
  }));

  const results = (): ReactElement => {
    if (violations.length > 0) {
      const elsewhere = violations.filter(({ id }) => id === undefined || !shows('Conditions'));
      const reset = (): void => go({ ...view, paging: {}, keyword: '' });
      const isSet = view.keyword !== '' || Object.values(view.paging).some(Boolean);
      const canReset = isSet && !summary && violations.some(({ id }) => id === undefined);
      return (
        <Notice
          title="The request was refused"
          isError
          action={canReset ? ['Reset search, order and paging', reset] : undefined}
        >
          {elsewhere.map(({ message }) => message).join(' ') || 'The reason is shown at the condition that caused it.'}
        </Notice>
      );
    }
    if (outcome.problem) {
      const retry = (): void => [outcome, counts].forEach((failed) => failed.retry());
      return <ProblemNotice problem={outcome.problem} onRetry={retry} />;
    }
    if (summary) return <Summary list={list} request={summary} rows={forSummary.data?.[list.name]?.[summary.alias]} />;
    return <ListRows list={list} columns={columns} rows={rows} isNarrowed={query !== undefined} />;
  };

  return (
    <div className="page fills">
      <ListHeader list={list} offered={offered} panels={panels} />
      <div className="workspace">
        <div className="centre">
          {shows('Conditions') && (
            <section className="card conditions" aria-label="Conditions">
              <Violations value={violations}>
                <Conditions
                  scope={list}
                  rules={view.rules}
                  onChange={(rules) => go(narrowed(view, { rules }), 'replace')}
                />
              </Violations>
            </section>
          )}
          <section className="card results" aria-label={summary ? 'Summary' : 'Rows'} aria-busy={outcome.loading}>
            <Toolbar list={list} columns={summary ? undefined : columns}>
              {summary && <SummaryControls list={list} request={summary} />}
            </Toolbar>
            <div className="results-body">{results()}</div>
            {rows && rows.records.length > 0 && (
              <Pager
                rows={rows}
                paging={view.paging}
                counts={counts}
                largest={list.limits.size}
                onChange={(paging) => go({ ...view, paging: turned(view.paging, paging) })}
              />
            )}
          </section>
        </div>
        {shows('Facets') && (
          <Facets list={list} counts={counts} rules={view.rules} onChange={(rules) => go(narrowed(view, { rules }))} />
        )}
        {shows('Request') && <RequestPanel operation={operation} milliseconds={outcome.milliseconds} />}
      </div>
    </div>
  );
}
