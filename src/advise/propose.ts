import { asIndex, collationOf, designFor, fitsBtree, shortened } from './design.js';
import type { Design } from './design.js';
import type { Database, Heap, InvalidIndex, Table } from './heaps.js';
import type { Need, Search } from './need.js';
import { openTerms, serves } from './serves.js';

export interface Proposal extends Design {
  readonly needs: Need[];
  /** Where it is missing. */
  readonly heaps: Set<Heap>;
}

export interface Proposals {
  readonly missing: Proposal[];
  /** Each invalid index that would serve needs, were it valid. */
  readonly awaited: Map<InvalidIndex, Need[]>;
  /** By the column that is too long for the b-tree that they want. */
  readonly withheld: Map<string, Need[]>;
}

/** An index for a search that comes earlier here may also serve a later one. */
const MOST_DEMANDING_FIRST: readonly Search[] = ['order', 'range', 'contains', 'prefix', 'equal', 'null', 'inside'];

export function rowsIn(heaps: Iterable<Heap>): number {
  return [...heaps].reduce((sum, { rows }) => sum + rows, 0);
}

function canBeServed(need: Need, heap: Heap, database: Database): boolean {
  const terms = openTerms(need);
  const isLike = need.search === 'prefix' || need.search === 'contains';
  if (isLike && terms.some((term) => database.nondeterministic.includes(collationOf(term, heap)))) return false;
  // An inherited property can be in another table.
  return terms.length > 0 && terms.every(({ column }) => heap.columns.has(column));
}

function byDemand(a: Need, b: Need): number {
  const rank = ({ search }: Need): number => MOST_DEMANDING_FIRST.indexOf(search);
  return rank(a) - rank(b) || b.terms.length - a.terms.length;
}

/** Whether it may have failed on a long value, and would refuse the next one. */
export function isTooWide({ method, keys }: InvalidIndex, heap: Heap): boolean {
  return method === 'btree' && keys.every(({ column }) => column !== null) && !fitsBtree(keys, heap);
}

function note<Key>(needs: Map<Key, Need[]>, key: Key, need: Need): void {
  needs.set(key, [...(needs.get(key) ?? []), need]);
}

/** Few indexes that together serve what the table's own do not. */
export function propose(table: Table, needs: readonly Need[], database: Database, minRows: number): Proposals {
  const { missing, awaited, withheld }: Proposals = { missing: [], awaited: new Map(), withheld: new Map() };
  const isServed = (need: Need, heap: Heap): boolean =>
    heap.indexes.some((index) => serves(index, need, heap, database));

  for (const wish of [...needs].sort(byDemand)) {
    const unserved = table.heaps.filter((heap) => canBeServed(wish, heap, database) && !isServed(wish, heap));
    const [first] = unserved;
    if (!first || rowsIn(unserved) < minRows) continue;
    const need = shortened(wish, first);
    const lacking = unserved.filter((heap) => {
      if (isServed(need, heap)) return false;
      const invalid = heap.invalid.find((index) => !isTooWide(index, heap) && serves(index, need, heap, database));
      if (invalid) note(awaited, invalid, need);
      return !invalid;
    });
    if (lacking.length === 0) continue;

    let proposal = missing.find((each) => lacking.every((heap) => serves(asIndex(each, heap), need, heap, database)));
    if (!proposal) {
      // Partitions have checks and indexes of their own, so what fits one need not fit the next.
      const strictest = lacking.find((heap) => !fitsBtree(openTerms(need), heap)) ?? first;
      const design = designFor(shortened(need, strictest), strictest, database);
      if (!design) {
        const [term] = openTerms(need);
        note(withheld, term?.expression?.source ?? term?.column ?? '', need);
        continue;
      }
      missing.push((proposal = { ...design, needs: [], heaps: new Set() }));
    }
    proposal.needs.push(need);
    for (const heap of lacking) proposal.heaps.add(heap);
  }
  return { missing, awaited, withheld };
}
