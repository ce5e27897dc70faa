import type { EntityManager } from '@mikro-orm/postgresql';
import type { OrderKey } from '../../list/model.js';
import { pathTo } from '../../list/resolve-path.js';
import type { KeyTest } from '../../plan/condition.js';
import type { WantedRelation } from '../../plan/wanted.js';
import { draft } from './draft.js';
import type { Draft } from './draft.js';
import { SelectList, directionOf, layOutRecord, orderShape } from './layout.js';
import type { RecordLayout } from './layout.js';
import { writeKeyTest } from './write-condition.js';

export interface ChildrenLayout {
  readonly record: RecordLayout;
  /** The columns that name a child's owner. */
  readonly link: readonly number[];
}

/** The children of many owners at once. `ownerKeys` has one list of values for each column of the link. */
export function draftChildren(
  em: EntityManager,
  { relation, record }: WantedRelation,
  order: readonly OrderKey[],
  ownerKeys: readonly unknown[][],
  limit: number,
): Draft<ChildrenLayout> {
  const paths = (relation.pivot?.from ?? relation.to).map((column) => pathTo(column));
  const owned: KeyTest = { kind: 'key', paths, comparison: 'in', values: ownerKeys };
  return draft(em, {
    shape: `children ${relation.id} ${record.shape} ${orderShape(order)}`,
    conditions: [owned],
    extras: [limit],
    write(writer) {
      const { from, linkAlias, link } = writer.related(relation);
      const list = new SelectList(writer);
      const layout = {
        link: link.map((column) => list.key(linkAlias, column)),
        record: layOutRecord(list, from, record),
      };
      const sql = writer.select(from, {
        columns: list.columns,
        where: writeKeyTest(
          writer,
          link.map((column) => writer.column(linkAlias, column)),
          owned,
        ),
        orderBy: order.map((key) => [writer.path(from, key.path), directionOf(key)]),
      });
      return { sql: `${sql} limit ${writer.extraParameter(0)}`, layout };
    },
  });
}
