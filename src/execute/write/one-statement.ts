import { uniqueKeys } from '../../catalog/catalog.js';
import type { Entity } from '../../model/entity.js';
import { fixedCondition } from '../../plan/fixed-conditions.js';
import { withUpdateFills } from '../../plan/write/complete-row.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { InputPath } from '../../request/reasons.js';
import type { Guard } from '../../sql/build/find-statement.js';
import { isOneUniqueKey } from '../../sql/build/key-list.js';
import { isReturnable, staysInRow } from '../../sql/build/returned-record.js';
import type { Returning } from '../../sql/build/returned-record.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { directUpdateStatement } from '../../sql/build/update-statement.js';
import { changeRows } from './change-rows.js';
import { sendsReference } from './check-references.js';
import { guardFor, noteChange } from './job.js';
import type { WriteJob } from './job.js';
import { ambiguousKey, versionsOf } from './lock-rows.js';
import { checkSums } from './save-rows.js';

// Most creates and updates concern one table, whose rules look at nothing but the row. They need no lock before their
// statement and no read after it.

function isPlainTable({ table, meta }: Entity): boolean {
  return (
    table?.kind === 'table' &&
    table.childIds.length === 0 &&
    !table.isPartitioned &&
    table.rowSecurity === 'off' &&
    !meta.root.inheritanceType
  );
}

export async function concernsOwnRows({ reader }: WriteJob, { write, rows }: WritePlan): Promise<boolean> {
  const { entity } = write.list;
  return (
    (write.action === 'create' || write.action === 'update') &&
    isPlainTable(entity) &&
    rows.every(({ links, children }) => links.length + children.length === 0) &&
    staysInRow(fixedCondition(entity)) &&
    staysInRow(reader.access.scopeOf(entity)) &&
    !(await reader.hasOrmFilter(entity))
  );
}

export function returningFor(job: WriteJob, { write, selection }: WritePlan): Returning | undefined {
  return isReturnable(selection) ? { rows: guardFor(job, { entity: write.list.entity }).rows, selection } : undefined;
}

/** Undefined if nothing was changed. The write then takes its lock, and finds out why. */
export async function updateDirectly(
  job: WriteJob,
  plan: WritePlan,
  guard: Guard,
): Promise<{ at: InputPath; after: RowImage } | undefined> {
  const { entity, isChosen } = guard.rows;
  const [sent, second] = plan.rows;
  const key = { columns: plan.write.key.map(({ column }) => column), rows: [sent?.key ?? []] };
  // These need the row as it was.
  if (!sent || second || sent.echoes.length > 0 || entity.writeOptions.audit !== undefined) return undefined;
  if (isChosen || !staysInRow(guard.where) || !isOneUniqueKey(key) || sendsReference(entity, sent)) return undefined;
  if (entity.key.some(({ fieldName }) => sent.assignments.has(fieldName))) return undefined;

  const assignments = withUpdateFills(entity, sent.assignments, job.reader.access.caller);
  const versions = sent.version && versionsOf(entity, [sent]);
  // A new value in a unique column may cascade to other tables, whose triggers can change this row in turn.
  const mayCascade =
    entity.table && uniqueKeys(entity.table).some((names) => names.some((name) => assignments.has(name)));
  const [returning, { isPrepared }] = [mayCascade ? undefined : returningFor(job, plan), job];
  const statement = directUpdateStatement({ guard, key, versions, assignments, returning, isPrepared });
  const row = { at: sent.valuesAt, assignments };
  const [after, twin] = await changeRows(job, [row], { kind: 'update', entity, statementFor: () => statement });
  if (!after) return undefined;
  // The index may have been dropped, or tell apart values that the column's collation does not.
  if (twin) throw ambiguousKey(entity, sent);
  checkSums({ assignments, after });
  noteChange(job, { entity, action: 'update', after, assignments });
  return { at: row.at, after };
}
