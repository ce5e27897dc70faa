import type { ReactElement } from 'react';
import { extentOf, tooltipOf } from './chart-data.js';
import type { Chart } from './chart-data.js';

const ROUNDED = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });

/** Bars lie on their side, where long labels have room. */
export function BarChart({ chart }: { chart: Chart }): ReactElement {
  const [low, high] = extentOf(chart);
  const share = (number: number): string => `${(100 * number) / (high - low)}%`;
  return (
    <div className="bar-chart" role="img" tabIndex={0} aria-label={`Bar chart of ${chart.title}`}>
      {chart.points.map((point) => (
        <div key={point.step} className="bar-group">
          <span className="bar-name" title={point.label}>
            {point.label}
          </span>
          <div>
            {point.values.map(
              (value, index) =>
                value && (
                  <div key={index} className={`track series-${index}`} title={tooltipOf(chart, point, index)}>
                    <span
                      className="mark"
                      style={{
                        marginLeft: share(Math.min(value.number, 0) - low),
                        width: share(Math.abs(value.number)),
                      }}
                    />
                    <span>{ROUNDED.format(value.number)}</span>
                  </div>
                ),
            )}
          </div>
        </div>
      ))}
    </div>
  );
}
