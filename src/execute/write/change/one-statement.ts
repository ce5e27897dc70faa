import { uniqueKeys } from '../../../catalog/catalog.js';
import type { Entity } from '../../../model/entity.js';
import { hasPolicy } from '../../../model/resolve-rule.js';
import type { RowPlan } from '../../../plan/write/plan-row.js';
import { assignmentsFor } from '../../../policy/policy.js';
import { conditionOf } from '../../../policy/row-sets.js';
import { isAudited } from '../../../sql/build/audited-values.js';
import { isOneUniqueKey } from '../../../sql/build/key-list.js';
import { isReturnable, staysInRow } from '../../../sql/build/returned-record.js';
import type { Returning } from '../../../sql/build/returned-record.js';
import { directUpdateStatement } from '../../../sql/build/update-statement.js';
import { rowsOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { versionsOf } from '../lock-rows.js';
import { ambiguousKey } from '../write-faults.js';
import type { Change, StoredRow, UpdateByKey } from './change.js';
import { sendsGuardedField } from './check-policy.js';
import { sendsReference } from './check-references.js';
import { runChange } from './run-change.js';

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

async function concernsOwnRows({ reader }: WriteJob, entity: Entity, plans: readonly RowPlan[]): Promise<boolean> {
  return (
    isPlainTable(entity) &&
    plans.every(({ links, children }) => links.length + children.length === 0) &&
    staysInRow(conditionOf({ entity }, reader.access)) &&
    !(await reader.hasOrmFilter(entity))
  );
}

/** What lets the statement that stores the rows return their records too, if it can. */
export async function returningFor(
  job: WriteJob,
  { route: { entity }, selection }: Change,
  plans: readonly RowPlan[],
): Promise<Returning | undefined> {
  if (!selection || !isReturnable(selection) || !(await concernsOwnRows(job, entity, plans))) return undefined;
  return { rows: rowsOf(job, { entity }).rows, selection };
}

/** Undefined if nothing was changed. The write then takes its lock, and finds out why. */
export async function updateDirectly(job: WriteJob, change: UpdateByKey): Promise<StoredRow | undefined> {
  const { route, plan, selection } = change;
  const { entity, isChosen } = route;
  const filter = rowsOf(job, route);
  const key = { columns: change.key, rows: [plan.key ?? []] };
  // These need the row as it was.
  if (plan.maskedTexts.length > 0 || isAudited(entity) || sendsReference(entity, plan.assignments)) return undefined;
  if (hasPolicy(entity) || sendsGuardedField(entity, plan.assignments)) return undefined;
  if (isChosen || !staysInRow(filter.where) || !isOneUniqueKey(key)) return undefined;
  if (entity.key.some(({ fieldName }) => plan.assignments.has(fieldName))) return undefined;
  if (!(await concernsOwnRows(job, entity, [plan]))) return undefined;

  const assignments = assignmentsFor(entity, 'update', plan.assignments, job.reader.access.caller);
  const versions = plan.version && versionsOf(entity, [plan]);
  // A new value in a unique column may cascade to other tables, whose triggers can change this row in turn.
  const mayCascade =
    entity.table && uniqueKeys(entity.table).some((names) => names.some((name) => assignments.has(name)));
  const returning = selection && isReturnable(selection) && !mayCascade ? { rows: filter.rows, selection } : undefined;
  const statement = directUpdateStatement({
    filter,
    key,
    versions,
    assignments,
    returning,
    isPrepared: job.isPrepared,
  });
  const row = { at: plan.valuesAt, plan, assignments };
  const [updated, twin] = await runChange(job, [row], { kind: 'update', entity, statementFor: () => statement });
  // The index may have been dropped, or tell apart values that the column's collation does not.
  if (twin) throw ambiguousKey(entity, [...plan.at, 'key']);
  return updated && { ...row, image: updated.image };
}
