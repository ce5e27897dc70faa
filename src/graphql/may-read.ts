import type { Access } from '../plan/access.js';
import { QueryError } from '../request/query-error.js';
import type { RecordType } from './record-type.js';

/** Whether the caller has what a type's scope needs, so that reading its rows is not refused. */
export function mayRead({ entity }: Pick<RecordType, 'entity'>, access: Access): boolean {
  try {
    access.scopeOf(entity);
    return true;
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}
