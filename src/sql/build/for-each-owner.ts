import { holdersOf } from '../../model/column-facts.js';
import type { Relation } from '../../model/entity.js';
import type { Condition, KeyPredicate } from '../../plan/condition.js';
import { keyAt, keyListEnd, keyListSql, keysPredicate } from './key-list.js';
import { selectOver } from './list-rows.js';
import type { ListRows, Owners } from './list-rows.js';
import { buildStatement } from './statement.js';
import type { Statement, StatementSpec } from './statement.js';

function ownersOf(relation: Relation, { keys }: Owners): KeyPredicate {
  return keysPredicate({ columns: holdersOf(relation).link, rows: keys });
}

/**
 * A statement over a list's rows. Where those have owners, it runs once for each inside one statement, so that each
 * can stop at the end of its own page. A row then ends with its owner's number, from 1.
 */
export function statementOver<Layout>({ em, via, owners }: ListRows, spec: StatementSpec<Layout>): Statement<Layout> {
  if (!via || !owners) return buildStatement(em, spec);
  const keys = ownersOf(via, owners);
  const { extras = [] } = spec;
  return buildStatement(em, {
    ...spec,
    shape: `each ${spec.shape}`,
    conditions: [...spec.conditions, keys],
    extras: [...extras, owners.limit],
    build(builder) {
      builder.owner = keyListEnd('owners', via.from);
      const { sql, layout } = spec.build(builder);
      const list = keyListSql(builder, via.from, builder.parameters(keys));
      const limit = builder.extraParameter(extras.length);
      return {
        sql: `select own.*, owners.n from (${list}) as owners cross join lateral (${sql}) as own limit ${limit}`,
        layout,
      };
    },
  });
}

/** A subquery for each owner, since the planner would give one inside a loop the same estimate for all. */
export function estimatesStatement(listRows: ListRows, via: Relation, owners: Owners, where: Condition): Statement {
  const keys = ownersOf(via, owners);
  return buildStatement(listRows.em, {
    shape: 'estimates',
    isOneOff: true,
    conditions: [where, keys],
    build(builder) {
      const each = owners.keys.map((_, index) => {
        builder.owner = keyAt(builder, via.from, builder.parameters(keys), index + 1);
        return `array(${selectOver(builder, listRows, where, '1')})`;
      });
      return { sql: `explain (format json) select ${each.join(', ')}`, layout: undefined };
    },
  });
}
