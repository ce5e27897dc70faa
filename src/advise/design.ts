import type { MissingIndex } from './advice.js';
import type { Database, Heap, Index } from './heaps.js';
import { termOf } from './need.js';
import type { Need, Term } from './need.js';
import { openTerms } from './serves.js';
import { BTREE_ENTRY_BYTES } from './widths.js';

export interface Design {
  readonly kind: MissingIndex['kind'];
  readonly terms: readonly Term[];
}

const METHODS = {
  btree: 'btree',
  pattern: 'btree',
  trigram: 'gin',
  spgist: 'spgist',
  hash: 'hash',
  gin: 'gin',
  gist: 'gist',
};
const OPERATORS = {
  btree: ['=', '<'],
  pattern: ['=', '~>=~'],
  trigram: ['~~'],
  spgist: ['=', '<', '~>=~'],
  hash: ['='],
  gin: ['@>', '&&', '?|', '?&', '@@'],
  gist: ['@>', '&&', '>>='],
};

export function collationOf({ column }: Term, heap: Heap): number {
  return heap.columns.get(column)?.collation ?? 0;
}

/** Whether no row that the table accepts today is too long for a b-tree on these. */
export function fitsBtree(
  terms: readonly (Pick<Index['keys'][number], 'column' | 'form'> & Pick<Term, 'isShort'>)[],
  heap: Heap,
): boolean {
  const bytes = terms
    .filter(({ isShort }) => !isShort)
    .reduce((sum, { column }) => sum + (heap.columns.get(column ?? '')?.bytes ?? Infinity), 0);
  if (bytes <= BTREE_ENTRY_BYTES) return true;
  const [only] = terms;
  // A b-tree that has the value already refuses all that this one would.
  const hasIt = ({ method, predicate, keys }: Index): boolean =>
    method === 'btree' &&
    predicate === null &&
    keys.some(({ column, form }) => column !== null && column === only?.column && form === only.form);
  return terms.length === 1 && heap.indexes.some(hasIt);
}

/** The need, less the columns that would make a b-tree's entries too long. PostgreSQL checks or sorts those itself. */
export function shortened(need: Need, heap: Heap): Need {
  const open = openTerms(need);
  const kept: Term[] = [];
  for (const term of open) {
    if (fitsBtree([...kept, term], heap)) kept.push(term);
    else if (need.search === 'order') break;
  }
  return { ...need, terms: kept.length > 0 ? kept : open.slice(0, 1) };
}

/** For a value of any length. Neither of these keeps an order. */
function designForLong({ search }: Need, term: Term, heap: Heap, database: Database): Design | undefined {
  const collation = collationOf(term, heap);
  const type = term.form === 'plain' ? (heap.columns.get(term.column)?.type ?? '') : 'text';
  const isText = /^(text|character varying)$/.test(type) && !database.nondeterministic.includes(collation);
  if (search === 'order' || (search === 'range' && !database.bytewise.includes(collation))) return undefined;
  if (isText) return { kind: 'spgist', terms: [term] };
  const isHashable = /^(text|character varying|bpchar|citext|numeric|bytea)$/.test(type);
  return search === 'equal' && isHashable ? { kind: 'hash', terms: [term] } : undefined;
}

/** Undefined if only an index that could refuse a row would serve the need, which has been shortened. */
export function designFor(need: Need, heap: Heap, database: Database): Design | undefined {
  const open = openTerms(need);
  if (need.search === 'contains') return { kind: 'trigram', terms: open };
  if (open[0]?.inside) return { kind: open[0].inside.kind, terms: open };
  if (!fitsBtree(open, heap)) return open[0] && designForLong(need, open[0], heap, database);
  const scope: Term[] = [];
  for (const name of new Set(need.scoped)) {
    const isOpen = open.some(({ column }) => column === name);
    if (!isOpen && fitsBtree([...scope, termOf(name), ...open], heap)) scope.push(termOf(name));
  }
  // A b-tree is read in either direction, so the plainer spelling will do.
  const terms = open.find(({ isLink }) => !isLink)?.descending
    ? open.map((term) => (term.isLink ? term : { ...term, descending: !term.descending, nullsFirst: !term.nullsFirst }))
    : open;
  const needsPattern =
    need.search === 'prefix' && !open.every((term) => database.bytewise.includes(collationOf(term, heap)));
  return { kind: needsPattern ? 'pattern' : 'btree', terms: [...scope, ...terms] };
}

export function asIndex({ kind, terms }: Design, heap: Heap): Index {
  const keys = terms.map((term, position) => ({
    ...term,
    collation: collationOf(term, heap),
    operators: OPERATORS[position === terms.length - 1 ? kind : 'btree'],
  }));
  return { method: METHODS[kind], unique: false, predicate: null, keys };
}
