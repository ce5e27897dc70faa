import type { RowSet } from '../../plan/condition.js';
import type { RecordSelection } from '../../plan/selection.js';
import { recordsByKeyStatement } from '../../sql/build/find-statement.js';
import type { RecordLayout } from '../../sql/build/select-list.js';
import { decodeRecord } from '../../sql/decode/decode-record.js';
import type { ListRecord } from '../../sql/decode/decode-record.js';
import type { Row } from '../../sql/run/session.js';
import { readRelated } from '../read-children.js';
import { identitiesOf, rowsOf } from './job.js';
import type { PlacedRow, WriteJob } from './job.js';

interface RecordRows {
  readonly layout: RecordLayout;
  /** By the place of each among the write's rows. */
  readonly rows: readonly (Row | undefined)[];
}

function returnedBy(placed: readonly PlacedRow[]): RecordRows | undefined {
  const returned = placed.map(({ image }) => image.returned);
  const layout = returned[0]?.layout;
  if (!layout || returned.some((each) => each?.layout !== layout)) return undefined;
  return { layout, rows: returned.map((each) => each?.row) };
}

async function readBack(
  job: WriteJob,
  selection: RecordSelection,
  placed: readonly PlacedRow[],
  rowSet: RowSet | undefined,
): Promise<RecordRows> {
  const { entity } = selection;
  const statement = recordsByKeyStatement(
    rowsOf(job, { entity }, rowSet).rows,
    identitiesOf(entity, placed),
    selection,
  );
  const rows = placed.map((): Row | undefined => undefined);
  for (const row of await job.reader.run('records', statement)) rows[Number(row[0]) - 1] = row;
  return { layout: statement.layout, rows };
}

/** What stands for a record that an action has taken out of its caller's sight. The reply has null for it. */
export const HIDDEN_RECORD: ListRecord = Object.freeze({});

/** The records of a write's rows, as a list would read them. A row that it would not is refused, or else hidden. */
export async function readRecords(
  job: WriteJob,
  selection: RecordSelection,
  placed: readonly PlacedRow[],
  refusalOf: ((row: PlacedRow) => Error) | undefined,
  rowSet?: RowSet,
): Promise<ListRecord[]> {
  const { reader } = job;
  const { layout, rows } = returnedBy(placed) ?? (await readBack(job, selection, placed, rowSet));
  const loaded = placed.map((each, index) => {
    const row = rows[index];
    if (!row && refusalOf) throw refusalOf(each);
    return row && { row, record: decodeRecord(layout, row, reader.entityManager), weight: 1 };
  });
  const found = loaded.filter((each) => each !== undefined);
  await readRelated(reader, found, layout, selection, 1);
  return loaded.map((each) => each?.record ?? HIDDEN_RECORD);
}
