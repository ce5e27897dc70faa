import type { Entity } from '../../../model/entity.js';
import { verdictOf, visibleRulesOf } from '../../../model/rule-columns.js';
import type { ResolvedRule } from '../../../model/resolved-rule.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import { writeRefusal } from '../../../request/query-error.js';
import type { QueryError } from '../../../request/query-error.js';
import type { InputPath } from '../../../request/reasons.js';
import { quoted } from '../../../request/suggest.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { MOST_KEYS, byIndex, chunksOf, find, identitiesOf, keysOnly } from '../job.js';
import type { PlacedRow, WriteJob } from '../job.js';

interface TestedRow extends PlacedRow {
  readonly sent?: Assignments;
}

/** A row that a rule refuses or, with no refusal, that is not among the rows at all. */
export interface Failure<Row> {
  readonly row: Row;
  readonly refusal?: QueryError;
}

/** A field can be sent only where it is `visible`, also by way of a relation over its column. */
function sentFieldsOf(entity: Entity, sent: Assignments | undefined): { rule: ResolvedRule; at: InputPath }[] {
  if (!sent) return [];
  return [...entity.policy.visible.keys()].flatMap((name) => {
    const column = entity.columns.get(name);
    const at = column && sent.get(column.fieldName)?.at;
    return at ? visibleRulesOf(column).map((rule) => ({ rule, at })) : [];
  });
}

export function sendsGuardedField(entity: Entity, sent: Assignments | undefined): boolean {
  return sentFieldsOf(entity, sent).length > 0;
}

/** The image has the rule's verdict. `denial` is what the refusal says where the rule has no message. */
export function refusalBy(
  entity: Entity,
  rule: ResolvedRule,
  image: RowImage,
  at: InputPath,
  denial: string,
): QueryError | undefined {
  const { column, checks } = verdictOf(entity, rule);
  const failed = image.key(column);
  return failed === null ? undefined : writeRefusal('policy.denied', at, checks[Number(failed)]?.message ?? denial);
}

/**
 * Has PostgreSQL test rules on rows, with a new snapshot, and gives the rows that fail in their order. `denial` is what
 * a refusal says where the rule has no message.
 */
export async function failuresAmong<Row extends TestedRow>(
  job: WriteJob,
  filter: RowFilter,
  rules: readonly ResolvedRule[],
  rows: readonly Row[],
  denial: string,
  { stopsAtFirst }: { stopsAtFirst: boolean },
): Promise<Failure<Row>[]> {
  const { entity } = filter.rows;
  const failures: Failure<Row>[] = [];
  for (const chunk of chunksOf(rows, MOST_KEYS)) {
    const fields = chunk.map(({ sent }) => sentFieldsOf(entity, sent));
    const tested = new Set([...rules, ...fields.flat().map(({ rule }) => rule)]);
    const image = keysOnly(Array.from(tested, (rule) => verdictOf(entity, rule).column));
    const found = byIndex(await find(job, { ...filter, by: identitiesOf(entity, chunk), image }));
    for (const [index, row] of chunk.entries()) {
      const verdicts = found[index];
      let refusal: QueryError | undefined;
      if (verdicts) {
        for (const rule of rules) refusal ??= refusalBy(entity, rule, verdicts, row.at, denial);
        for (const { rule, at } of fields[index] ?? []) {
          const hidden = `The caller cannot see ${quoted(String(at.at(-1)))} on this ${entity.name}, so cannot send it.`;
          refusal ??= refusalBy(entity, rule, verdicts, at, hidden);
        }
      }
      if (verdicts && !refusal) continue;
      failures.push({ row, refusal });
      if (stopsAtFirst) return failures;
    }
  }
  return failures;
}
