import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { InputPath } from '../../request/reasons.js';
import type { ChangeLayout } from '../../sql/build/assignment-sql.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { Statement } from '../../sql/build/statement.js';
import type { WriteJob } from './job.js';
import { asWriteFault, isDataFault } from './write-faults.js';

export interface ChangedRow {
  readonly at: InputPath;
  readonly assignments?: Assignments;
}

export interface Changing<Row extends ChangedRow> {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly entity: Entity;
  readonly statementFor: (rows: readonly Row[]) => Statement<ChangeLayout>;
}

// PostgreSQL takes 65,535, and the rules of the type need some.
const MOST_PARAMETERS = 60_000;

function faultOf<Row extends ChangedRow>(
  error: unknown,
  row: Row,
  { kind, entity, statementFor }: Changing<Row>,
): unknown {
  const { values, layout } = statementFor([row]);
  const columnOfParameter = (number: number): string | undefined =>
    layout.bound[number - 1 - (values.length - layout.bound.length)];
  return asWriteFault(error, { ...row, entity, columnOfParameter, isDelete: kind === 'delete' });
}

async function run<Row extends ChangedRow>(
  { reader }: WriteJob,
  rows: readonly Row[],
  { kind, statementFor }: Changing<Row>,
): Promise<RowImage[]> {
  const statement = statementFor(rows);
  return (await reader.run(kind, statement)).map(statement.layout.read);
}

/** PostgreSQL does not say which row of a statement it refused, so halves are tried until one is left. */
async function pinDown<Row extends ChangedRow>(
  job: WriteJob,
  all: readonly Row[],
  changing: Changing<Row>,
): Promise<void> {
  for (
    let rows = all, half = rows.slice(0, Math.ceil(rows.length / 2));
    half[0];
    half = rows.slice(0, Math.ceil(rows.length / 2))
  ) {
    const tried = half;
    try {
      await job.attempt((inner) => run(inner, tried, changing));
      rows = rows.slice(half.length);
    } catch (error) {
      if (half.length === 1 || !isDataFault(error)) throw faultOf(error, half[0], changing);
      rows = half;
    }
  }
}

async function changePart<Row extends ChangedRow>(
  job: WriteJob,
  rows: readonly Row[],
  changing: Changing<Row>,
): Promise<RowImage[]> {
  const [first] = rows;
  if (!first) return [];
  const isBatch = rows.some(({ at }) => at !== first.at);
  try {
    return await (isBatch ? job.attempt((inner) => run(inner, rows, changing)) : run(job, rows, changing));
  } catch (error) {
    if (!isBatch) throw faultOf(error, first, changing);
    if (isDataFault(error)) await pinDown(job, rows, changing);
    throw asWriteFault(error, {
      entity: changing.entity,
      at: first.at.slice(0, 1),
      isDelete: changing.kind === 'delete',
    });
  }
}

/** One statement for all the rows, unless they have more values than it can bind. A refusal points at its row. */
export async function changeRows<Row extends ChangedRow>(
  job: WriteJob,
  rows: readonly Row[],
  changing: Changing<Row>,
): Promise<RowImage[]> {
  const widest = rows.reduce((most, { assignments }) => Math.max(most, assignments?.size ?? 0), 1);
  const size = Math.floor(MOST_PARAMETERS / widest);
  const images: RowImage[] = [];
  for (let start = 0; start < rows.length; start += size) {
    for (const image of await changePart(job, rows.slice(start, start + size), changing))
      images.push(start === 0 ? image : { ...image, index: start + image.index });
  }
  return images;
}
