import type { Entity } from '../model/entity.js';
import type { History, HistoryField } from '../model/history.js';
import { ALWAYS } from '../plan/condition.js';
import { memberOf, planKey } from '../plan/write/plan-key.js';
import { createWriteChecker } from '../plan/write/write-checker.js';
import { findStatement } from '../sql/build/find-statement.js';
import { RowImage } from '../sql/build/row-image.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import type { PageReader } from './page-reader.js';

type Changes = Record<string, unknown>;
type RelationField = Extract<HistoryField, { relation: unknown }>;

/** Undefined for what is no key of the related type, as in an entry from before that key changed. */
function storedKeyOf(
  { access }: PageReader,
  target: Entity,
  parts: RelationField['key'],
  key: unknown,
): unknown[] | undefined {
  const checker = createWriteChecker(target, access.viewer);
  const values = parts.map(({ property, column }) =>
    // An audit row has the stored form of a custom type.
    column.customType
      ? memberOf(key, property)
      : planKey(checker, [{ kind: 'column', name: property, property, column, rules: {} }], key, [])?.[0],
  );
  return values.some((value) => value == null) ? undefined : values;
}

/** Those of the keys that lead to a row which the caller can read now, as JSON. */
async function readableAmong(reader: PageReader, field: RelationField, keys: readonly unknown[]): Promise<Set<string>> {
  const { relation, key: parts } = field;
  const sought = [...new Map(keys.map((key) => [JSON.stringify(key), key]))].flatMap(([text, key]) => {
    const stored = storedKeyOf(reader, relation.target, parts, key);
    return stored ? [{ text, stored }] : [];
  });
  if (sought.length === 0) return new Set();
  const statement = findStatement({
    rows: { em: reader.em, entity: relation.target, via: relation },
    where: ALWAYS,
    by: { columns: parts.map(({ column }) => column), rows: sought.map(({ stored }) => stored) },
    image: { keys: [], values: [] },
  });
  const rows = await reader.run('lookup', statement);
  return new Set(rows.flatMap((row, place) => sought[new RowImage(statement.layout, row, place).index]?.text ?? []));
}

/** As on the record itself, a reference to a hidden row is null, and a list of links lacks it. */
async function hideRelatedRows(reader: PageReader, field: RelationField, entries: readonly Changes[]): Promise<void> {
  const { property, relation, key: parts } = field;
  const pairs = entries.flatMap((changes) =>
    Object.hasOwn(changes, property) ? [{ changes, pair: [changes[property]].flat() }] : [],
  );
  // A MikroORM filter on the join table may hide a link, and one that is gone cannot be tested.
  const hidesLinks = relation.pivot && (await reader.hasOrmFilter(relation.pivot.entity));
  const keys = hidesLinks ? [] : pairs.flatMap(({ pair }) => pair.flat());
  const readable = await readableAmong(reader, field, keys);
  const shown = (side: unknown): object[] =>
    [side]
      .flat()
      .filter((key) => readable.has(JSON.stringify(key)))
      .map((key) => Object.fromEntries(parts.map((part) => [part.name, memberOf(key, part.property)])));
  const textOf = (side: readonly object[] = []): string => String(side.map((key) => JSON.stringify(key)).sort());
  for (const { changes, pair } of pairs) {
    const sides = pair.map(shown);
    if (textOf(sides[0]) === textOf(sides[1])) Reflect.deleteProperty(changes, property);
    else changes[property] = relation.many ? sides : sides.map(([key]) => key ?? null);
  }
}

/** Takes hidden related rows out of the entries' `changes`, and gives each field its name in the schema. */
export async function showChanges(
  reader: PageReader,
  { fields }: History,
  records: readonly ListRecord[],
): Promise<void> {
  const selected = records.filter(({ changes }) => changes);
  const entries = selected.map(({ changes }) => changes as Changes);
  for (const field of fields) if ('relation' in field) await hideRelatedRows(reader, field, entries);
  for (const record of selected) {
    const changes = record.changes as Changes;
    record.changes = Object.fromEntries(
      fields
        .filter(({ property }) => Object.hasOwn(changes, property))
        .map(({ name, property }) => [name, changes[property]]),
    );
  }
}
