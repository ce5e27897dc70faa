import type { Entity } from '../../../model/entity.js';
import { maySelect } from '../../../model/visibility.js';
import type { QueryError } from '../../../request/query-error.js';
import { quoted } from '../../../request/suggest.js';
import { missingFrom, rowsOf } from '../job.js';
import type { PlacedRow, Route, WriteJob } from '../job.js';
import { refusalAt } from '../write-faults.js';
import { failuresAmong } from './check-policy.js';
import { flushAudit } from './write-audit.js';

/** A stored row is inside the caller's scope if, and only if, a read finds it. */
export function outsideScope({ progress }: WriteJob, { entity }: Route, { at }: PlacedRow): QueryError {
  // The scope may lead through a deferred reference to a row that is not there, which is then the cause.
  return (
    progress.deferredRefusal ??
    refusalAt('scope.outside', at, "would be outside the caller's scope", `The ${entity.name}`)
  );
}

export function denialAfter({ name }: Entity): string {
  return `The caller may not store this ${name} with these values.`;
}

/** What `changeRows` leaves for the end of a write: the policy after, and the last audit rows. */
export async function endWrite(job: WriteJob): Promise<void> {
  for (const { route, rules, rows } of job.progress.stored.splice(0)) {
    const { entity, via } = route;
    const [failure] = await failuresAmong(job, rowsOf(job, route, 'inScope'), rules, rows, denialAfter(entity), {
      stopsAtFirst: true,
    });
    if (!failure) continue;
    const { row, refusal } = failure;
    if (refusal) throw refusal;
    if (!via || (await missingFrom(job, rowsOf(job, { entity }, 'inScope'), [row])).length > 0)
      throw outsideScope(job, route, row);
    const name = maySelect(via.rules, job.reader.access.caller) ? quoted(via.name) : 'its relation';
    throw refusalAt('check.failed', row.at, `would not meet the condition of ${name}`, `The ${entity.name}`);
  }
  await flushAudit(job);
}
