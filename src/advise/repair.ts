import type { InvalidIndex as Told } from './advice.js';
import type { Heap, InvalidIndex } from './heaps.js';
import { isTooWide } from './propose.js';
import { qualified } from './write-statements.js';

/** Dropping an index is left to its owner, and so is building one that could refuse a row. */
export function repairOf(index: InvalidIndex, heap: Heap, isNeeded: boolean): Pick<Told, 'remedy' | 'statements'> {
  const told = (remedy: string): Pick<Told, 'remedy' | 'statements'> => ({ remedy, statements: [] });
  if (index.isBeingBuilt) return told('The table is being indexed, so ask again when that has ended.');
  if (index.unique) return told('It is unique: remove any duplicates and REINDEX it, or drop it.');
  if (isTooWide(index, heap)) return told('Its values may be too long for a b-tree: drop it.');
  if (!isNeeded || index.keys.some(({ column }) => column === null)) return told('REINDEX it, or drop it.');
  const name = qualified({ schema: heap.schema, name: index.name });
  return { remedy: 'Build it again.', statements: [`REINDEX INDEX CONCURRENTLY ${name}`] };
}
