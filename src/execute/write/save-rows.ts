import type { Column, Entity } from '../../model/entity.js';
import { applyMask } from '../../model/masks.js';
import { shownColumn } from '../../model/rule-columns.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { ChildrenField } from '../../plan/write/row-shape.js';
import { throwViolations } from '../../plan/write/write-checker.js';
import { groupBy } from '../../request/group-by.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { textOf } from '../../values/text-of.js';
import { changeRows } from './change/change-rows.js';
import type { ChangedRow, LockedRow } from './change/change-rows.js';
import { byIndex, chunksOf, find, identitiesOf, rowsOf } from './job.js';
import type { WriteJob } from './job.js';
import { keepSentChildren } from './keep-children.js';
import type { LocatedRow } from './lock-rows.js';
import { checkNotMoved, noteExisting } from './moved-children.js';
import { plannedRow } from './new-rows.js';
import { linkStore } from './replace-links.js';
import { notFound } from './write-faults.js';

// Creating and updating rows with their children. Each step takes all the rows of its level at once.

/** Masked values may be long, so those of a bulk write are read a batch at a time. */
const MOST_MASKED_ROWS = 1000;

/** Text that the caller was shown in place of the stored value leaves that alone. */
function sentAssignments(plan: RowPlan, kept: readonly Column[], stored: RowImage | undefined): Assignments {
  const keptNames = kept.map(({ fieldName }) => fieldName).filter((name) => plan.assignments.has(name));
  if (keptNames.length + plan.maskedTexts.length === 0) return plan.assignments;
  const assignments = new Map(plan.assignments);
  for (const name of keptNames) assignments.delete(name);
  for (const { column, text, violations } of plan.maskedTexts) {
    const [value, { mask }] = [stored?.value(shownColumn(column)), column.rules];
    if (mask && value != null && applyMask(mask, textOf(value)) === text) assignments.delete(column.fieldName);
    else throwViolations(violations);
  }
  return assignments;
}

/** What an update is to set in each row. The key never changes, and neither do the `matched` columns of an upsert. */
export async function rowsToUpdate(
  job: WriteJob,
  entity: Entity,
  located: readonly LocatedRow[],
  matched: readonly Column[] = [],
): Promise<(LockedRow & LocatedRow)[]> {
  const kept = [...entity.key, ...matched];
  const rows: (LockedRow & LocatedRow)[] = [];
  for (const chunk of chunksOf(located, MOST_MASKED_ROWS)) {
    const masked = new Set(chunk.flatMap(({ plan }) => plan.maskedTexts.map(({ column }) => shownColumn(column))));
    const image = { keys: [], values: [...masked].filter(({ rules }) => !rules.writeOnly) };
    const stored =
      masked.size > 0
        ? byIndex(await find(job, { ...rowsOf(job, { entity }, 'all'), by: identitiesOf(entity, chunk), image }))
        : [];
    chunk.forEach((row, index) =>
      rows.push({ ...row, at: row.plan.valuesAt, sent: sentAssignments(row.plan, kept, stored[index]) }),
    );
  }
  return rows;
}

/** Those sent with their key are updated, the others sent are created, and the rest are deleted. */
async function replaceChildren(
  job: WriteJob,
  field: ChildrenField,
  owners: readonly { owner: ChangedRow; plans: readonly RowPlan[] }[],
): Promise<void> {
  const { relation } = field;
  const route = { entity: relation.target, via: relation };
  const sent = owners.flatMap(({ owner, plans }) => plans.map((plan) => ({ owner, plan })));
  const old = owners.flatMap(({ owner }) => (owner.before ? owner : []));
  const kept = await rowsToUpdate(job, route.entity, await keepSentChildren(job, field, old, sent));
  const hasRelated = ({ plan }: LocatedRow): boolean => plan.links.length + plan.children.length > 0;
  // A row that cannot be changed keeps its own links and children too.
  const frozen = kept.find((row) => row.image.isReadOnly && hasRelated(row));
  if (frozen) throw notFound(route.entity, frozen.at);
  const rows = kept.filter((row) => row.sent?.size || hasRelated(row));
  const storeLinks = linkStore(job);
  await saveChildren(job, await changeRows(job, { action: 'update', route, rows, storeLinks }));

  const keptPlans = new Set(kept.map(({ plan }) => plan));
  const fresh = sent
    .filter(({ plan }) => !keptPlans.has(plan))
    .map(({ owner, plan }) => plannedRow(job, plan, { relation, row: owner }));
  checkNotMoved(job, fresh);
  await saveChildren(job, await changeRows(job, { action: 'create', route, rows: fresh, storeLinks }));
}

/** Stores the children that came with rows, once those are stored. */
export async function saveChildren(job: WriteJob, rows: readonly ChangedRow[]): Promise<void> {
  const children = rows.flatMap(
    (owner) => owner.plan?.children.map(({ field, rows: plans }) => ({ field, owner, plans })) ?? [],
  );
  await noteExisting(job, children);
  for (const [field, owners] of groupBy(children, (each) => each.field)) await replaceChildren(job, field, owners);
}
