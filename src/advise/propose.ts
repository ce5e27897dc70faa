import type { MissingIndex } from './advice.js';
import type { Database, Heap, Index, Table } from './heaps.js';
import { termOf } from './need.js';
import type { Need, Search, Term } from './need.js';
import { openTerms, serves } from './serves.js';

export interface Design {
  readonly kind: MissingIndex['kind'];
  readonly terms: readonly Term[];
}

export interface Proposal extends Design {
  readonly needs: Need[];
  /** Where it is missing. */
  readonly heaps: Set<Heap>;
}

/** An index for a search that comes earlier here may also serve a later one. */
const MOST_DEMANDING_FIRST: readonly Search[] = ['order', 'range', 'contains', 'prefix', 'equal', 'null'];
const OPERATORS = { btree: ['=', '<'], pattern: ['=', '~>=~'], trigram: ['~~'] };

export function rowsIn(heaps: Iterable<Heap>): number {
  return [...heaps].reduce((sum, { rows }) => sum + rows, 0);
}

function collationOf({ column }: Term, heap: Heap): number {
  return heap.columns.get(column)?.collation ?? 0;
}

function canBeServed(need: Need, heap: Heap, database: Database): boolean {
  const terms = openTerms(need);
  const isLike = need.search === 'prefix' || need.search === 'contains';
  if (isLike && terms.some((term) => database.nondeterministic.includes(collationOf(term, heap)))) return false;
  // An inherited property can be in another table.
  return terms.length > 0 && terms.every(({ column }) => heap.columns.has(column));
}

function designFor(need: Need, heap: Heap, database: Database): Design {
  const open = openTerms(need);
  if (need.search === 'contains') return { kind: 'trigram', terms: open };
  const scope = [...new Set(need.scoped)].filter(
    (name) => heap.columns.has(name) && !open.some(({ column }) => column === name),
  );
  // A b-tree is read in either direction, so the plainer spelling will do.
  const terms = open[0]?.descending
    ? open.map((term) => ({ ...term, descending: !term.descending, nullsFirst: !term.nullsFirst }))
    : open;
  const needsPattern =
    need.search === 'prefix' && !open.every((term) => database.bytewise.includes(collationOf(term, heap)));
  return { kind: needsPattern ? 'pattern' : 'btree', terms: [...scope.map((name) => termOf(name)), ...terms] };
}

function asIndex({ kind, terms }: Design, heap: Heap): Index {
  const keys = terms.map((term, position) => ({
    ...term,
    collation: collationOf(term, heap),
    operators: OPERATORS[position === terms.length - 1 ? kind : 'btree'],
  }));
  return { method: kind === 'trigram' ? 'gin' : 'btree', unique: false, predicate: null, keys };
}

function byDemand(a: Need, b: Need): number {
  const rank = ({ search }: Need): number => MOST_DEMANDING_FIRST.indexOf(search);
  return rank(a) - rank(b) || b.terms.length - a.terms.length;
}

/** Few indexes that together serve what the table's own do not. */
export function propose(table: Table, needs: readonly Need[], database: Database, minRows: number): Proposal[] {
  const proposals: Proposal[] = [];
  for (const need of [...needs].sort(byDemand)) {
    const lacking = table.heaps.filter(
      (heap) => canBeServed(need, heap, database) && !heap.indexes.some((index) => serves(index, need, heap, database)),
    );
    const [first] = lacking;
    if (!first || rowsIn(lacking) < minRows) continue;
    let proposal = proposals.find((each) => lacking.every((heap) => serves(asIndex(each, heap), need, heap, database)));
    if (!proposal) proposals.push((proposal = { ...designFor(need, first, database), needs: [], heaps: new Set() }));
    proposal.needs.push(need);
    for (const heap of lacking) proposal.heaps.add(heap);
  }
  return proposals;
}
