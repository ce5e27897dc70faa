import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../model/entity.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

/** Each entry is a JSON object. The table's own column types decide how it is stored, so `changes` may also be text. */
export function auditStatement(em: EntityManager, entity: Entity, entries: readonly string[]): Statement {
  return buildStatement(em, {
    shape: `audit ${entity.id}`,
    conditions: [],
    extras: [`[${entries.join()}]`],
    hasOnePlan: () => true,
    build(builder) {
      const table = builder.fragment({ kind: 'table', entity, isAudit: true });
      const given = '"actor", "type", "key", "action", "changes"';
      const source = `json_populate_recordset(null::${table}, ${builder.extraParameter(0)})`;
      return { sql: `insert into ${table} ("at", ${given}) select now(), ${given} from ${source}`, layout: undefined };
    },
  });
}
