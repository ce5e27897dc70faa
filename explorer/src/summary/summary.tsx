import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { useSession } from '../shell/session.js';
import { Notice } from '../ui/notice.js';
import { Select } from '../ui/select.js';
import { BarChart } from './bar-chart.js';
import { chartOf, measuresOf } from './chart-data.js';
import type { SummaryRequest, SummaryRow } from './summary-request.js';
import { SummaryTable } from './summary-table.js';
import { TimeChart } from './time-chart.js';

interface Props {
  list: ListInfo;
  request: SummaryRequest;
  rows: readonly SummaryRow[] | undefined;
}

export function Summary({ list, request, rows }: Props): ReactElement {
  const { view, go } = useSession();
  if (!rows) return <Notice title="Summing up…" />;
  if (rows.length === 0) return <Notice title="No rows match" />;

  const measures = measuresOf(request, rows);
  const measure = measures.find((name) => name === view.chart) ?? measures[1] ?? 'count';
  const chart = chartOf(list, request, rows, measure);
  return (
    <div className="summary">
      {chart && (
        <figure className="chart">
          <figcaption>
            <Select
              label="Measure in the chart"
              value={measure}
              options={measures.map((name) => [name, name])}
              onChange={(name) => go({ ...view, chart: name }, 'replace')}
            />
            {chart.series.length > 1 &&
              chart.series.map((name, index) => (
                <span key={index} className={`legend series-${index}`} title={name}>
                  {name}
                </span>
              ))}
            <span className="quiet">{chart.notes.join(' ')}</span>
          </figcaption>
          {chart.isCalendar ? <TimeChart chart={chart} /> : <BarChart chart={chart} />}
        </figure>
      )}
      <SummaryTable list={list} request={request} rows={rows} />
    </div>
  );
}
