import { quoteName } from '../catalog/quote-name.js';
import type { Design } from './design.js';
import type { Database, Table } from './heaps.js';
import type { Term } from './need.js';
import type { Proposal } from './propose.js';

export const CREATE_TRIGRAMS = 'CREATE EXTENSION IF NOT EXISTS pg_trgm';

const LONGEST_NAME_BYTES = 63;
const SUFFIXES = {
  btree: '_idx',
  pattern: '_pattern_idx',
  trigram: '_trgm_idx',
  spgist: '_spgist_idx',
  hash: '_hash_idx',
  gin: '_gin_idx',
  gist: '_gist_idx',
};

type Named = Pick<Table, 'schema' | 'name'>;

export function qualified({ schema, name }: Named): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

function clip(text: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes));
  return text.slice(0, read);
}

function termSql({ column, form, expression }: Term): string {
  const name = expression ? expression.sql.replace(/^[^(].*/s, '($&)') : quoteName(column);
  return { plain: name, lower: `lower(${name})`, text: `(${name}::text)` }[form];
}

function directionSql({ descending, nullsFirst }: Term): string {
  return (descending ? ' DESC' : '') + (nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`);
}

function keysSql({ kind, terms }: Design, { trigramSchema }: Database): string {
  const keys = terms.map((term) => termSql(term) + directionSql(term)).join(', ');
  // Networks have no default operator class for GiST.
  if (terms[0]?.inside?.operator === '>>=') return `USING gist (${keys} inet_ops)`;
  if (['spgist', 'hash', 'gin', 'gist'].includes(kind)) return `USING ${kind} (${keys})`;
  if (kind !== 'trigram') return `(${keys}${kind === 'pattern' ? ' text_pattern_ops' : ''})`;
  return `USING gin (${keys} ${trigramSchema === null ? '' : `${quoteName(trigramSchema)}.`}gin_trgm_ops)`;
}

/** Gives a function that writes each proposal's SQL, and never uses a name twice in one schema. */
export function statementWriter(database: Database): (table: Table, proposal: Proposal) => string[] {
  const taken = new Set(database.takenNames.map(([schema, name]) => qualified({ schema, name })));

  function freeName({ schema, name: table }: Named, { kind, terms }: Design): string {
    const labels = terms.map(
      ({ column, form, expression }) => (form === 'lower' ? 'lower_' : '') + (expression?.label ?? column),
    );
    const stem = [table, ...labels].join('_');
    for (let attempt = 1; ; attempt++) {
      const suffix = SUFFIXES[kind] + (attempt > 1 ? String(attempt) : '');
      const name = clip(stem, LONGEST_NAME_BYTES - suffix.length) + suffix;
      if (taken.has(qualified({ schema, name }))) continue;
      taken.add(qualified({ schema, name }));
      return quoteName(name);
    }
  }

  return (table, proposal) => {
    const on = (target: Named): string =>
      `${freeName(target, proposal)} ON ${qualified(target)} ${keysSql(proposal, database)}`;
    const statements = [...proposal.heaps].map((heap) => `CREATE INDEX CONCURRENTLY ${on(heap)}`);
    // A parent refuses CONCURRENTLY, but builds nothing when every partition has the index: it attaches those.
    if (table.isPartitioned && proposal.heaps.size === table.heaps.length) statements.push(`CREATE INDEX ${on(table)}`);
    if (proposal.kind === 'trigram' && database.trigramSchema === null) statements.unshift(CREATE_TRIGRAMS);
    // The planner knows nothing of an expression's values until then.
    if (proposal.terms.some(({ form, expression }) => form !== 'plain' || expression))
      statements.push(`ANALYZE ${qualified(table)}`);
    return statements;
  };
}
