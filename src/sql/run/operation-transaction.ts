import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../model/entity.js';
import { transactionContextOf } from '../../orm/connections.js';
import { writeRefusal } from '../../request/query-error.js';
import { createSlot } from '../../request/slot.js';
import { openSession } from './open-session.js';
import { OwnTransaction } from './own-transaction.js';
import type { RunOptions, Session } from './session.js';
import { transactionOn } from './transaction.js';
import type { Transaction } from './transaction.js';

/**
 * Shares one transaction among the writes of a mutation in the server. The first write opens it. Any error rolls all of
 * it back, and no author's code runs in it, so it needs neither an EntityManager nor a savepoint for each write.
 */
export class OperationTransaction {
  /** The types that its writes have changed. */
  readonly types = new Set<Entity>();
  private open: { readonly database: object; readonly own: Promise<OwnTransaction> } | undefined;

  constructor(private readonly owner: Pick<RunOptions, 'signal' | 'onIncident'>) {}

  get hasBegun(): boolean {
    return this.open !== undefined;
  }

  /** Whether a read would see what the operation has stored. */
  covers(em: EntityManager): boolean {
    return this.open?.database === em.config;
  }

  readonly openSession = (em: EntityManager, options: RunOptions): Session => {
    const { open } = this;
    if (!open || !this.covers(em)) return openSession(em, options);
    return {
      statisticsFor: () => undefined,
      query: async (statement) =>
        transactionOn(await open.own, em, { ...options, prepare: false }).session.query(statement),
    };
  };

  /** `work` may run twice. Only the first write is prepared, since only it can be repeated if that has gone stale. */
  async write<T>(em: EntityManager, given: RunOptions, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    if (this.open && !this.covers(em)) {
      const message = 'One operation cannot write to two databases, since they could not commit together.';
      throw writeRefusal('database.second', [], message);
    }
    const prepare = given.prepare && !this.open && !transactionContextOf(em);
    this.open ??= { database: em.config, own: OwnTransaction.open(em, { ...given, ...this.owner }) };
    const own = await this.open.own;
    try {
      return await work(transactionOn(own, em, { ...given, prepare }));
    } catch (error) {
      own.fail(error);
      if (!prepare || !own.isStale) throw error;
    }
    await own.discard();
    this.open = undefined;
    return this.write(em, { ...given, prepare: false }, work);
  }

  async commit(): Promise<void> {
    await (await this.open?.own)?.commit();
  }

  async rollback(): Promise<void> {
    await (await this.open?.own.catch(() => undefined))?.rollback();
  }
}

/** On the context of a mutation in the server. */
export const operationTransactions = createSlot<OperationTransaction>('operation transaction');
