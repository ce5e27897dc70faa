import { queryOf } from '../groups.js';
import type { Part } from '../groups.js';
import { chunksOf, equalTo } from './conditions.js';
import { ask } from './connection.js';
import { ProviderError, refusal } from './provider-error.js';
import { readEach, readMany, readOne, takesKeyLists } from './read.js';
import type { DataRecord } from './record-shape.js';
import type { Session } from './session.js';
import { memberOf } from './values.js';
import { mutate, open, requireRow, versionIn } from './write.js';
import type { Write } from './write.js';

/** The server's limit on aliases, and so on deletes by key in one operation. */
const DELETES_AT_ONCE = 50;

const idsOf = (records: readonly DataRecord[]): string[] => records.map(({ id }) => String(id));

/** `shown` are the records that may hold the version which the caller saw. */
export async function deleteOne(session: Session, id: unknown, ...shown: unknown[]): Promise<DataRecord> {
  const write = await open(session, 'delete');
  const key = requireRow(write, id);
  let version = versionIn(write, ...shown);
  if (write.list.version && version === undefined) version = versionIn(write, await readOne(write, id));
  const mutation = `($key: ${write.type}Key!, $version: FilterValue) { delete${write.type}(key: $key, version: $version)`;
  return (await mutate(write, [], mutation, { key, version }))[0] as DataRecord;
}

async function deleteByKeys(write: Write, records: readonly DataRecord[]): Promise<void> {
  const each = (text: (index: string) => string): string => records.map((_, index) => text(String(index))).join(' ');
  const declared = each((n) => `$k${n}: ${write.type}Key! $v${n}: FilterValue`);
  const fields = each((n) => `d${n}: delete${write.type}(key: $k${n}, version: $v${n}) { __typename }`);
  const variables = records.flatMap((record, index): [string, unknown][] => [
    [`k${String(index)}`, requireRow(write, record.id)],
    [`v${String(index)}`, versionIn(write, record)],
  ]);
  await ask(write.connection, `mutation (${declared}) { ${fields} }`, Object.fromEntries(variables));
}

/** The ids of those that the list still has. Undefined if it cannot be asked. */
function stillListed(write: Write, records: readonly DataRecord[]): Promise<string[] | undefined> {
  return readMany(write, idsOf(records)).then(idsOf, () => undefined);
}

/** The place of the record that an operation of `deleteByKeys` did not find, or -1. */
function missingPlace(error: unknown): number {
  if (!(error instanceof ProviderError) || error.code !== 'NOT_FOUND') return -1;
  const [alias] = [memberOf(error.graphQLErrors[0], 'path')].flat();
  return typeof alias === 'string' ? Number(alias.slice(1)) : -1;
}

/** Deletes in one operation. A record that an earlier one takes with it, as a cascade does, counts as deleted. */
async function deleteTogether(write: Write, records: readonly DataRecord[]): Promise<void> {
  let isReversed = false;
  for (let pending = records; pending.length > 0;) {
    try {
      await deleteByKeys(write, pending);
      return;
    } catch (error) {
      const place = missingPlace(error);
      const left = place > 0 ? await stillListed(write, pending) : undefined;
      if (!left) throw error;
      const isListed = idsOf(pending).map((id) => left.includes(id));
      if (isListed[place]) {
        // The operation was rolled back, and the record is there again. Parents mostly come before their children, so
        // the opposite order is tried once. After that, each such record is left to its parent.
        pending = isReversed ? pending.filter((_, index) => index !== place) : [...pending].reverse();
        isReversed = true;
      } else if (!isListed.slice(0, place).includes(true)) {
        // An application's own server has committed the earlier ones.
        pending = pending.filter((_, index) => isListed[index]);
      } else throw error;
    }
  }
}

async function deleteWhere(write: Write, records: readonly DataRecord[], where: Part): Promise<void> {
  const { connection, list, type } = write;
  const mutation = `mutation ($query: QueryFilters!, $atMost: Int!) { deleted: delete${type}Where(query: $query, atMost: $atMost) { count } }`;
  const { deleted } = await ask(connection, mutation, { ...queryOf([where]), atMost: records.length });
  const { count } = deleted as { count: number };
  if (count === records.length) return;
  const left = await stillListed(write, records);
  const rest = left?.length ? `These are left: ${left.join(', ')}.` : `The others were no longer in ${list.name}.`;
  throw refusal('NOT_FOUND', `Only ${String(count)} of ${String(records.length)} were deleted. ${rest}`);
}

/** What became of the records, once the operation for those from `start` on has failed. */
async function outcomeOf(write: Write, records: readonly DataRecord[], start: number, status: number): Promise<string> {
  const tried = records.slice(start, start + DELETES_AT_ONCE);
  const first = (count: number): string => `The first ${String(count)} of ${String(records.length)}`;
  // An application's own server commits each field by itself, so even a refused operation may have deleted some. After any
  // other failure it may still be running, and a read would prove nothing.
  const left = status >= 400 && status < 500 ? await stillListed(write, tried) : undefined;
  if (!left)
    return start === 0
      ? `${first(tried.length)} may have been deleted.`
      : `${first(start)} were deleted, and the next ${String(tried.length)} may have been.`;
  const isGone = idsOf(tried).map((id) => !left.includes(id));
  const count = start + (isGone.includes(false) ? isGone.indexOf(false) : tried.length);
  const others = idsOf(tried).filter((_, index) => isGone[index] && start + index > count);
  const done = count === 0 ? 'None was deleted.' : `${first(count)} were deleted.`;
  return others.length > 0 ? `${done} Of the rest, these are no longer listed: ${others.join(', ')}.` : done;
}

/** In one transaction where the server allows that. Otherwise a failure says how far it got. */
export async function deleteMany(session: Session, ids: readonly unknown[]): Promise<DataRecord[]> {
  const write = await open(session, 'delete');
  const { list } = write;
  const records = await readEach(write, ids);
  const atMost = Math.min(list.writes.find(({ action }) => action === 'DELETE_WHERE')?.atMost ?? 0, list.limits.inSize);
  const where =
    takesKeyLists(list) &&
    equalTo(
      list,
      list.key.join(),
      records.map(({ id }) => id),
    );
  if (records.length > DELETES_AT_ONCE && records.length <= atMost && typeof where === 'object') {
    await deleteWhere(write, records, where);
    return records;
  }
  for (const [index, chunk] of chunksOf(records, DELETES_AT_ONCE).entries()) {
    // Some may have gone with the records of an earlier operation.
    const left = index > 0 ? await stillListed(write, chunk) : undefined;
    const pending = chunk.filter(({ id }) => left?.includes(String(id)) ?? true);
    await deleteTogether(write, pending).catch(async (cause: unknown) => {
      if (records.length === 1) throw cause;
      // An abort's own error has no room for the outcome.
      const error = cause instanceof ProviderError ? cause : new ProviderError('The call was aborted.', 0, { cause });
      error.message += ` ${await outcomeOf(write, records, index * DELETES_AT_ONCE, error.status)}`;
      throw error;
    });
  }
  return records;
}
