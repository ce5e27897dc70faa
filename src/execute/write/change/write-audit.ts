import { nameOfColumn } from '../../../model/column-facts.js';
import { cipherOf } from '../../../model/encrypted-text.js';
import type { Column, Entity, Relation } from '../../../model/entity.js';
import { claimOf } from '../../../plan/access.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import { QueryError } from '../../../request/query-error.js';
import { auditStatement } from '../../../sql/build/audit-statement.js';
import { auditedColumns, auditedReferences, isAudited } from '../../../sql/build/audited-values.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { textOf } from '../../../values/text-of.js';
import { publicKeyOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { PART_BYTES } from '../parts.js';
import type { LinkChanges } from './change.js';

// Audit rows, format 1: `changes` has [old, new] for each field that changed, and [null, null] for a secret one.

/** What happened to one row. */
export interface RowChange {
  /** `create`, `update`, `delete`, `restore`, `purge`, or the name of an action. */
  readonly action: string;
  /** It has the key. */
  readonly image: RowImage;
  /** These have the audited values, or at least those that changed. */
  readonly before?: RowImage;
  readonly after?: RowImage;
  readonly assignments?: Assignments;
  readonly links?: LinkChanges;
}

type Pair = readonly unknown[];

function isSecret(source: Column | Relation): boolean {
  const { rules, property } = source;
  return (
    cipherOf(property) !== undefined || Boolean(rules.writeOnly) || rules.mask !== undefined || property.hidden === true
  );
}

function differs([old, next]: Pair): boolean {
  if (typeof old !== 'object' || typeof next !== 'object') return old !== next;
  return JSON.stringify(old) !== JSON.stringify(next);
}

function referenceIn(image: RowImage, { from, to }: Relation): Record<string, unknown> | null {
  const parts = to.map((column, index) => [nameOfColumn(column), from[index] && image.value(from[index])] as const);
  return parts.some(([, value]) => value == null) ? null : Object.fromEntries(parts);
}

/** Undefined for an update that changed nothing but what every update sets: the version and the fills. */
function changesOf(
  { action, before, after, assignments, links }: RowChange,
  columns: readonly Column[],
  references: readonly Relation[],
): Record<string, Pair> | undefined {
  const changes = new Map<string, Pair>();
  const isFilled = ({ fieldName }: Column): boolean =>
    assignments?.has(fieldName) === true && !assignments.get(fieldName)?.at;
  const note = (name: string, pair: Pair, ...sources: (Column | Relation)[]): void =>
    void changes.set(name, sources.some(isSecret) ? [null, null] : pair);
  let isNews = action !== 'update' || Boolean(links?.size);
  for (const column of columns) {
    const pair = [before?.value(column) ?? null, after?.value(column) ?? null];
    // A write-only value is never read, so sending it counts as changing it.
    if (column.rules.writeOnly ? !assignments?.get(column.fieldName)?.at : !differs(pair)) continue;
    note(column.property.name, pair, column);
    isNews ||= !isFilled(column);
  }
  for (const relation of references) {
    const pair = [before, after].map((image) => (image ? referenceIn(image, relation) : null));
    if (!differs(pair)) continue;
    note(relation.name, pair, relation, ...relation.from, ...relation.to);
    isNews ||= !relation.from.every(isFilled);
  }
  for (const [relation, pair] of links ?? []) note(relation.name, pair, relation, ...relation.target.key);
  return isNews ? Object.fromEntries(changes) : undefined;
}

/** One statement for each audited type that has rows waiting. */
export async function flushAudit({ reader, progress: { audit } }: WriteJob): Promise<void> {
  for (const [entity, entries] of audit.entries) {
    // Whatever is wrong here is the table's fault, and must not pass for a refusal of the caller's values.
    await reader.run('audit', auditStatement(reader.em, entity, entries)).catch((cause: unknown) => {
      throw cause instanceof QueryError
        ? cause
        : new Error(`The audit rows of ${entity.name} could not be stored.`, { cause });
    });
  }
  audit.entries.clear();
  audit.length = 0;
}

/** Every row change ends here. Its audit row waits with others, until they are many or the write ends. */
export async function recordChanges(job: WriteJob, entity: Entity, changes: readonly RowChange[]): Promise<void> {
  const { progress, reader } = job;
  progress.written += changes.length;
  if (!isAudited(entity)) return;
  const { audit } = progress;
  const subject = claimOf(reader.access.caller?.claims, 'sub');
  const actor = subject == null ? null : textOf(subject);
  const [columns, references] = [auditedColumns(entity), auditedReferences(entity)];
  for (const change of changes) {
    const fields = changesOf(change, columns, references);
    if (!fields) continue;
    const key = publicKeyOf(entity, change.image);
    const entry = JSON.stringify({ actor, type: entity.name, key, action: change.action, changes: fields });
    const waiting = audit.entries.get(entity);
    if (waiting) waiting.push(entry);
    else audit.entries.set(entity, [entry]);
    if ((audit.length += entry.length) > PART_BYTES / 2) await flushAudit(job);
  }
}
