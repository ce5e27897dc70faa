import type { ListReport } from '../trace/index.js';

const named = (label: string, names: ReadonlySet<string>, details: ReadonlySet<string>): string =>
  names.size > 0 ? `${label} ${[...names].join(',')} (${[...details].join(',')})` : '';

const counted = (count: number, noun: string): string => `${String(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Such as `userPage  filters name (LIKE)  orders id (ASC)  10 records, 1 statement  2.4 ms`. */
export function traceLine({ list, request, outcome, reject, records, statements, durationMs }: ListReport): string {
  let result = `${counted(records, 'record')}, ${counted(statements, 'statement')}`;
  if (outcome !== 'OK') result = reject === undefined ? outcome : `refused: ${reject}`;
  return [
    list,
    request && named('filters', request.filterFields, request.filterOps),
    request?.droppedCount && `${String(request.droppedCount)} dropped`,
    request && named('orders', request.orderColumns, request.orderDirections),
    request?.unpaged && 'unpaged',
    result,
    `${durationMs.toFixed(1)} ms`,
  ]
    .filter(Boolean)
    .join('  ');
}
