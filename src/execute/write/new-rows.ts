import { holdersOf } from '../../model/column-facts.js';
import type { Relation } from '../../model/entity.js';
import { assign } from '../../plan/write/assignment.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { withCreateFills } from '../../plan/write/complete-row.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import { inheritedPairs, relationDefaults } from '../../plan/write/related-rows.js';
import type { RowShape } from '../../plan/write/row-shape.js';
import { createWriteChecker } from '../../plan/write/write-checker.js';
import type { InputPath } from '../../request/reasons.js';
import type { ChangedRow, NewRow } from './change/change-rows.js';
import type { WriteJob } from './job.js';

/** The row that a new child or link belongs to. */
export interface Owner {
  readonly relation: Relation;
  readonly row: ChangedRow;
}

/** All that a row would be inserted with, and what is wrong with that. */
export function newRow({ reader }: WriteJob, shape: RowShape, sent: Assignments, at: InputPath, owner?: Owner): NewRow {
  const given = owner ? new Map(sent) : sent;
  if (owner) {
    for (const each of relationDefaults(owner.relation)) if (!given.has(each.column.fieldName)) assign(given, each);
    for (const [column, owners] of inheritedPairs(owner.relation))
      assign(given, { column, kind: 'value', value: owner.row.image.key(owners) });
  }
  const checker = createWriteChecker(shape.entity, reader.access.caller);
  const assignments = withCreateFills(checker, shape, given, at);
  const linkToNewOwner = owner && !owner.row.before ? holdersOf(owner.relation).link : undefined;
  return { at, assignments, violations: checker.violations, linkToNewOwner };
}

export function plannedRow(job: WriteJob, plan: RowPlan, owner?: Owner): NewRow & { readonly plan: RowPlan } {
  const row = newRow(job, plan.shape, plan.assignments, plan.valuesAt, owner);
  // A new row has no stored value that masked text could stand for.
  return { ...row, plan, violations: [...plan.maskedTexts.flatMap((each) => each.violations), ...row.violations] };
}
