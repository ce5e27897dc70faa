import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { ownVersion } from './install.mjs';

export function figure(value, digits = 0, unit = '') {
  if (!Number.isFinite(value)) return '–';
  return value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits }) + unit;
}

export const ratio = (value) => figure(value, 2, '×');

/** A Markdown table whose first `textColumns` are aligned left, and the rest right. */
export function table(head, rows, textColumns = 1) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
  const pad = (cell, column) => (column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column < textColumns ? '-' : ':'));
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

export const section = (title, ...blocks) => [`### ${title}`, ...blocks].join('\n\n');

/** Every reading of `takeTurns`, for a list of `{ title, results }`. */
export function detailTable(runs) {
  const head = ['Workload', 'Server', 'Requests/s', 'Range', 'p50 ms', 'p99 ms'];
  const rows = runs.flatMap(({ title, results }) =>
    results.map((result, index) => [
      index === 0 ? title : '',
      result.server.title,
      figure(result.perSecond),
      `${figure(result.slowest)}–${figure(result.fastest)}`,
      figure(result.p50, 1),
      figure(result.p99, 1),
      ...[result.serverMs, result.postgresMs, result.loadMs].map((ms) => figure(ms * 1000)),
    ]),
  );
  return section(
    'Latency, and CPU time for each request',
    table([...head, 'Server µs', 'PostgreSQL µs', 'Load generator µs'], rows, 2),
  );
}

export const turnsNote = ({ rounds, seconds, warmup, connections }) =>
  `${rounds} rounds of one ${seconds} s turn for each server, after a warm-up of ${warmup} s. Connections: ${connections}`;

export function setup(options, postgres, ...notes) {
  const extras = [...options.nodeFlags, ...(process.env.NODE_ENV ? [`NODE_ENV=${process.env.NODE_ENV}`] : [])];
  const lines = [
    `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${figure(totalmem() / 2 ** 30)} GB, ${type()}`,
    `Node ${process.versions.node}; PostgreSQL ${postgres.version} with ${postgres.buffers} of shared buffers`,
    `querygate ${ownVersion()}${extras.length > 0 ? ` with ${extras.join(' ')}` : ''}`,
    ...notes,
  ];
  return section('Setup', lines.map((line) => `- ${line}`).join('\n'));
}
