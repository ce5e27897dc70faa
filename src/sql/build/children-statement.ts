import type { EntityManager } from '@mikro-orm/postgresql';
import type { OrderKey } from '../../model/entity.js';
import { pathTo } from '../../model/resolve-path.js';
import type { KeyPredicate } from '../../plan/condition.js';
import type { SelectedRelation } from '../../plan/selection.js';
import { keyPredicateSql } from './condition-sql.js';
import { SelectList, directionOf, layOutRecord, orderShape } from './select-list.js';
import type { RecordLayout } from './select-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

export interface ChildrenLayout {
  readonly record: RecordLayout;
  /** The columns that name a child's owner. */
  readonly link: readonly number[];
}

/** The children of many owners at once. `ownerKeys` has one list of values for each column of the link. */
export function childrenStatement(
  em: EntityManager,
  { relation, record }: SelectedRelation,
  order: readonly OrderKey[],
  ownerKeys: readonly unknown[][],
  limit: number,
): Statement<ChildrenLayout> {
  const paths = (relation.pivot?.from ?? relation.to).map((column) => pathTo(column));
  const owned: KeyPredicate = { kind: 'key', paths, comparison: 'in', values: ownerKeys };
  return buildStatement(em, {
    shape: `children ${relation.id} ${record.shape} ${orderShape(order)}`,
    conditions: [owned],
    extras: [limit],
    build(builder) {
      const { from, linkAlias, link } = builder.related(relation);
      const list = new SelectList(builder);
      const layout = {
        link: link.map((column) => list.key(linkAlias, column)),
        record: layOutRecord(list, from, record),
      };
      const sql = builder.select(from, {
        columns: list.columns,
        where: keyPredicateSql(
          builder,
          link.map((column) => builder.column(linkAlias, column)),
          owned,
        ),
        orderBy: order.map((key) => [builder.path(from, key.path), directionOf(key)]),
      });
      return { sql: `${sql} limit ${builder.extraParameter(0)}`, layout };
    },
  });
}
