import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { assignmentsShape, valuesClauseOf } from './assignment-sql.js';
import type { ChangeLayout, RowTests } from './assignment-sql.js';
import { layOutAudited } from './audited-values.js';
import { isAmongSql, layOutReturned } from './returned-record.js';
import type { Returning } from './returned-record.js';
import { imageColumnsOf, layOutImage, withKeys } from './row-image.js';
import { SelectList } from './select-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import { canWatchTypes, watchTypes } from './watch-types.js';

const MOST_CACHED_VALUES = 1000;

/** Rows come back in the order given. */
export function insertStatement(
  em: EntityManager,
  entity: Entity,
  rows: readonly Assignments[],
  { returning, tests, isPrepared }: { returning?: Returning; tests: RowTests; isPrepared: boolean },
): Statement<ChangeLayout> {
  const { bound, isUniform, clauseSql } = valuesClauseOf(entity, rows);
  const variety = `${rows.length} ${isPrepared} ${tests.verdict?.id ?? ''} ${String(tests.isInScope)} ${returning?.selection.shape ?? ''}`;
  return buildStatement(em, {
    shape: `insert ${entity.id} ${assignmentsShape(rows[0]?.values() ?? [])} ${variety}`,
    isOneOff: rows.length > 1 && (!isUniform || bound.length > MOST_CACHED_VALUES),
    hasOnePlan: () => isPrepared && canWatchTypes(bound),
    conditions: [],
    extras: bound.map(({ value }) => value),
    build(builder) {
      const table = builder.fromTable(entity);
      const { alias, source } = table;
      const list = new SelectList(builder);
      const returned = returning && layOutReturned(list, table, returning, rows.length > 1);
      const isCurrentSql = tests.isInScope ? isAmongSql(builder, alias, { em, entity, rowSet: 'inScope' }) : undefined;
      const columns = withKeys(imageColumnsOf(entity), tests.verdict ? [tests.verdict] : []);
      const image = layOutImage(list, alias, columns, { returned, isCurrentSql });
      const [width, audited] = [list.columns.length, layOutAudited(list, entity, alias)];
      if (isPrepared) watchTypes(list, alias, bound);
      return {
        sql: `insert into ${quoteName(source)} as ${quoteName(alias)} ${clauseSql(builder)} returning ${list.columns.join(', ')}`,
        layout: { image, width, audited, bound: bound.map(({ column }) => column.fieldName) },
      };
    },
  });
}
