import type { Database, Heap, Index, IndexKey } from './heaps.js';
import type { Fact, Need, Term } from './need.js';

/** Sorting or checking this many rows that an index cannot tell apart costs too little for another index. */
const FEW_TIES = 100;
const QUOTED_CAST_OR_BRACKET = /('(?:[^']|'')*'|"(?:[^"]|"")*")|::(?:"(?:[^"]|"")*"|[a-z\d_.]| (?=[a-z]))+|[()]/g;

function spellingsOf({ column, value }: Fact, heap: Heap): string[] {
  const name = heap.columns.get(column)?.printed ?? '';
  if (value === null) return [`${name} IS NULL`];
  const bare = value === 'true' ? [name] : value === 'false' ? [`NOT ${name}`] : [];
  return [`${name} = ${value}`, `${name} = '${value.replaceAll("'", "''")}'`, ...bare];
}

/** Whether each row that the statement wants is in a partial index. */
function implies({ facts, search, terms }: Need, predicate: string, heap: Heap): boolean {
  const compared = search === 'null' || search === 'order' ? [] : terms;
  const known = [
    ...facts.flatMap((fact) => spellingsOf(fact, heap)),
    ...compared.map(({ column }) => `${heap.columns.get(column)?.printed ?? ''} IS NOT NULL`),
  ];
  const parts = predicate.replace(QUOTED_CAST_OR_BRACKET, '$1').split(' AND ');
  return parts.every((part) => known.includes(part));
}

function supports(key: IndexKey, term: Term, need: Need, method: string, heap: Heap, database: Database): boolean {
  if (key.column !== term.column || key.form !== term.form) return false;
  const has = (operator: string): boolean => key.operators.includes(operator);
  if (need.search === 'null') return method !== 'hash' && method !== 'gin';
  if (need.search === 'prefix' && (has('~>=~') || (method === 'btree' && database.bytewise.includes(key.collation)))) {
    return true;
  }
  if (term.inside && term.expression) return has(term.inside.operator);
  if (key.collation !== heap.columns.get(term.column)?.collation) return false;
  if (term.inside) return has(term.inside.operator);
  if (need.search === 'prefix' || need.search === 'contains') return has('~~');
  // SP-GiST arranges text by its bytes, and reads all of it to compare in another collation.
  if (need.search === 'range' && method === 'spgist' && key.collation !== 0)
    return database.bytewise.includes(key.collation);
  // Trigrams can answer `=`, but by reading far more than a b-tree does.
  return need.search === 'equal' ? has('=') && !has('~~') : has('<');
}

/** The columns that have one value in every row read, so that an index may have them anywhere. */
export function pinnedColumns({ facts, scoped, search }: Need): string[] {
  // The planner does not take IS NULL for one value when it sorts.
  return [...scoped, ...facts.filter(({ value }) => value !== null || search !== 'order').map(({ column }) => column)];
}

/** The terms that the index has to have. */
export function openTerms(need: Need): readonly Term[] {
  const pinned = pinnedColumns(need);
  const open = need.terms.filter(({ column }) => !pinned.includes(column));
  return open.length > 0 || need.search === 'order' ? open : need.terms;
}

function leavesFewTies(index: Index, usedKeys: number, matched: readonly Term[], need: Need, heap: Heap): boolean {
  const columns = matched.map(({ column }) => heap.columns.get(column));
  const skipsNulls = need.search !== 'order' || columns.every((column) => column?.notNull);
  if (matched.length > 0 && index.unique && usedKeys === index.keys.length && skipsNulls) return true;
  return columns.some((column) => column?.commonest != null && column.commonest * heap.rows <= FEW_TIES);
}

/** Whether PostgreSQL can answer the need from this index without reading much else. */
export function serves(index: Index, need: Need, heap: Heap, database: Database): boolean {
  const { method, keys, predicate } = index;
  if (predicate !== null && !implies(need, predicate, heap)) return false;
  const fits = (key: IndexKey, term: Term): boolean => supports(key, term, need, method, heap, database);
  const wanted = openTerms(need);
  // Only a b-tree has an order, and only there does the place of a column matter.
  if (method !== 'btree') return need.search !== 'order' && wanted.every((term) => keys.some((key) => fits(key, term)));

  const pinned = pinnedColumns(need);
  const matched: Term[] = [];
  let isBackward: boolean | undefined;
  let usedKeys = 0;
  for (const key of keys) {
    const left = wanted.filter((term) => !matched.includes(term));
    const term = left.find((each, place) => (need.search !== 'order' || place === 0 || each.isLink) && fits(key, each));
    if (term && need.search === 'order' && !term.isLink) {
      isBackward ??= key.descending !== term.descending;
      const flips = [key.descending !== term.descending, key.nullsFirst !== term.nullsFirst];
      if (flips.includes(!isBackward)) break;
    }
    if (term) matched.push(term);
    else if (key.form !== 'plain' || key.column === null || !pinned.includes(key.column)) break;
    usedKeys++;
  }
  return matched.length === wanted.length || leavesFewTies(index, usedKeys, matched, need, heap);
}
