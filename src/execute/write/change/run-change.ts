import type { Entity } from '../../../model/entity.js';
import type { StatementKind } from '../../../plan/events.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import type { InputPath } from '../../../request/reasons.js';
import type { ChangeLayout } from '../../../sql/build/assignment-sql.js';
import { RowImage } from '../../../sql/build/row-image.js';
import type { Statement } from '../../../sql/build/statement.js';
import { attempt, chunksOf, rehearse } from '../job.js';
import type { WriteJob } from '../job.js';
import { asWriteFault, isDataFault, isSameFault } from '../write-faults.js';
import type { StoredRow } from './change.js';

interface SentRow {
  readonly at: InputPath;
  readonly assignments?: Assignments;
}

/** An INSERT, an UPDATE, a DELETE or an action's function, for any number of rows. */
export interface ChangeStatement<Row extends SentRow> {
  readonly kind: 'insert' | 'update' | 'delete' | 'call';
  readonly entity: Entity;
  readonly statementFor: (rows: readonly Row[]) => Statement<ChangeLayout>;
  /** The caller deals with PostgreSQL's own error. */
  readonly keepsError?: (error: unknown) => boolean;
}

export type ReturnedRow = Pick<StoredRow, 'image' | 'audited'>;

// PostgreSQL takes 65,535, and the rules of the type need some.
const MOST_PARAMETERS = 60_000;

export async function runStatement(
  { reader }: WriteJob,
  kind: StatementKind,
  statement: Statement<ChangeLayout>,
): Promise<ReturnedRow[]> {
  const { image, width, audited } = statement.layout;
  return (await reader.run(kind, statement)).map((row, position) => ({
    image: new RowImage(image, audited ? row.slice(0, width) : row, position),
    audited: audited && {
      before: audited.before && new RowImage(audited.before, row, position),
      after: new RowImage(audited.after, row, position),
    },
  }));
}

/**
 * PostgreSQL does not say which row of a statement it refused. It is the last of the shortest run, from the first row
 * on, that fails in the same way. A shorter run may fail in another way, by pointing at a row that comes later.
 */
async function shortestFailingRun<Row extends SentRow>(
  job: WriteJob,
  rows: readonly Row[],
  { kind, statementFor }: ChangeStatement<Row>,
  fault: unknown,
): Promise<{ run: readonly Row[]; error: unknown }> {
  let [passing, failing] = [0, { run: rows, error: fault }];
  async function failsAlike(run: readonly Row[]): Promise<boolean> {
    try {
      await rehearse(job, ({ reader }) => reader.run(kind, statementFor(run)));
    } catch (error) {
      if (!isDataFault(error)) throw error;
      if (isSameFault(error, fault)) failing = { run, error };
    }
    return failing.run === run;
  }
  while (failing.run.length - passing > 1) {
    const length = Math.floor((passing + failing.run.length) / 2);
    if (!(await failsAlike(rows.slice(0, length)))) passing = length;
  }
  // For a row alone, PostgreSQL also tells which value it refused.
  if (failing.run.length > 1) await failsAlike(failing.run.slice(-1));
  return failing;
}

async function runPart<Row extends SentRow>(
  job: WriteJob,
  rows: readonly Row[],
  change: ChangeStatement<Row>,
): Promise<ReturnedRow[]> {
  const { kind, entity, statementFor, keepsError } = change;
  job.types.add(entity);
  const isBatch = rows.some(({ at }) => at !== rows[0]?.at);
  const send = (inner: WriteJob): Promise<ReturnedRow[]> => runStatement(inner, kind, statementFor(rows));
  try {
    return await (isBatch ? attempt(job, send) : send(job));
  } catch (fault) {
    if (keepsError?.(fault)) throw fault;
    const { run, error } =
      isBatch && isDataFault(fault) ? await shortestFailingRun(job, rows, change, fault) : { run: rows, error: fault };
    const { values, layout } = statementFor(run);
    const columnOfParameter = (number: number): string | undefined =>
      layout.bound[number - 1 - (values.length - layout.bound.length)];
    throw asWriteFault(error, { at: [], ...run.at(-1), entity, kind, columnOfParameter });
  }
}

/** One statement for all the rows, unless they have more values than it can bind. A refusal points at its row. */
export async function runChange<Row extends SentRow>(
  job: WriteJob,
  rows: readonly Row[],
  change: ChangeStatement<Row>,
): Promise<ReturnedRow[]> {
  const widest = rows.reduce((most, { assignments }) => Math.max(most, assignments?.size ?? 0), 0);
  const size = widest === 0 ? rows.length : Math.floor(MOST_PARAMETERS / widest);
  if (rows.length <= size) return runPart(job, rows, change);
  const returned: ReturnedRow[] = [];
  for (const [number, chunk] of chunksOf(rows, size).entries()) {
    for (const row of await runPart(job, chunk, change)) {
      row.image.index += number * size;
      returned.push(row);
    }
  }
  return returned;
}
