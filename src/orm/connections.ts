import { TransactionContext, TransactionEventBroadcaster } from '@mikro-orm/core';
import type { ConnectionOptions, SessionContext, TransactionEventType } from '@mikro-orm/core';
import { Kysely as KyselyInstance } from '@mikro-orm/postgresql';
import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';
import pg from 'pg';
import type { ClientBase, Pool } from 'pg';
import { quoteName } from '../catalog/quote-name.js';

/** The primary or a replica, which MikroORM calls a connection. */
export type Server = AbstractSqlConnection;

/** A Kysely instance, or a transaction of one. */
export type Kysely = Pick<ReturnType<Server['getClient']>, 'getExecutor'>;
type Executor = ReturnType<Kysely['getExecutor']>;
export type KyselyConnection = Parameters<Parameters<Executor['provideConnection']>[0]>[0];
type KyselyQuery = Parameters<KyselyConnection['executeQuery']>[0];

export interface KyselyResult {
  readonly rows: object[];
  readonly numAffectedRows?: bigint;
}

/** What stands behind a transaction that we own and MikroORM uses. */
export interface LentConnection {
  execute(sql: string, parameters: readonly unknown[]): Promise<KyselyResult>;
  cancel(): Promise<void>;
}

interface HasDriver {
  getDriver(): unknown;
}

interface Driver {
  readonly replicas: readonly Server[];
  getConnection(type: 'write'): Server;
}

export function primaryOf(em: HasDriver): Server {
  return (em.getDriver() as Driver).getConnection('write');
}

/** MikroORM's public API hands out replicas only at random. */
export function replicasOf(em: HasDriver): readonly Server[] {
  return (em.getDriver() as Driver).replicas;
}

/** There is none when the application brought its own Kysely instance or dialect. */
export async function poolOf(server: Server): Promise<Pool | undefined> {
  const pool = await server.getNativeClient().catch(() => undefined);
  if (typeof (pool as Partial<Pool> | undefined)?.waitingCount !== 'number') return undefined;
  endWithServer(server, pool as Pool);
  return pool as Pool;
}

/** The latest of each server, which has a new one after `orm.reconnect()`. */
const lentPools = new WeakMap<Server, Pool>();

/** Kysely ends a pool only if one of its own statements went through it, and those of lists go past it. */
function endWithServer(server: Server, pool: Pool): void {
  if (!lentPools.has(server)) {
    const close = server.close.bind(server);
    server.close = async (force) => {
      const lent = lentPools.get(server);
      await close(force);
      if (lent && !lent.ending) await lent.end();
    };
  }
  lentPools.set(server, pool);
}

/** Whether the application relies on something that happens only when Kysely takes a connection from the pool. */
export function hasConnectionHooks(em: EntityManager, server: Server): boolean {
  const own = (server as unknown as { options: ConnectionOptions }).options;
  const hooks = ['onCreateConnection', 'onReserveConnection'] as const;
  return hooks.some((hook) => own[hook] ?? em.config.get(hook)) || em.config.get('sessionContext') === 'connection';
}

/** The role and variables that each transaction has to set, unless a connection hook does. */
export function transactionContextOf(em: EntityManager): SessionContext | undefined {
  return em.getTransactionSessionContext();
}

export function openTransactionOf(em: EntityManager): Kysely | undefined {
  return em.getTransactionContext<Kysely>();
}

/** Its connection may serve someone else by now. */
export function hasEnded(transaction: Kysely): boolean {
  const { isCommitted, isRolledBack } = transaction as { isCommitted?: boolean; isRolledBack?: boolean };
  return isCommitted === true || isRolledBack === true;
}

export async function kyselyOf(server: Server): Promise<Kysely> {
  await server.ensureConnection();
  return server.getClient();
}

/** Keeps a connection until `use` ends: one from the pool, or a transaction's, whose other statements then wait. */
export function holdConnection<T>(kysely: Kysely, use: (connection: KyselyConnection) => Promise<T>): Promise<T> {
  return kysely.getExecutor().provideConnection(use);
}

let statements = 0;

function rawQuery(sql: string, parameters: readonly unknown[]): KyselyQuery {
  const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] } as const;
  // Kysely tells by the id whether the statement that it is about to cancel is still the one running.
  return { sql, parameters, query, queryId: { queryId: `querygate${++statements}` } };
}

/** MikroORM's own `execute` would write the values into the text. */
export async function executeOn(
  connection: KyselyConnection,
  sql: string,
  parameters: readonly unknown[],
): Promise<KyselyResult> {
  await connection.collectSessionInfo?.();
  return connection.executeQuery(rawQuery(sql, parameters));
}

const clients = new WeakMap<KyselyConnection, ClientBase | undefined>();

/**
 * The `pg` client of a Kysely connection, unless the application has another driver. Kysely keeps it in a private
 * field, so the connection is given one statement, and we see whose `query` it calls. That statement is not sent.
 */
export async function clientBehind(connection: KyselyConnection, server: Server): Promise<ClientBase | undefined> {
  if (clients.has(connection)) return clients.get(connection);
  const pool = (await poolOf(server)) as { _clients?: object[] } | undefined;
  // An application that brought its own Kysely instance shows us no pool.
  const candidates = pool?._clients ?? [pg.Client.prototype];
  const originals = candidates.map((each) => [each, Object.getOwnPropertyDescriptor(each, 'query')] as const);
  function query(this: ClientBase): Promise<KyselyResult> {
    clients.set(connection, this);
    return Promise.resolve({ rows: [] });
  }
  let asked;
  clients.set(connection, undefined);
  try {
    for (const each of candidates) Object.assign(each, { query });
    asked = connection.executeQuery(rawQuery('select 1', []));
  } finally {
    for (const [each, original] of originals) {
      if (original) Object.defineProperty(each, 'query', original);
      else Reflect.deleteProperty(each, 'query');
    }
  }
  await asked;
  return clients.get(connection);
}

type Send = (instead?: string) => Promise<KyselyResult>;

/** Until the function that it returns is called, each statement on the connection goes through `intercept`. */
export function interceptStatements(
  connection: KyselyConnection,
  intercept: (sql: string, send: Send) => Promise<KyselyResult>,
): () => void {
  const target = connection as { executeQuery: (query: KyselyQuery, ...rest: unknown[]) => Promise<KyselyResult> };
  const { executeQuery } = target;
  target.executeQuery = (query, ...rest) =>
    intercept(query.sql, (sql) =>
      executeQuery.call(connection, sql === undefined ? query : { ...query, sql }, ...rest),
    );
  return () => void (target.executeQuery = executeQuery);
}

/** Kysely logs in once more to do it. */
export async function cancelOn(connection: KyselyConnection, server: Server): Promise<void> {
  await connection.cancelQuery?.((use) => holdConnection(server.getClient(), use));
}

/** A Kysely transaction that sends everything to `lent`. It can have savepoints, but only the lender can end it. */
export async function transactionOver(server: Server, lent: LentConnection): Promise<Kysely> {
  const base = (await kyselyOf(server)) as ReturnType<Server['getClient']>;
  const connection = {
    executeQuery: ({ sql, parameters }: KyselyQuery) => lent.execute(sql, parameters),
    // A cursor would keep the connection from the lender's own statements.
    async *streamQuery({ sql, parameters }: KyselyQuery) {
      yield await lent.execute(sql, parameters);
    },
    cancelQuery: () => lent.cancel(),
    killSession: () => lent.cancel(),
  } as KyselyConnection;
  const named = (command: string) => (_: unknown, name: string) => lent.execute(`${command} ${quoteName(name)}`, []);
  const refuse = (): Promise<never> =>
    Promise.reject(new Error('Only querygate can end this transaction. Throw an error to roll it back.'));
  const driver = {
    beginTransaction: () => Promise.resolve(),
    commitTransaction: refuse,
    rollbackTransaction: refuse,
    savepoint: named('savepoint'),
    rollbackToSavepoint: named('rollback to'),
    releaseSavepoint: named('release'),
  };
  const executor = base.getExecutor().withConnectionProvider({ provideConnection: (use) => use(connection) });
  const dialect = { createIntrospector: () => base.introspection };
  return new KyselyInstance({ config: { dialect }, dialect, driver, executor } as never).startTransaction().execute();
}

/** It starts empty, so that what is pending in it can be dropped with it. */
export function forkInto(em: EntityManager, transaction: Kysely): EntityManager {
  const fork = em.fork();
  fork.setTransactionContext(transaction);
  return fork;
}

export function leaveTransaction(em: EntityManager): void {
  em.resetTransactionContext();
}

/** Meanwhile the global EntityManager, and repositories on it, stand for `em`. */
export function asContext<T>(em: EntityManager, work: () => Promise<T>): Promise<T> {
  return TransactionContext.create(em, work);
}

export function tellSubscribers(em: EntityManager, event: TransactionEventType, transaction?: Kysely): Promise<void> {
  return new TransactionEventBroadcaster(em).dispatchEvent(event, transaction);
}
