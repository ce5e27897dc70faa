import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { extentOf, tooltipOf } from './chart-data.js';
import type { Chart, Point } from './chart-data.js';

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [260, 52, 16, 12, 26];
const LETTER_WIDTH = 7.5;
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/** Round numbers that span the extent. */
function ticksOf([low, high]: [number, number], areWhole: boolean): number[] {
  const rough = Math.max((high - low) / 5, areWhole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** Columns for one series, and lines for several. A bucket with no rows keeps its room on the axis. */
export function TimeChart({ chart }: { chart: Chart }): ReactElement {
  const [width, setWidth] = useState(800);
  const measure = useCallback((element: HTMLDivElement) => {
    const observer = new ResizeObserver(() => setWidth(element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const { points, series } = chart;
  const areWhole = points.every(({ values }) => values.every((value) => Number.isInteger(value?.number ?? 0)));
  const ticks = ticksOf(extentOf(chart), areWhole);
  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const band = (width - LEFT - RIGHT) / ((points.at(-1)?.step ?? 0) + 1);
  const x = ({ step }: Point): number => LEFT + band * (step + 0.5);
  const y = (number: number): number => TOP + ((HEIGHT - TOP - BOTTOM) * (high - number)) / (high - low);

  const labelled: Point[] = [];
  for (const point of points) {
    const [room, last] = [point.label.length * LETTER_WIDTH, labelled.at(-1)];
    if ((!last || x(point) - x(last) >= room + 12) && x(point) + room / 2 <= width) labelled.push(point);
  }

  const mark = (point: Point, index: number): ReactElement | undefined => {
    const number = point.values[index]?.number;
    if (number === undefined) return undefined;
    const tooltip = <title>{tooltipOf(chart, point, index)}</title>;
    if (series.length > 1) {
      return (
        <circle key={point.step} className="mark" cx={x(point)} cy={y(number)} r={band < 12 ? 2 : 3.5}>
          {tooltip}
        </circle>
      );
    }
    const breadth = Math.max(1, Math.min(band * 0.72, 64));
    const [top, height] = [y(Math.max(number, 0)), Math.max(1, Math.abs(y(number) - y(0)))];
    return (
      <rect key={point.step} className="mark" x={x(point) - breadth / 2} y={top} width={breadth} height={height} rx={2}>
        {tooltip}
      </rect>
    );
  };
  // A line breaks where a bucket is missing.
  const line = (index: number): string =>
    points
      .map((point, at) => {
        const [value, before] = [point.values[index], points[at - 1]];
        const joins = before?.values[index] && point.step - before.step <= 1.5;
        return value ? `${joins ? 'L' : 'M'}${x(point)} ${y(value.number)}` : '';
      })
      .join('');

  return (
    <div ref={measure}>
      <svg className="time-chart" height={HEIGHT} role="img" aria-label={`Chart of ${chart.title}`}>
        {ticks.map((tick) => (
          <g key={tick}>
            <line className={tick === 0 ? 'zero' : undefined} x1={LEFT} x2={width - RIGHT} y1={y(tick)} y2={y(tick)} />
            <text x={LEFT - 8} y={y(tick) + 4} textAnchor="end">
              {COMPACT.format(tick)}
            </text>
          </g>
        ))}
        {labelled.map((point) => (
          <text key={point.step} x={x(point)} y={HEIGHT - 8} textAnchor="middle">
            {point.label}
          </text>
        ))}
        {series.map((_, index) => (
          <g key={index} className={`series-${index}`}>
            {series.length > 1 && <path d={line(index)} />}
            {points.map((point) => mark(point, index))}
          </g>
        ))}
      </svg>
    </div>
  );
}
