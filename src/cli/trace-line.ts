import type { ListReport, WriteReport } from '../trace/index.js';

const named = (label: string, names: ReadonlySet<string>, details: ReadonlySet<string>): string =>
  names.size > 0 ? `${label} ${[...names].join(',')} (${[...details].join(',')})` : '';

const counted = (count: number, noun: string): string => `${String(count)} ${noun}${count === 1 ? '' : 's'}`;

function resultOf({ outcome, reject, statements }: ListReport | WriteReport, amount: string): string {
  if (outcome === 'OK') return `${amount}, ${counted(statements, 'statement')}`;
  return reject === undefined ? outcome : `refused: ${reject}`;
}

/** Such as `userPage  filters name (LIKE)  orders id (ASC)  10 records, 1 statement  2.4 ms`. */
export function traceLine(report: ListReport): string {
  const { list, request, records, durationMs } = report;
  return [
    list,
    request && named('filters', request.filterFields, request.filterOps),
    request?.droppedCount && `${String(request.droppedCount)} dropped`,
    request && named('orders', request.orderColumns, request.orderDirections),
    request?.unpaged && 'unpaged',
    resultOf(report, counted(records, 'record')),
    `${durationMs.toFixed(1)} ms`,
  ]
    .filter(Boolean)
    .join('  ');
}

/** Such as `updateRoom  1 row, 3 statements  4.1 ms`. */
export function writeTraceLine(report: WriteReport): string {
  return [report.write, resultOf(report, counted(report.rows, 'row')), `${report.durationMs.toFixed(1)} ms`].join('  ');
}
