import type { EntityManager } from '@mikro-orm/postgresql';
import type { Subquery } from '../../plan/condition.js';
import { whereSql } from './condition-sql.js';
import { keysSql } from './rule-sql.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

/** A row for each key that a subquery finds, up to its limit: the subquery's place, and the key as text. */
export function ruleKeysStatement(
  em: EntityManager,
  sought: readonly { readonly subquery: Subquery; readonly limit: number }[],
): Statement {
  const statement = buildStatement(em, {
    shape: `rule keys ${sought.map(({ limit }) => limit).join()}`,
    conditions: sought.map(({ subquery }) => subquery),
    build(builder) {
      const each = sought.map(({ subquery, limit }, place) => {
        const keys = keysSql(builder, '', subquery, whereSql);
        return `(select ${place}, k::text from (${keys}) as found(k) where k is not null limit ${limit})`;
      });
      return { sql: each.join(' union all '), layout: undefined };
    },
  });
  // It starts from the caller's claim and stops early, so one plan suits every caller.
  return { ...statement, uses: [] };
}
