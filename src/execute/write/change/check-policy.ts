import type { Entity } from '../../../model/entity.js';
import { verdictOf, visibleRulesOf } from '../../../model/rule-columns.js';
import type { ResolvedRule } from '../../../model/resolved-rule.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import { writeRefusal } from '../../../request/query-error.js';
import type { QueryError } from '../../../request/query-error.js';
import type { InputPath } from '../../../request/reasons.js';
import { quoted } from '../../../request/suggest.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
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
      const refusalBy = (rule: ResolvedRule, at: InputPath, otherwise: string): QueryError | undefined => {
        const { column, checks } = verdictOf(entity, rule);
        const failed = verdicts?.key(column);
        return failed === null
          ? undefined
          : writeRefusal('policy.denied', at, checks[Number(failed)]?.message ?? otherwise);
      };
      let refusal: QueryError | undefined;
      for (const rule of verdicts ? rules : []) refusal ??= refusalBy(rule, row.at, denial);
      for (const { rule, at } of (verdicts && fields[index]) ?? [])
        refusal ??= refusalBy(
          rule,
          at,
          `The caller cannot see ${quoted(String(at.at(-1)))} on this ${entity.name}, so cannot send it.`,
        );
      if (verdicts && !refusal) continue;
      failures.push({ row, refusal });
      if (stopsAtFirst) return failures;
    }
  }
  return failures;
}
