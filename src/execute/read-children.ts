import { executedOrder, totalOrder } from '../model/order-keys.js';
import { mayUse } from '../model/visibility.js';
import type { RecordSelection, SelectedRelation } from '../plan/selection.js';
import { MAX_RECORDS } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import { childrenStatement } from '../sql/build/children-statement.js';
import type { RecordLayout } from '../sql/build/select-list.js';
import { decodeRecord } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import type { Row } from '../sql/run/session.js';
import { textOf } from '../values/text-of.js';
import type { PageReader } from './page-reader.js';

export interface Loaded {
  readonly record: ListRecord;
  readonly row: Row;
  /** How often the record appears: owners that share children share the same records. */
  readonly weight: number;
}

interface Family {
  readonly key: readonly unknown[];
  readonly children: ListRecord[];
  weight: number;
}

export function tooManyRecords(): Error {
  const message = `The reply would hold more than ${MAX_RECORDS} records. Ask for a smaller page or fewer relations.`;
  return refusal(violation('result.size', [], message));
}

function spend(reader: PageReader, loaded: readonly Loaded[], copies: number): void {
  let count = 0;
  for (const { weight } of loaded) count += weight * copies;
  reader.records += count;
  if ((reader.reply.records += count) > MAX_RECORDS) throw tooManyRecords();
}

async function readChildren(
  reader: PageReader,
  owners: readonly Loaded[],
  link: readonly number[],
  selection: SelectedRelation,
): Promise<void> {
  const { relation } = selection;
  const families = new Map<string, Family>();
  for (const { record, row, weight } of owners) {
    const key = link.map((index) => row[index]);
    if (key.includes(null)) {
      record[relation.name] = [];
      continue;
    }
    // Keys that differ here may still be equal to PostgreSQL, which then finds the same children for each.
    const id = key.map(textOf).join('\0');
    const family = families.get(id) ?? { key, children: [], weight: 0 };
    families.set(id, family);
    family.weight += weight;
    record[relation.name] = family.children;
  }
  if (families.size === 0) return;

  // An order by a field that the caller may not see would show how its values rank.
  const usable = relation.order.filter(({ path }) => mayUse(path, reader.access.viewer));
  const order = executedOrder(relation.target, totalOrder(relation.target, usable));
  const inOrder = [...families.values()];
  const keys = link.map((_, at) => inOrder.map(({ key }) => key[at]));
  const room = MAX_RECORDS - reader.reply.records;
  const statement = childrenStatement(reader.em, selection, order, keys, room + 1);
  const rows = await reader.run('children', statement);
  if (rows.length > room) throw tooManyRecords();

  const loaded: Loaded[] = [];
  for (const row of rows) {
    const family = inOrder[Number(row[statement.layout.owner]) - 1];
    if (!family) continue;
    const record = decodeRecord(statement.layout.record, row, reader.entityManager);
    family.children.push(record);
    loaded.push({ record, row, weight: family.weight });
  }
  await readRelated(reader, loaded, statement.layout.record, selection.record, selection.copies);
}

/** Counts records toward the size of the reply and loads their children, with one statement for each relation. */
export async function readRelated(
  reader: PageReader,
  loaded: readonly Loaded[],
  layout: RecordLayout,
  selection: RecordSelection,
  copies: number,
): Promise<void> {
  spend(reader, loaded, copies);
  for (const related of selection.relations) {
    const { relation } = related;
    const children = layout.children.find((each) => each.relation === relation);
    const joined = layout.joined.find((each) => each.relation === relation);
    if (children) await readChildren(reader, loaded, children.link, related);
    if (!joined) continue;
    const parents = loaded.flatMap(({ record, row, weight }) => {
      const parent = record[relation.name] as ListRecord | null;
      return parent ? [{ record: parent, row, weight }] : [];
    });
    await readRelated(reader, parents, joined.layout, related.record, related.copies);
  }
}
