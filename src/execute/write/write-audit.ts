import { nameOfColumn } from '../../model/column-facts.js';
import { cipherOf } from '../../model/encrypted-text.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { claimOf } from '../../plan/access.js';
import { groupBy } from '../../request/group-by.js';
import { QueryError } from '../../request/query-error.js';
import { auditStatement } from '../../sql/build/insert-statement.js';
import { auditedColumns, auditedReferences } from '../../sql/build/row-image.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { textOf } from '../../values/text-of.js';
import { publicKeyOf } from './job.js';
import type { RowChange, WriteJob } from './job.js';

// Audit rows, format 1: `changes` has [old, new] for each field that changed, and [null, null] for a secret one.

type Pair = readonly unknown[];

function isSecret(source: Column | Relation): boolean {
  const { rules, property } = source;
  return (
    cipherOf(property) !== undefined || Boolean(rules.writeOnly) || rules.mask !== undefined || property.hidden === true
  );
}

function differs([old, next]: Pair): boolean {
  return JSON.stringify(old) !== JSON.stringify(next);
}

function referenceIn({ values }: RowImage, { from, to }: Relation): Record<string, unknown> | null {
  const parts = to.map((column, index) => [nameOfColumn(column), values.get(from[index]?.fieldName ?? '')] as const);
  return parts.some(([, value]) => value == null) ? null : Object.fromEntries(parts);
}

function changesOf({ entity, before, after, assignments, links }: RowChange): Record<string, Pair> {
  const changes = new Map<string, Pair>();
  const note = (name: string, pair: Pair, ...sources: (Column | Relation)[]): void =>
    void changes.set(name, sources.some(isSecret) ? [null, null] : pair);
  for (const column of auditedColumns(entity)) {
    const { fieldName, property, rules } = column;
    const pair = [before, after].map((image) => image?.values.get(fieldName) ?? null);
    // A write-only value is never read, so sending it counts as changing it.
    if (rules.writeOnly ? assignments?.get(fieldName)?.at : differs(pair)) note(property.name, pair, column);
  }
  for (const relation of auditedReferences(entity)) {
    const pair = [before, after].map((image) => (image ? referenceIn(image, relation) : null));
    if (differs(pair)) note(relation.name, pair, relation, ...relation.from, ...relation.to);
  }
  for (const [relation, pair] of links) note(relation.name, pair, relation, ...relation.target.key);
  return Object.fromEntries(changes);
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
  for (const [entity, own] of groupBy(changes, (change) => change.entity)) {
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
