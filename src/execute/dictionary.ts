import type { EntityManager } from '@mikro-orm/postgresql';
import { LRUCache } from 'lru-cache/raw';
import { quoteName } from '../catalog/quote-name.js';
import type { Entity } from '../model/entity.js';
import type { LabelTable } from '../model/type-options.js';
import { currentOf } from '../orm/entity-manager.js';
import { siblingTableSql } from '../orm/entity-sql.js';
import type { ListObserver } from '../plan/events.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import { digest } from '../sql/build/sources.js';
import { openSession } from '../sql/run/open-session.js';
import type { OperationTransaction } from '../sql/run/operation-transaction.js';
import { textOf } from '../values/text-of.js';

/** Labels by the text of their codes, in the order of the codes. */
export type Dictionary = ReadonlyMap<string, string | null>;

const MOST_ENTRIES = 10_000;
const FRESH_FOR_MS = 30_000;

/** By database. Its bounds hold however many tenants share one. */
const caches = new WeakMap<object, LRUCache<string, Dictionary>>();

function cacheOf({ config }: EntityManager): LRUCache<string, Dictionary> {
  const cache =
    caches.get(config) ??
    new LRUCache({
      maxSize: 5 * MOST_ENTRIES,
      ttl: FRESH_FOR_MS,
      sizeCalculation: ({ size }: Dictionary) => size + 20,
    });
  caches.set(config, cache);
  return cache;
}

function statementFor(table: string, { value, label, where = {} }: LabelTable): { sql: string; values: unknown[] } {
  const values: unknown[] = [];
  const code = `d.${quoteName(value)}`;
  const conditions = Object.entries(where).map(
    ([column, constant]) => `d.${quoteName(column)} ${constant === null ? 'is null' : `= $${values.push(constant)}`}`,
  );
  const from = `from ${table} d where ${[`${code} is not null`, ...conditions].join(' and ')}`;
  const text = `d.${quoteName(label)}::text`;
  return { sql: `select ${code}::text, ${text} ${from} order by ${code}, ${text} limit ${MOST_ENTRIES + 1}`, values };
}

export interface DictionaryReading {
  readonly em: EntityManager;
  readonly tenant: string | undefined;
  readonly transaction?: OperationTransaction;
  /** Called only if the database has to be asked. */
  readonly observe: () => ListObserver | undefined;
}

export async function readDictionary(
  entity: Entity,
  source: LabelTable,
  { em: given, tenant, transaction, observe }: DictionaryReading,
): Promise<Dictionary> {
  const em = currentOf(given);
  const { sql, values } = statementFor(siblingTableSql(em, entity, source.table), source);
  // Under row-level security, each session may see other rows.
  const key = JSON.stringify([sql, values, tenant, em.getSessionContext()]);
  const known = cacheOf(em).get(key);
  if (known) return known;

  const observer = observe();
  const ended = observer?.statement({ kind: 'labels', sql, shape: digest(sql) });
  const session = (transaction?.openSession ?? openSession)(em, { timeoutMs: DEFAULT_TIMEOUT_MS, prepare: false });
  const rows = await session.query({ sql, values, uses: [], tables: new Map() }).catch((error: unknown) => {
    ended?.({ error });
    throw error;
  });
  ended?.({ rows: rows.length });
  if (rows.length > MOST_ENTRIES)
    throw Object.assign(new RangeError(`A dictionary may have ${MOST_ENTRIES} rows.`), {
      code: 'DICTIONARY_TOO_LARGE',
    });
  observer?.ended({ records: 0 });
  const dictionary = new Map<string, string | null>();
  for (const [code, label] of rows) {
    if (!dictionary.has(textOf(code))) dictionary.set(textOf(code), label === null ? null : textOf(label));
  }
  // A transaction may have seen rows that are never committed.
  if (!em.isInTransaction() && !transaction?.covers(em)) cacheOf(em).set(key, dictionary);
  return dictionary;
}
