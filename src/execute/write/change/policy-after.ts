import { identityOf } from '../../../model/column-facts.js';
import type { ResolvedRule } from '../../../model/resolved-rule.js';
import { verdictOf } from '../../../model/rule-columns.js';
import { findsOwnRowsOnlyBy, looksAtOwnTable } from '../../../policy/own-table.js';
import { policyFor } from '../../../policy/policy.js';
import { groupBy } from '../../../request/group-by.js';
import { staysInRow } from '../../../sql/build/returned-record.js';
import type { RowTests } from '../../../sql/build/assignment-sql.js';
import { hidesRows } from '../job.js';
import type { WriteJob } from '../job.js';
import type { Change, StoredRow } from './change.js';
import { refusalBy, sendsGuardedField } from './check-policy.js';
import { denialAfter, outsideScope } from './end-write.js';

// Most of the policy after waits for `endWrite`, since a scope or a rule may lead through links and children. What a
// row could grant to itself is tested by the statement that stores it, which does not yet see its own changes.

function rulesAfterOf(change: Change): readonly ResolvedRule[] | undefined {
  return policyFor(change.route, 'isNew' in change && change.isNew ? 'create' : change.action, change.named).rulesAfter;
}

function ruleForStatement(change: Change): ResolvedRule | undefined {
  const { entity } = change.route;
  return rulesAfterOf(change)?.find((rule) => rule !== entity.policy.read && looksAtOwnTable(entity, rule));
}

/** What the statement is to test on each row that it stores. */
export async function rowTestsFor({ reader }: WriteJob, change: Change): Promise<RowTests> {
  const { entity } = change.route;
  const rule = ruleForStatement(change);
  const areLinks = 'areLinks' in change && change.areLinks === true;
  return {
    verdict: rule && verdictOf(entity, rule).column,
    isInScope: areLinks && !staysInRow(reader.access.scopeOf(entity)) && !(await reader.hasOrmFilter(entity)),
  };
}

/** Refuses what the statement has found, and leaves the rest for `endWrite`. */
export async function policyAfter(job: WriteJob, change: Change, stored: readonly StoredRow[]): Promise<void> {
  const { action, route, selection } = change;
  const { entity, via } = route;
  const [allRules, early] = [rulesAfterOf(change), ruleForStatement(change)];
  if (!allRules) return;
  // The first members of a new project have nobody else to vouch for them.
  const isFirst = ({ linkToNewOwner }: StoredRow): boolean =>
    linkToNewOwner !== undefined && (!early || findsOwnRowsOnlyBy(entity, early, linkToNewOwner));
  const wasTested = (row: StoredRow): boolean =>
    !isFirst(row) && (!early || row.image.key(verdictOf(entity, early).column) !== undefined);
  for (const [isTested, group] of groupBy(stored, wasTested)) {
    for (const row of isTested ? group : []) {
      if (action === 'create' && !row.image.isCurrent) throw outsideScope(job, route, row);
      const refusal = early && refusalBy(entity, early, row.image, row.at, denialAfter(entity));
      if (refusal) throw refusal;
    }
    const rules = allRules.filter((rule) => !isTested || rule !== early);
    // An update's fields were tested on the row as it was.
    const sentIn = ({ assignments }: StoredRow): StoredRow['assignments'] | undefined =>
      action === 'create' && sendsGuardedField(entity, assignments) ? assignments : undefined;
    if (rules.length === 0 && !group.some(sentIn) && (selection ?? !(await hidesRows(job, route)))) continue;
    const identity = identityOf(entity);
    const rows = group.map((row) => ({ at: row.at, image: row.image.only(identity), sent: sentIn(row) }));
    job.progress.stored.push({ route: { entity, via }, rules, rows });
  }
}
