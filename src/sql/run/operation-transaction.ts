import type { EntityManager } from '@mikro-orm/postgresql';
import type { PoolClient } from 'pg';
import { primaryOf, transactionContextOf } from '../../orm/connections.js';
import { writeRefusal } from '../../request/query-error.js';
import { createSlot } from '../../request/slot.js';
import { backendOf, learnBackend, sendBatch } from './batch.js';
import { checkOut, directPoolOf } from './checkout.js';
import { blameClaim } from './claim-faults.js';
import { isUnreadableParameter, sqlStateOf } from './faults.js';
import { supervise } from './link.js';
import type { OwnLink } from './link.js';
import { openSession } from './open-session.js';
import { checkOutOfOrm } from './orm-link.js';
import { OwnTransaction } from './own-transaction.js';
import { poolLink } from './pool-link.js';
import type { RunOptions, Session } from './session.js';

/** A transaction as a write uses it. */
export interface Writing {
  readonly session: Session;
  /** Runs `work` under a savepoint, so that the transaction outlives its failure. */
  attempt<T>(work: (inner: Writing) => Promise<T>): Promise<T>;
}

const PROCESS_ID = { sql: 'select pg_catalog.pg_backend_pid()' };
const SAVEPOINT = 'querygate';

/** A statement that is lost to a pooler would abort the transaction, so none is prepared behind one. */
async function isDirect(client: PoolClient, link: OwnLink, options: RunOptions): Promise<boolean> {
  const known = backendOf(client).isDirect;
  if (known !== undefined) return known;
  const [rows] = await supervise(link, options, () => sendBatch(client, [PROCESS_ID]));
  return learnBackend(client, rows?.[0]?.[0]);
}

async function openLink(em: EntityManager, options: RunOptions): Promise<OwnLink> {
  const server = primaryOf(em);
  const pool = await directPoolOf(em, server);
  if (!pool) return checkOutOfOrm(server, options);
  const client = await checkOut(pool, options);
  let prepares = false;
  const link = poolLink(pool, client, () => prepares);
  try {
    prepares = options.prepare && (await isDirect(client, link, options));
  } catch (error) {
    link.release(false);
    throw error;
  }
  return link;
}

/** After a schema change, the types of a prepared statement's results or parameters may no longer fit. */
function mayBeStale(error: unknown): boolean {
  return /^(?:0A000|26000|42(?!501))/.test(sqlStateOf(error) ?? '') || isUnreadableParameter(error);
}

/**
 * The one transaction of a mutation in the server, which its first write opens. Any error rolls all of it back, and no
 * author's code runs in it, so it needs neither an EntityManager nor a savepoint for each write.
 */
export class OperationTransaction {
  private open: { readonly database: object; readonly own: Promise<OwnTransaction> } | undefined;
  private isStale = false;

  constructor(private readonly owner: Pick<RunOptions, 'signal' | 'onIncident'>) {}

  get hasBegun(): boolean {
    return this.open !== undefined;
  }

  /** Whether a read would see what the operation has stored. */
  covers(em: EntityManager): boolean {
    return this.open?.database === em.config;
  }

  readonly openSession = (em: EntityManager, options: RunOptions): Session =>
    this.open && this.covers(em)
      ? this.writing(this.open.own, em, { ...options, prepare: false }).session
      : openSession(em, options);

  /** `work` may run twice. Only the first write is prepared, since only it can be repeated if that has gone stale. */
  async write<T>(em: EntityManager, given: RunOptions, work: (writing: Writing) => Promise<T>): Promise<T> {
    if (this.open && !this.covers(em)) {
      const message = 'One operation cannot write to two databases, since they could not commit together.';
      throw writeRefusal('database.second', [], message);
    }
    const context = transactionContextOf(em);
    const prepare = given.prepare && !this.open && !context;
    const owner = { ...given, ...this.owner };
    const { own } = (this.open ??= {
      database: em.config,
      own: openLink(em, owner).then((link) => new OwnTransaction(link, owner, context)),
    });
    const transaction = await own;
    try {
      return await work(this.writing(own, em, { ...given, prepare }));
    } catch (error) {
      transaction.fail(error);
      if (!prepare || !this.isStale) throw error;
    }
    await transaction.discard();
    this.open = undefined;
    return this.write(em, { ...given, prepare: false }, work);
  }

  async commit(): Promise<void> {
    await (await this.open?.own)?.commit();
  }

  async rollback(): Promise<void> {
    await (await this.open?.own.catch(() => undefined))?.rollback();
  }

  private writing(opening: Promise<OwnTransaction>, em: EntityManager, options: RunOptions): Writing {
    const writing: Writing = {
      session: {
        statisticsFor: () => undefined,
        query: async (statement) => {
          try {
            return await (await opening).query(statement, options);
          } catch (error) {
            this.isStale ||= options.prepare && statement.hasOnePlan === true && mayBeStale(error);
            return blameClaim(error, em, statement);
          }
        },
      },
      async attempt(work) {
        const own = await opening;
        await own.savepoint(SAVEPOINT);
        const result = await work(writing).catch(async (error: unknown) => {
          // It fails only where the transaction can no longer commit, and the first error says more.
          await own.rollbackToSavepoint(SAVEPOINT).catch(() => undefined);
          throw error;
        });
        await own.releaseSavepoint(SAVEPOINT);
        return result;
      },
    };
    return writing;
  }
}

/** On the context of a mutation in the server. */
export const operationTransactions = createSlot<OperationTransaction>('operation transaction');
