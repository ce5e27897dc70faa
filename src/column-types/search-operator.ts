import type { SearchOp } from '../request/operators.js';
import type { ColumnType } from './column-type.js';

/** PostgreSQL's operator for a search, which an index must have in order to serve it. */
export function searchOperator({ container }: ColumnType, op: SearchOp): string {
  if (op === 'MATCHES') return '@@';
  if (op === 'OVERLAPS') return '&&';
  if (op === 'CONTAINS') return container ? '@>' : '>>=';
  if (container === 'ARRAY') return op === 'HAS_ANY' ? '&&' : '@>';
  return op === 'HAS_ANY' ? '?|' : '?&';
}
