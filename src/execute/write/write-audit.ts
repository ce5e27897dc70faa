import type { Entity } from '../../model/entity.js';
import { claimOf } from '../../plan/access.js';
import { QueryError } from '../../request/query-error.js';
import { auditStatement } from '../../sql/build/insert-statement.js';
import { auditedColumns } from '../../sql/build/row-image.js';
import { textOf } from '../../values/text-of.js';
import { publicKeyOf } from './job.js';
import type { RowChange, WriteJob } from './job.js';

// Audit rows, format 1: `changes` has [old, new] for each field that changed, and [null, null] for a secret one.

function changesOf({ entity, before, after, assignments, links }: RowChange): Record<string, unknown> {
  const changes = auditedColumns(entity).flatMap(({ fieldName, property, rules }): [string, unknown][] => {
    const pair = [before, after].map((image) => image?.values.get(fieldName) ?? null);
    const hasChanged = rules.writeOnly
      ? assignments?.get(fieldName)?.at !== undefined
      : JSON.stringify(pair[0]) !== JSON.stringify(pair[1]);
    return hasChanged ? [[property.name, (rules.writeOnly ?? rules.mask) ? [null, null] : pair]] : [];
  });
  return Object.fromEntries([...changes, ...links]);
}

function entriesOf(entity: Entity, changes: readonly RowChange[], actor: string | null): object[] {
  return changes.flatMap((change) => {
    const { action, before, after } = change;
    const [image, fields] = [after ?? before, changesOf(change)];
    const isNothing = action === 'update' && Object.keys(fields).length === 0;
    return image && !isNothing
      ? [{ actor, type: entity.name, key: publicKeyOf(entity, image), action, changes: fields }]
      : [];
  });
}

/** One statement for each audited type that the write changed. */
export async function writeAudit({ reader, changes }: WriteJob): Promise<void> {
  const subject = claimOf(reader.access.caller?.claims, 'sub');
  const actor = subject == null ? null : textOf(subject);
  for (const [entity, own] of Map.groupBy(changes, (change) => change.entity)) {
    const entries = entity.writeOptions.audit === undefined ? [] : entriesOf(entity, own, actor);
    if (entries.length === 0) continue;
    // Whatever is wrong here is the table's fault, and must not pass for a refusal of the caller's values.
    await reader.run('audit', auditStatement(reader.em, entity, entries)).catch((cause: unknown) => {
      throw cause instanceof QueryError
        ? cause
        : new Error(`The audit rows of ${entity.name} could not be stored.`, { cause });
    });
  }
}
