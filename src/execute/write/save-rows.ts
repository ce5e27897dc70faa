import type { Column, Entity } from '../../model/entity.js';
import { applyMask } from '../../model/masks.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { withCreateFills, withUpdateFills } from '../../plan/write/complete-row.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { ChildrenField } from '../../plan/write/row-shape.js';
import { brokenRule } from '../../plan/write/value-rules.js';
import { createWriteChecker, throwViolations } from '../../plan/write/write-checker.js';
import { groupBy } from '../../request/group-by.js';
import type { Violation } from '../../request/reasons.js';
import type { Guard } from '../../sql/build/find-statement.js';
import type { Returning } from '../../sql/build/returned-record.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { textOf } from '../../values/text-of.js';
import { checkReferences, recheckReferences } from './check-references.js';
import { guardFor, noteChange } from './job.js';
import type { WriteJob } from './job.js';
import { keepSentChildren } from './keep-children.js';
import type { Located } from './lock-rows.js';
import { inheritedFrom, replaceLinks } from './replace-links.js';
import { checkInScope, insertRows, updateRows } from './store-rows.js';
import type { NewRow } from './store-rows.js';
import { refusalAt } from './write-faults.js';

// Creating and updating rows with their links and children. Each step takes all the rows of its level at once.

export interface PlannedRow extends NewRow {
  readonly plan: RowPlan;
  readonly before?: RowImage;
}

export type SavedRow = PlannedRow & { readonly after: RowImage };

/** All that a row would be inserted with, and what is wrong with that. */
export function asNewRow(
  job: WriteJob,
  plan: RowPlan,
  inherited?: Assignments,
): PlannedRow & { violations: Violation[] } {
  const { shape, valuesAt, echoes } = plan;
  const checker = createWriteChecker(shape.entity, job.reader.access.caller);
  checker.violations.push(...echoes.flatMap(({ violations }) => violations));
  const given = inherited ? new Map([...plan.assignments, ...inherited]) : plan.assignments;
  const assignments = withCreateFills(checker, shape, given, valuesAt);
  return { plan, at: valuesAt, assignments, violations: checker.violations };
}

/** Text that the caller was shown in place of the stored value leaves that alone. */
function sentAssignments({ plan, before }: Located, kept: readonly Column[]): Assignments {
  const assignments = new Map(plan.assignments);
  for (const { fieldName } of kept) assignments.delete(fieldName);
  for (const {
    column: {
      fieldName,
      rules: { mask },
    },
    text,
    violations,
  } of plan.echoes) {
    const stored = before.values.get(fieldName);
    if (mask && stored != null && applyMask(mask, textOf(stored)) === text) assignments.delete(fieldName);
    else throwViolations(violations);
  }
  return assignments;
}

export function checkSums({ assignments, after }: Pick<SavedRow, 'assignments' | 'after'>): void {
  for (const { kind, column, at = [] } of assignments.values()) {
    const rule = kind === 'add' ? brokenRule(column, after.values.get(column.fieldName) ?? null) : undefined;
    if (rule !== undefined) throw refusalAt('value.rule', at, `must ${rule} after the addition`);
  }
}

/** Those sent with their key are updated, the others sent are created, and the rest are deleted. */
async function replaceChildren(
  job: WriteJob,
  field: ChildrenField,
  owners: readonly { row: SavedRow; plans: readonly RowPlan[] }[],
): Promise<void> {
  const { relation } = field;
  const { target } = relation;
  const guard = guardFor(job, { entity: target, via: relation });
  const sent = owners.flatMap(({ row, plans }) => plans.map((plan) => ({ owner: row.after, plan })));
  const old = owners.flatMap(({ row }) => (row.before ? row : []));
  const kept = await keepSentChildren(job, field, guard, old, sent);
  const keptPlans = new Set(kept.map(({ plan }) => plan));
  const changed = kept.filter(
    (row) => sentAssignments(row, target.key).size + row.plan.links.length + row.plan.children.length > 0,
  );
  const updated = await updateLocated(job, target, changed, guard);
  const fresh = sent
    .filter(({ plan }) => !keptPlans.has(plan))
    .map(({ owner, plan }) => asNewRow(job, plan, inheritedFrom(owner, relation)));
  await checkInScope(job, target, [...updated, ...(await createRows(job, target, fresh))]);
}

/** What follows the statement that stored the rows. */
export async function finishRows(job: WriteJob, entity: Entity, rows: readonly SavedRow[]): Promise<void> {
  rows.forEach(checkSums);
  await recheckReferences(job, entity, rows);
  const links = rows.flatMap(({ plan, before, after, assignments }) => {
    const change = noteChange(job, { entity, action: before ? 'update' : 'create', before, after, assignments });
    return plan.links.map((sent) => ({ sent, after, change }));
  });
  for (const [field, owners] of groupBy(links, ({ sent }) => sent.field)) await replaceLinks(job, field, owners);
  const children = rows.flatMap((row) => row.plan.children.map(({ field, rows: plans }) => ({ field, row, plans })));
  for (const [field, owners] of groupBy(children, (each) => each.field)) await replaceChildren(job, field, owners);
}

export async function createRows(
  job: WriteJob,
  entity: Entity,
  rows: readonly ReturnType<typeof asNewRow>[],
  returning?: Returning,
): Promise<SavedRow[]> {
  throwViolations(rows.flatMap(({ violations }) => violations));
  await checkReferences(job, entity, rows);
  const saved = await insertRows(job, entity, rows, returning);
  await finishRows(job, entity, saved);
  return saved;
}

/** The rows are locked. `kept` are the columns that they were found by. */
export async function updateLocated(
  job: WriteJob,
  entity: Entity,
  located: readonly Located[],
  guard?: Guard,
  kept: readonly Column[] = [],
): Promise<SavedRow[]> {
  const rows = located.map((row) => {
    const assignments = withUpdateFills(
      entity,
      sentAssignments(row, [...entity.key, ...kept]),
      job.reader.access.caller,
    );
    return { ...row, at: row.plan.valuesAt, assignments };
  });
  await checkReferences(job, entity, rows);
  const saved = await updateRows(job, entity, rows, guard);
  await finishRows(job, entity, saved);
  return saved;
}
