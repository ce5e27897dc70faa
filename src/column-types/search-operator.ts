import type { SearchOp } from '../request/operators.js';
import type { ColumnType } from './column-type.js';

/** PostgreSQL's operator for a search, which an index must have in order to serve it. */
export function searchOperator({ container }: ColumnType, op: SearchOp): string {
  const isArray = container === 'ARRAY';
  const hasAll = isArray ? '@>' : '?&';
  const symbols: Record<SearchOp, string> = {
    HAS: hasAll,
    HAS_ALL: hasAll,
    HAS_ANY: isArray ? '&&' : '?|',
    CONTAINS: container ? '@>' : '>>=',
    OVERLAPS: '&&',
    MATCHES: '@@',
  };
  return symbols[op];
}
