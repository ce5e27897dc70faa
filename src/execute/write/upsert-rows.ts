import { fillsByTrigger, isCounter } from '../../catalog/catalog.js';
import { hasDefault } from '../../model/column-facts.js';
import { messageFor } from '../../model/messages.js';
import { assignedValue } from '../../plan/write/assignment.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { RecordSelection } from '../../plan/selection.js';
import { columnsOfField } from '../../plan/write/row-shape.js';
import { noUniqueIndex, uniqueIndexOn } from '../../plan/write/unique-index.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { QueryError } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { RowImage } from '../../sql/build/row-image.js';
import {
  conflictKeyStatement,
  conflictStatement,
  predicateColumnsOf,
  unindexedStatement,
} from '../../sql/build/upsert-statements.js';
import { changeRows } from './change/change-rows.js';
import type { ChangedRow, NewRow } from './change/change-rows.js';
import { byIndex, keysOnly, rehearse, rowsOf, stillAmong } from './job.js';
import type { Lookup, Route, WriteJob } from './job.js';
import { checkDistinct, lockFor, lockReadable } from './lock-rows.js';
import type { LocatedRow } from './lock-rows.js';
import { plannedRow } from './new-rows.js';
import { linkStore } from './replace-links.js';
import { rowsToUpdate } from './save-rows.js';
import { notFound, refusalAt } from './write-faults.js';

// An upsert matches as INSERT … ON CONFLICT does. It cannot be that statement: a row that exists may lack the values
// that a new one needs, and must be locked and tested before it changes.

interface Candidate extends NewRow {
  readonly plan: RowPlan;
  /** Its values for the index. Undefined where the database decides one. */
  key: readonly unknown[];
}

/** A row can be deleted between the lookup that met it and the lock. One that outlasts these is someone else's. */
const MOST_ROUNDS = 3;

function without(candidates: readonly Candidate[], done: readonly { plan?: RowPlan }[]): Candidate[] {
  const plans = new Set(done.map(({ plan }) => plan));
  return candidates.filter(({ plan }) => !plans.has(plan));
}

async function lookUp(
  job: WriteJob,
  lookup: Lookup,
  index: UniqueIndex,
  candidates: readonly Candidate[],
): Promise<(Candidate & { image: RowImage })[]> {
  const rows = candidates.filter(({ key }) => !key.includes(undefined));
  const by = { columns: index.parts.map(({ column }) => column), rows: rows.map(({ key }) => key) };
  const found = byIndex(await lockReadable(job, { ...lookup, by, index }));
  return rows.flatMap((row, place) => (found[place] ? { ...row, image: found[place] } : []));
}

/** Those that have a row already, whoever's it is. A partial index has none for a row that it would leave out. */
async function matchedAmong(job: WriteJob, index: UniqueIndex, candidates: readonly Candidate[]): Promise<Candidate[]> {
  const everyRow = { ...rowsOf(job, { entity: index.entity }, 'all'), lock: 'none', image: keysOnly([]) } as const;
  const matched = await lookUp(job, everyRow, index, candidates);
  if (index.index.predicate === null) return matched;
  const { stored } = predicateColumnsOf(index);
  // A row that lacks such a column is meant for the one that exists, or gets a value that cannot be foreseen.
  const needed = stored.filter((column) => (column.default === null ? column.refusesNull : isCounter(column)));
  const whole = matched.filter(({ assignments }) => needed.every(({ name }) => assignments.has(name)));
  if (whole.length === 0) return matched;
  const sent = whole.map(({ assignments }) => assignments);
  const places = await job.reader.run('lookup', unindexedStatement(job.reader.em, index, sent));
  return without(
    matched,
    places.flatMap(([place]) => whole[Number(place) - 1] ?? []),
  );
}

/** Those that conflict with a row once triggers and defaults have given them their keys. Each takes that row's key. */
async function conflictingAmong(job: WriteJob, index: UniqueIndex, rows: readonly Candidate[]): Promise<Candidate[]> {
  const { table } = index.entity;
  const conflicting: Candidate[] = [];
  // A sequence that has fallen behind would lead to a row that has nothing to do with this one.
  const counted = index.parts.filter(({ column }) => isCounter(column.catalog));
  const mayMatch = ({ key, assignments }: Candidate): boolean =>
    counted.every(({ column }) => assignments.has(column.fieldName)) &&
    (key.includes(undefined) || (table !== undefined && fillsByTrigger(table)));
  for (const row of rows.filter(mayMatch)) {
    const found = await rehearse(job, async ({ reader }) => {
      await reader.run('lookup', conflictStatement(reader.em, index, row.assignments));
      return (await reader.run('lookup', conflictKeyStatement(reader.em)))[0]?.[0];
    }).catch((error: unknown) => {
      // The real insert comes next, and says what is wrong with the row.
      if (error instanceof QueryError) throw error;
    });
    if (typeof found !== 'string' || found === '') continue;
    row.key = JSON.parse(found) as unknown[];
    conflicting.push(row);
  }
  return conflicting;
}

/** Every batch inserts in this order, so that none deadlock. It ignores letter case, as an index may. */
function inInsertOrder(candidates: readonly Candidate[]): Candidate[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  return candidates
    .map((row) => ({ row, text: JSON.stringify(row.key) }))
    .sort((a, b) => compare(a.text.toLowerCase(), b.text.toLowerCase()) || compare(a.text, b.text))
    .map(({ row }) => row);
}

/** Inserts those that have no row. If another write inserts one first, the rest are tried again. */
async function insertUnmatched(
  job: WriteJob,
  index: UniqueIndex,
  candidates: readonly Candidate[],
  selection: RecordSelection | undefined,
): Promise<ChangedRow[]> {
  const creation = {
    action: 'create',
    route: { entity: index.entity },
    storeLinks: linkStore(job),
    selection,
  } as const;
  let rows = without(candidates, await matchedAmong(job, index, candidates));
  while (rows.length > 0) {
    const created = await changeRows(job, { ...creation, rows: inInsertOrder(rows), stopsAtConflict: true });
    if (created.length > 0) return created;
    const matched = await matchedAmong(job, index, rows);
    const taken = matched.length > 0 ? matched : await conflictingAmong(job, index, rows);
    // The conflict is on another index, or within the batch. In the order sent, the refusal names its row.
    if (taken.length === 0) return changeRows(job, { ...creation, rows });
    rows = without(rows, taken);
  }
  return [];
}

/** Rows come back in the order sent. No lock is taken until the inserts are done, since those may wait. */
export async function upsertRows(
  job: WriteJob,
  route: Route,
  { write, rows: plans }: WritePlan,
  selection: RecordSelection | undefined,
): Promise<ChangedRow[]> {
  const { entity } = route;
  const matched = write.on.flatMap(columnsOfField);
  const index = uniqueIndexOn(entity, matched);
  if (!index) throw new TypeError(noUniqueIndex(entity, matched));
  const placeOf = ({ at }: { at: InputPath }): InputPath => [...at, write.on[0]?.name ?? ''];
  let pending = plans.map((plan): Candidate => {
    const row = plannedRow(job, plan);
    const key = index.parts.map(({ column }) =>
      row.assignments.has(column.fieldName) || hasDefault(column) ? assignedValue(row.assignments, column) : null,
    );
    return { ...row, key };
  });

  const lookup = lockFor(job, route, 'update');
  const created: ChangedRow[] = [];
  const located: LocatedRow[] = [];
  for (let round = 1; pending[0]; round++) {
    if (round > MOST_ROUNDS) {
      const message = messageFor({ constraint: index.index.name, table: entity.table?.name }, [entity]);
      throw refusalAt('unique.conflict', placeOf(pending[0]), 'is taken by another row', undefined, message);
    }
    created.push(...(await insertUnmatched(job, index, pending, selection)));
    const locked = await lookUp(job, lookup, index, without(pending, created));
    const readOnly = locked.find(({ image }) => image.isReadOnly);
    if (readOnly) throw notFound(entity, readOnly.at);
    located.push(...(await stillAmong(job, rowsOf(job, route), locked)));
    pending = without(pending, [...created, ...located]);
  }

  const places = new Map<RowPlan | undefined, number>(plans.map((plan, place) => [plan, place]));
  const inOrder = (a: { plan?: RowPlan }, b: { plan?: RowPlan }): number =>
    (places.get(a.plan) ?? 0) - (places.get(b.plan) ?? 0);
  const all = [...created.flatMap(({ plan, image }) => (plan ? { plan, image } : [])), ...located];
  checkDistinct(entity, all.sort(inOrder), placeOf);
  const rows = await rowsToUpdate(job, entity, located, matched);
  const updated = await changeRows(job, {
    action: 'update',
    route,
    rows,
    known: 'readable',
    storeLinks: linkStore(job),
    selection,
  });
  return [...created, ...updated].sort(inOrder);
}
