import pg from 'pg';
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
import { sentRows, sentValues } from './column-job.js';
import type { Change, ColumnJob } from './column-job.js';
import { duplicateFinder } from './foresee-duplicates.js';

export interface ColumnOutcome {
  /** Or, in a dry run, how many would be. */
  changed: number;
  /** Why values were left as they are, each with how many. */
  readonly left: Map<string, number>;
  /** The key of each row that was left because a unique index refuses it, such as `id = "7"`. */
  readonly duplicates: string[];
}

/** The stored value, and the row's key as text. */
type Pending = [stored: string, ...key: string[]];

// A policy would hide rows without a word. With this, it is an error.
const SETTINGS = setLocal({ ...PINNED, row_security: 'off', lock_timeout: '10s' });

/** A unique or an exclusion constraint refused a row. */
function isDuplicate(error: unknown): error is pg.DatabaseError {
  return error instanceof pg.DatabaseError && (error.code === '23505' || error.code === '23P01');
}

async function inTransaction<T>({ client, isDryRun }: ColumnJob, work: () => Promise<T>): Promise<T> {
  await client.query(`begin isolation level read committed${isDryRun ? ' read only' : ''}`);
  await client.query(SETTINGS.sql, SETTINGS.values);
  const result = await work().catch(async (error: unknown) => {
    if (isDuplicate(error)) await client.query('rollback');
    throw error;
  });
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
async function storeBatch(job: ColumnJob, changes: readonly Change[]): Promise<number> {
  const { client, table, column, isRemote } = job;
  const own = quoteName(column.name);
  const { sent, isSent } = sentRows(job);
  const values = sentValues(job, changes);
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

function leave({ left }: ColumnOutcome, reason: string): void {
  left.set(reason, (left.get(reason) ?? 0) + 1);
}

function leaveDuplicate(job: ColumnJob, outcome: ColumnOutcome, { key }: Change, index: string | undefined): void {
  const rule = index === undefined ? 'a constraint' : JSON.stringify(index);
  const advice = 'Change or delete one of the two, then run this again.';
  leave(outcome, `Another row has the same text, which ${rule} forbids. ${advice}`);
  outcome.duplicates.push(job.key.map(({ name }, part) => `${name} = ${JSON.stringify(key[part])}`).join(', '));
}

/**
 * PostgreSQL does not say which row of a statement it refused, so halves are tried until one is left. Each has its own
 * transaction, since a deferred constraint fails only at the commit.
 */
async function store(job: ColumnJob, changes: readonly Change[], outcome: ColumnOutcome): Promise<void> {
  const [first] = changes;
  if (!first) return;
  try {
    outcome.changed += await inTransaction(job, () => storeBatch(job, changes));
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    if (changes.length === 1) {
      leaveDuplicate(job, outcome, first, error.constraint);
      return;
    }
    const half = Math.ceil(changes.length / 2);
    await store(job, changes.slice(0, half), outcome);
    await store(job, changes.slice(half), outcome);
  }
}

async function pass(job: ColumnJob, total: number, outcome: ColumnOutcome): Promise<void> {
  outcome.left.clear();
  outcome.duplicates.length = 0;
  const findDuplicates = job.isDryRun && (await inTransaction(job, () => duplicateFinder(job)));
  let after: string[] | undefined;
  for (let done = 0; ;) {
    const batch = await inTransaction(job, () => readBatch(job, after));
    if (batch.length === 0) return;
    const changes = batch.flatMap(([stored, ...key]) => {
      const result = renewed(stored, job);
      if ('fresh' in result) return [{ key, stored, fresh: result.fresh }];
      leave(outcome, result.reason);
      return [];
    });
    if (findDuplicates) {
      const duplicates = await inTransaction(job, () => findDuplicates(changes));
      for (const [change, index] of duplicates) leaveDuplicate(job, outcome, change, index);
      outcome.changed += changes.length - duplicates.size;
    } else await store(job, changes, outcome);
    job.onProgress((done += batch.length), Math.max(done, total));
    after = batch.at(-1)?.slice(1);
  }
}

const MOST_PASSES = 5;

/** Brings every value under the current key. Each batch commits, and a value that is done is not read again. */
export async function encryptColumn(job: ColumnJob): Promise<ColumnOutcome> {
  const outcome: ColumnOutcome = { changed: 0, left: new Map(), duplicates: [] };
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
