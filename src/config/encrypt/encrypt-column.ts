import type pg from 'pg';
import type { Column } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { boundsOfModifier } from '../../column-types/bounds.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import {
  PartitionedShardError,
  placesIn,
  placesSql,
  sharedPlaceSql,
  tookOldPlace,
} from '../../sql/build/shard-places.js';
import type { Places } from '../../sql/build/shard-places.js';
import { PINNED, setLocal } from '../../sql/run/settings.js';
import { DecryptionError, looksEncrypted } from '../../values/cipher.js';
import type { Cipher } from '../../values/cipher.js';

export interface ColumnJob {
  readonly client: pg.Client;
  /** As SQL. */
  readonly table: string;
  /** It has rows on other servers. */
  readonly isRemote: boolean;
  readonly key: readonly Column[];
  readonly column: Column;
  readonly cipher: Cipher;
  readonly batchSize: number;
  readonly isDryRun: boolean;
  readonly onProgress: (done: number, total: number) => void;
}

export interface ColumnOutcome {
  /** Or, in a dry run, how many would be. */
  changed: number;
  /** Why values were left as they are, each with how many. */
  readonly left: Map<string, number>;
}

/** The stored value, and the row's key as text. */
type Pending = [stored: string, ...key: string[]];

// A policy would hide rows without a word. With this, it is an error.
const SETTINGS = setLocal({ ...PINNED, row_security: 'off', lock_timeout: '10s' });

async function inTransaction<T>({ client, isDryRun }: ColumnJob, work: () => Promise<T>): Promise<T> {
  await client.query(`begin isolation level read committed${isDryRun ? ' read only' : ''}`);
  await client.query(SETTINGS.sql, SETTINGS.values);
  const result = await work();
  await client.query('commit');
  return result;
}

function pendingSql({ table, column }: ColumnJob): string {
  return `from ${table} t where not starts_with(t.${quoteName(column.name)}::text collate "C", $1)`;
}

async function countPending(job: ColumnJob): Promise<number> {
  const text = `select count(*) ${pendingSql(job)}`;
  const { rows } = await inTransaction(job, () => job.client.query<{ count: string }>(text, [job.cipher.prefix]));
  return Number(rows[0]?.count);
}

async function readBatch(job: ColumnJob, after: readonly string[] | undefined): Promise<Pending[]> {
  const names = job.key.map(({ name }) => `t.${quoteName(name)}`);
  const seek = after ? ` and (${names.join(', ')}) > (${names.map((_, index) => `$${index + 2}`).join(', ')})` : '';
  const selected = [`t.${quoteName(job.column.name)}`, ...names].map((sql, index) => `${sql}::text as c${index}`);
  const { rows } = await job.client.query<Pending>({
    text: `select ${selected.join(', ')} ${pendingSql(job)}${seek} order by ${names.join(', ')} limit ${job.batchSize}`,
    values: [job.cipher.prefix, ...(after ?? [])],
    rowMode: 'array',
  });
  return rows;
}

async function checkPlaces({ client, table }: ColumnJob, from: string, values: unknown[]): Promise<Places[]> {
  const found = placesIn((await client.query({ text: placesSql('t', from), values, rowMode: 'array' })).rows);
  for (const { tableId, table: own, isReadable, places } of found) {
    const { rowCount } = await (isReadable
      ? client.query(sharedPlaceSql(own, '$1'), [places])
      : client.query(sharedPlaceSql(table, '$1', '$2'), [places, tableId]));
    if (rowCount) throw new PartitionedShardError();
  }
  return found;
}

/** Each row is changed only if it still has the value that was read, so a write in between is never undone. */
async function storeBatch(job: ColumnJob, rows: readonly string[][]): Promise<number> {
  const { client, table, key, column, isRemote } = job;
  const own = quoteName(column.name);
  const lists = ['fresh', 'stored', ...key.map((_, index) => `k${index}`)];
  // Each tenant's schema may have its own copy of an enum.
  const matches = key.map(({ name, type }, index) =>
    type.kind === 'enum'
      ? `t.${quoteName(name)}::text = u.k${index}`
      : `t.${quoteName(name)} = u.k${index}::${type.name}`,
  );
  const sent = `unnest(${lists.map((_, index) => `$${index + 1}::text[]`).join(', ')}) as u(${lists.join(', ')})`;
  const isSent = `${matches.join(' and ')} and t.${own}::text collate "C" = u.stored`;
  const values = lists.map((_, index) => rows.map((row) => row[index]));
  const places = isRemote ? await checkPlaces(job, `${table} t join ${sent} on ${isSent}`, values) : [];
  const returning = isRemote ? ' returning t.tableoid, t.ctid' : '';
  const { rowCount, rows: moved } = await client.query({
    text: `update ${table} t set ${own} = u.fresh from ${sent} where ${isSent}${returning}`,
    values,
    rowMode: 'array',
  });
  if (tookOldPlace(places, moved)) throw new PartitionedShardError();
  return rowCount ?? 0;
}

function renewed(stored: string, { cipher, column }: ColumnJob): { fresh: string } | { reason: string } {
  try {
    const fresh = cipher.encrypt(looksEncrypted(stored) ? cipher.decrypt(stored) : stored);
    const { length = Infinity } = boundsOfModifier(columnTypeOf(column.type.name), column.modifier);
    return fresh.length > length
      ? { reason: `It would not fit in ${length} characters. Make the column text.` }
      : { fresh };
  } catch (error) {
    if (error instanceof DecryptionError) return { reason: error.message };
    throw error;
  }
}

async function pass(job: ColumnJob, total: number, outcome: ColumnOutcome): Promise<void> {
  outcome.left.clear();
  let after: string[] | undefined;
  for (let done = 0; ;) {
    const batch = await inTransaction(job, async () => {
      const rows = await readBatch(job, after);
      const changes = rows.flatMap((row) => {
        const result = renewed(row[0], job);
        if ('fresh' in result) return [[result.fresh, ...row]];
        outcome.left.set(result.reason, (outcome.left.get(result.reason) ?? 0) + 1);
        return [];
      });
      outcome.changed += job.isDryRun || changes.length === 0 ? changes.length : await storeBatch(job, changes);
      return rows;
    });
    if (batch.length === 0) return;
    job.onProgress((done += batch.length), Math.max(done, total));
    after = batch.at(-1)?.slice(1);
  }
}

const MOST_PASSES = 5;

/** Brings every value under the current key. Each batch commits, and a value that is done is not read again. */
export async function encryptColumn(job: ColumnJob): Promise<ColumnOutcome> {
  const outcome: ColumnOutcome = { changed: 0, left: new Map() };
  const unmendable = (): number => [...outcome.left.values()].reduce((sum, count) => sum + count, 0);
  let pending = await countPending(job);
  // A pass can miss a row that was being written, or that shares its key.
  for (let passes = 0; pending > unmendable() && passes < MOST_PASSES; passes++) {
    await pass(job, pending, outcome);
    if (job.isDryRun) return outcome;
    pending = await countPending(job);
  }
  if (pending > unmendable())
    outcome.left.set(
      'Something keeps storing values that are not under the current key, or keeps them from changing.',
      pending - unmendable(),
    );
  return outcome;
}
