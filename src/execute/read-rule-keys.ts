import type { Column, Entity } from '../model/entity.js';
import { pathTo } from '../model/resolve-path.js';
import { NEVER, combine } from '../plan/condition.js';
import type { Condition, Subquery } from '../plan/condition.js';
import type { PagePlan } from '../plan/plan-page.js';
import { ruleCondition } from '../policy/compile-rule.js';
import { fewIn } from '../policy/found-keys.js';
import { staysInRow } from '../sql/build/returned-record.js';
import { ruleKeysStatement } from '../sql/build/rule-keys-statement.js';
import { comparesAsText, keyColumnOf } from '../sql/build/rule-sql.js';
import { valueUsesOf } from '../sql/build/value-uses.js';
import { anchorOf } from '../sql/run/steady-plan.js';
import type { PageReader } from './page-reader.js';

/** Reading all of a smaller table costs little more than another statement. */
const LARGE_TABLE = 10_000;
/** A caller with one in so many of all keys soon fills a page that is read in its order. */
const WIDE_SHARE = 200;
/** Few different limits make few different statements. */
const LIMITS = [64, 256, 1024, 2048] as const;

function rowsIn({ key, table }: Entity, { statisticsFor }: PageReader): number | undefined {
  return statisticsFor(key[0])?.tableRows ?? table?.estimatedRows ?? undefined;
}

/** Whether the request itself leaves so few rows that the policy need only test them. */
function isAnchored({ list: { entity }, where }: PagePlan, { statisticsFor }: PageReader): boolean {
  const uses = valueUsesOf(where);
  const isGiven = (part: Column): boolean => uses.some(({ column, isRequired }) => isRequired && column === part);
  return entity.key.every(isGiven) || anchorOf(entity, uses, statisticsFor) !== undefined;
}

function canBeListed(column: Column): boolean {
  return comparesAsText(column) && !column.customType && column.type !== 'ENUM';
}

function limitFor(subquery: Subquery, own: Column, reader: PageReader): number {
  const keyed = subquery.kind === 'exists' && subquery.relation.pointsAtTarget ? subquery.relation.target : own.entity;
  const wide = (rowsIn(keyed, reader) ?? Infinity) / WIDE_SHARE;
  return LIMITS.find((limit) => limit > wide) ?? LIMITS[3];
}

/** The subquery stays beside the list of its keys, so that a right that has just been withdrawn shows no row. */
function among(column: Column, keys: readonly unknown[], subquery: Subquery): Condition {
  if (keys.length === 0) return NEVER;
  const operand = pathTo(column);
  return combine('and', [
    { kind: 'predicate', operand, comparison: 'in', negated: false, ignoreCase: false, values: [keys] },
    { ...subquery, isFew: true, tests: 'inLoop' },
  ]);
}

/**
 * PostgreSQL expects ten keys of a rule's subquery, whoever asks. For a caller who has fewer, it may then read the
 * whole table in the page's order, and for one who has thousands, sort it. So it is told the keys, which are read first.
 */
export async function readRuleKeys(reader: PageReader, plan: PagePlan): Promise<void> {
  const { entity } = plan.list;
  if (!entity.policy.read || (rowsIn(entity, reader) ?? Infinity) < LARGE_TABLE || isAnchored(plan, reader)) return;
  const sought = fewIn(ruleCondition(entity.policy.read, reader.access)).flatMap(({ subquery, isNested }) => {
    const own = keyColumnOf(subquery);
    return own && canBeListed(own) ? { subquery, isNested, own, limit: limitFor(subquery, own, reader) } : [];
  });
  if (sought.length === 0) return;
  const rows = await reader.run('lookup', ruleKeysStatement(reader.em, sought));
  sought.forEach(({ subquery, isNested, own, limit }, place) => {
    const keys = rows.filter(([at]) => Number(at) === place).map(([, key]) => key);
    const tests = isNested || !staysInRow(plan.where) ? 'inLoop' : 'inOneScan';
    reader.foundKeys.set(subquery, keys.length < limit ? among(own, keys, subquery) : { ...subquery, tests });
  });
}
