import type { Relation } from '../model/entity.js';
import { executedOrder, totalOrder } from '../model/order-keys.js';
import { mayUse } from '../model/visibility.js';
import type { RecordSelection, SelectedRelation } from '../plan/selection.js';
import { MAX_RECORDS } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import { canComeWithPage, childrenStatement } from '../sql/build/children-statement.js';
import type { ChildrenLayout, OrderedChildren } from '../sql/build/children-statement.js';
import { RowImage } from '../sql/build/row-image.js';
import type { RecordLayout } from '../sql/build/select-list.js';
import { HISTORY, decodeRecord } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import type { Row } from '../sql/run/session.js';
import { textOf } from '../values/text-of.js';
import { showChanges } from './history-entries.js';
import type { PageReader } from './page-reader.js';
import { recordBytes } from './reply-size.js';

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

function ordered({ access }: PageReader, selection: SelectedRelation): OrderedChildren {
  const { order, target } = selection.relation;
  // An order by a field that the caller may not see would show how its values rank.
  const usable = order.filter(({ path }) => mayUse(path, access.viewer));
  return { ...selection, order: executedOrder(target, totalOrder(target, usable)) };
}

async function adopt(
  reader: PageReader,
  families: readonly Omit<Family, 'key'>[],
  rows: readonly Row[],
  layout: ChildrenLayout,
  selection: SelectedRelation,
): Promise<void> {
  const loaded: Loaded[] = [];
  for (const row of rows) {
    const family = families[Number(row[layout.owner]) - 1];
    if (!family) continue;
    const record = decodeRecord(layout.record, row, reader.entityManager);
    family.children.push(record);
    loaded.push({ record, row, weight: family.weight });
  }
  await readRelated(reader, loaded, layout.record, selection.record, selection.copies);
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

  const inOrder = [...families.values()];
  const keys = link.map((_, at) => inOrder.map(({ key }) => key[at]));
  const room = MAX_RECORDS - reader.reply.records;
  const statement = childrenStatement(reader.em, ordered(reader, selection), keys, room + 1);
  const rows = await reader.run('children', statement);
  if (rows.length > room) throw tooManyRecords();

  await adopt(reader, inOrder, rows, statement.layout, selection);
}

/** The children that came in their page's own statement. */
export interface Fetched {
  readonly relation: Relation;
  readonly layout: ChildrenLayout;
  readonly rows: readonly Row[];
  /** In the order in which the statement numbered them. */
  readonly owners: readonly Loaded[];
}

async function adoptFetched(reader: PageReader, fetched: Fetched, selection: SelectedRelation): Promise<void> {
  if (fetched.rows.length > MAX_RECORDS) throw tooManyRecords();
  const families = fetched.owners.map(({ record, weight }) => ({
    children: (record[selection.relation.name] = []),
    weight,
  }));
  await adopt(reader, families, fetched.rows, fetched.layout, selection);
}

/** The first to-many relation of a page's records, if its rows can come in the same round trip. */
export function childrenOfPage(reader: PageReader, { relations }: RecordSelection): OrderedChildren | undefined {
  const selected = relations.find(({ relation }) => relation.many && canComeWithPage(relation));
  return selected && ordered(reader, selected);
}

/** Counts records toward the size of the reply and loads their children, with one statement for each relation. */
export async function readRelated(
  reader: PageReader,
  loaded: readonly Loaded[],
  layout: RecordLayout,
  selection: RecordSelection,
  copies: number,
  fetched?: Fetched,
): Promise<void> {
  spend(reader, loaded, copies);
  const { history, entity } = layout;
  if (history) {
    for (const { record, row } of loaded)
      record[HISTORY] = { relation: history.relation, image: new RowImage(history.image, row, 0), reader };
  }
  if (entity.history)
    await showChanges(
      reader,
      entity.history,
      loaded.map(({ record }) => record),
    );
  for (const { record, row, weight } of loaded) reader.size.show(weight * recordBytes(record, row, layout, selection));
  for (const related of selection.relations) {
    const { relation } = related;
    const children = layout.children.find((each) => each.relation === relation);
    const joined = layout.joined.find((each) => each.relation === relation);
    if (fetched?.relation === relation) await adoptFetched(reader, fetched, related);
    else if (children) await readChildren(reader, loaded, children.link, related);
    if (!joined) continue;
    const parents: Loaded[] = [];
    for (const { record, row, weight } of loaded) {
      const parent = record[relation.name] as ListRecord | null;
      if (parent) parents.push({ record: parent, row, weight });
    }
    await readRelated(reader, parents, joined.layout, related.record, related.copies);
  }
}
