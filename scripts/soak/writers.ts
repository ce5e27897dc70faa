import { isDeepStrictEqual } from 'node:util';
import { TENANTS } from '../../test/production/support/shop.js';
import type { Operation } from './ledger.ts';

const WRITERS = 8;

export interface Exchange {
  reply: { failure?: string; data?: unknown; errors?: { extensions: { code: string; reason?: string } }[] };
  duringOutage: boolean;
  /** The server that it went to was killed. */
  wasCut: boolean;
}

export interface Written {
  operations: Operation[];
  uncertain: number;
  lostReplies: number;
  /** Replies that were wrong, hung, or an error with no fault to explain it. */
  wrong: number;
}

type Send = (tenant: string, body: string) => Promise<Exchange>;

/** Keeps sending mutations, each an entry's write and a counter's, and records what was said of each. */
export async function runWriters(
  send: Send,
  isOver: () => boolean,
  below: (bound: number) => number,
): Promise<Written> {
  const written: Written = { operations: [], uncertain: 0, lostReplies: 0, wrong: 0 };
  let lastId = 0;

  async function write(counter: number, tenant: string, untouched: number[]): Promise<void> {
    const old = below(2) === 0 ? untouched.pop() : undefined;
    const action = old === undefined ? 'create' : below(2) === 0 ? 'update' : 'delete';
    const ids = old === undefined ? Array.from({ length: 1 + below(5) }, () => ++lastId) : [old];
    // Both are found by the database, the second only once the entries have been written.
    const refusal = [action === 'create' ? 'check.failed' : undefined, 'NOT_FOUND'][below(12)];
    const amountOf = (id: number): string => (refusal === 'check.failed' && id === lastId ? '-1' : '0');
    const field = {
      create: `createEntryMany(values: [${ids.map((id) => `{ id: ${String(id)}, amount: ${amountOf(id)} }`).join()}])`,
      update: `updateEntry(key: { id: ${String(old)} }, values: { amount: 1 })`,
      delete: `deleteEntry(key: { id: ${String(old)} })`,
    }[action];
    const counted = refusal === 'NOT_FOUND' ? (counter + 1) % TENANTS.length : counter;
    const query = `mutation { it: ${field} { id } updateCounter(key: { id: ${String(counted)} }, add: { total: 1 }) { id } }`;

    const { reply, duringOutage, wasCut } = await send(tenant, JSON.stringify({ query }));
    const { code, reason } = reply.errors?.[0]?.extensions ?? {};
    let outcome: Operation['outcome'] = 'refused';
    let isRight: boolean;
    if (reply.failure !== undefined) {
      written.lostReplies++;
      [outcome, isRight] = ['unknown', wasCut];
    } else if (code === 'WRITE_UNCERTAIN') {
      written.uncertain++;
      [outcome, isRight] = ['unknown', duringOutage && !refusal];
    } else if (code !== undefined) {
      isRight =
        reply.data === null && ((reason ?? code) === refusal || (code === 'DATABASE_UNAVAILABLE' && duringOutage));
    } else {
      const it = action === 'create' ? ids.map((id) => ({ id })) : { id: old };
      outcome = 'acknowledged';
      isRight = !refusal && isDeepStrictEqual(reply.data, { it, updateCounter: { id: counter } });
      if (action === 'create') untouched.push(...ids);
    }
    written.operations.push({ tenant, action, ids, outcome });
    if (!isRight && ++written.wrong <= 3)
      console.error(`Wrong: ${query}\n  got ${JSON.stringify(reply).slice(0, 500)}`);
  }

  async function writer(index: number): Promise<void> {
    const counter = index % TENANTS.length;
    const untouched: number[] = [];
    while (!isOver()) await write(counter, TENANTS[counter] ?? '', untouched);
  }
  await Promise.all(Array.from({ length: WRITERS }, (_, index) => writer(index)));
  return written;
}
