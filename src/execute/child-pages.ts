import DataLoader from 'dataloader';
import type { Column, Relation } from '../model/entity.js';
import { LINKS } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import { textOf } from '../values/text-of.js';
import type { Reading } from './checked-query.js';
import type { Page } from './read-page.js';

type Key = readonly unknown[];

export type PageLoader = (reading: Omit<Reading, 'owners'>, key: Key) => Promise<Page>;

/**
 * Gathers the owners that ask for one plan's page at the same time and in the same way, and reads their pages
 * together. `run` gets each such batch.
 */
export function createPageLoader(run: (reading: Reading) => Promise<Page[]>): PageLoader {
  const loaders = new Map<object, Map<string, DataLoader<Key, Page>>>();

  async function readBatch(reading: Omit<Reading, 'owners'>, keys: readonly Key[]): Promise<Page[]> {
    const ids = keys.map((key) => JSON.stringify(key.map((part) => (part === null ? null : textOf(part)))));
    const owners = new Map<string, { key: Key; weight: number; place: number }>();
    ids.forEach((id, index) => {
      const owner = owners.get(id) ?? { key: keys[index] ?? [], weight: 0, place: owners.size };
      owners.set(id, owner);
      owner.weight++;
    });
    const pages = await run({ ...reading, owners: [...owners.values()] });
    return ids.map((id) => pages[owners.get(id)?.place ?? 0] as Page);
  }

  return (reading, key) => {
    const own = loaders.get(reading.em) ?? new Map<string, DataLoader<Key, Page>>();
    loaders.set(reading.em, own);
    const way = `${reading.via?.id ?? ''} ${reading.chosenKeys ?? ''}`;
    const loader = own.get(way) ?? new DataLoader((keys: readonly Key[]) => readBatch(reading, keys), { cache: false });
    own.set(way, loader);
    return loader.load(key);
  };
}

function storedValueIn(holder: unknown, column: Column): unknown {
  const { entity, property, fieldName, customType } = column;
  const held = (holder as Record<string, unknown> | null | undefined)?.[property.name];
  const relation = entity.relations.get(property.name);
  const inner = relation?.to[relation.from.findIndex((each) => each.fieldName === fieldName)];
  if (inner && typeof held === 'object' && held !== null) return storedValueIn(held, inner);
  return customType && held != null ? customType.convertToDatabaseValue(held, entity.platform) : held;
}

/** An owner is a list's record, or an entity or object that some other resolver gave. */
export function ownerKeyOf(owner: ListRecord, relation: Relation): Key {
  return (
    owner[LINKS]?.get(relation) ??
    relation.from.map((column) => {
      const value = storedValueIn(owner, column);
      if (value !== undefined) return value;
      throw new TypeError(
        `A page of ${relation.name} needs the "${column.property.name}" of its ${column.entity.name}.`,
      );
    })
  );
}
