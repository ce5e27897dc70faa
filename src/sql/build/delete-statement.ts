import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Entity } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import type { ChangeLayout } from './assignment-sql.js';
import { isVisibleSql } from './find-statement.js';
import { isOneUniqueKey, keysPredicate, keysShape, keysSqlFor, remoteKeysAt } from './key-list.js';
import type { Keys } from './key-list.js';
import { listRowsShape } from './list-rows.js';
import type { RowFilter } from './list-rows.js';
import { layOutImage } from './row-image.js';
import { SelectList } from './select-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

/** Deletes the rows of `keys` for good. A row that no longer meets `filter` is passed over. */
export function deleteStatement(
  em: EntityManager,
  entity: Entity,
  keys: Keys,
  filter?: RowFilter,
): Statement<ChangeLayout> {
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: `delete ${keysShape(keys)} ${filter ? listRowsShape(filter.rows) : ''}`,
    conditions: [predicate, filter?.where ?? ALWAYS],
    hasOnePlan: () => isOneUniqueKey(keys),
    build(builder) {
      const { alias, source } = builder.fromTable(entity);
      const { from, on } = keysSqlFor(builder, alias, keys, predicate);
      const list = new SelectList(builder);
      const image = layOutImage(list, alias, { keys: [], values: [] }, { numberSql: `${quoteName(from.alias)}.n` });
      const clauses = [
        `delete from ${quoteName(source)} as ${quoteName(alias)}`,
        `using ${quoteName(from.source)} as ${quoteName(from.alias)}`,
        `where ${allOf(on, filter && isVisibleSql(builder, alias, filter, remoteKeysAt(builder, keys, predicate)))}`,
        ...(entity.table?.commands.withoutReturning.includes('DELETE') ? [] : [`returning ${list.columns.join(', ')}`]),
      ];
      return { sql: clauses.join(' '), layout: { image, width: 1, bound: [] } };
    },
  });
}
