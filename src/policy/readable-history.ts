import type { Column, Relation } from '../model/entity.js';
import type { History, HistoryField } from '../model/history.js';
import type { Caller } from '../model/type-options.js';
import { isMasked, maySee } from '../model/visibility.js';
import type { Access } from '../plan/access.js';
import { ALWAYS } from '../plan/condition.js';
import { QueryError } from '../request/query-error.js';
import { conditionOf } from './row-sets.js';

function readsWhole({ rules }: Column, viewer: Caller | undefined): boolean {
  return maySee(rules, viewer) && !isMasked(rules, viewer);
}

/** The fields that the viewer's roles, masks and guards leave whole. */
export function fieldsOpenTo({ fields }: History, viewer: Caller | undefined): HistoryField[] {
  return fields.filter((field) =>
    'column' in field
      ? readsWhole(field.column, viewer)
      : maySee(field.relation.rules, viewer) && field.key.every(({ column }) => readsWhole(column, viewer)),
  );
}

/** A link that is gone cannot be tested, so links show only where the caller would see every one. */
function mayFollow({ target, pivot }: Relation, access: Access): boolean {
  try {
    access.scopeOf(target);
    if (!pivot) return true;
    const { entity } = pivot;
    return entity.table?.rowSecurity !== 'on' && conditionOf({ entity, rowSet: 'liveOrDeleted' }, access) === ALWAYS;
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}

/** The fields whose changes the caller may read. `visible` and the related rows are left to PostgreSQL. */
export function readableFields(history: History, access: Access): HistoryField[] {
  return fieldsOpenTo(history, access.viewer).filter((field) => 'column' in field || mayFollow(field.relation, access));
}
