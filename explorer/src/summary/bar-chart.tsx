import type { ReactElement } from 'react';
import { extentOf, tooltipOf } from './chart-data.js';
import type { Chart } from './chart-data.js';

function rounded(number: number): string {
  if (Math.abs(number) >= 1e8) return number.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 4 });
  const digits = Number.isInteger(number) ? 0 : 2;
  const fixed = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return number.toLocaleString('en', Math.abs(number) < 1 ? { maximumSignificantDigits: 3 } : fixed);
}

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
                    <span>{rounded(value.number)}</span>
                  </div>
                ),
            )}
          </div>
        </div>
      ))}
    </div>
  );
}
