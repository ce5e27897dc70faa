import type { ConnectionOptions, SessionContext } from '@mikro-orm/core';
import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';
import type { Pool } from 'pg';

/** The primary or a replica, which MikroORM calls a connection. */
export type Server = AbstractSqlConnection;

/** A Kysely instance, or a transaction of one. */
export type Kysely = Pick<ReturnType<Server['getClient']>, 'getExecutor'>;
type Executor = ReturnType<Kysely['getExecutor']>;
export type KyselyConnection = Parameters<Parameters<Executor['provideConnection']>[0]>[0];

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
  return typeof (pool as Partial<Pool> | undefined)?.waitingCount === 'number' ? (pool as Pool) : undefined;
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

/** MikroORM's own `execute` would write the values into the text. */
export async function executeOn(
  connection: KyselyConnection,
  sql: string,
  parameters: readonly unknown[],
): Promise<unknown[][]> {
  const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] } as const;
  // Kysely tells by the id whether the statement that it is about to cancel is still the one running.
  const queryId = { queryId: `querygate${++statements}` };
  await connection.collectSessionInfo?.();
  const { rows } = await connection.executeQuery<object>({ sql, parameters, query, queryId });
  return rows.map((row): unknown[] => Object.values(row));
}

/** Kysely logs in once more to do it. */
export async function cancelOn(connection: KyselyConnection, server: Server): Promise<void> {
  await connection.cancelQuery?.((use) => holdConnection(server.getClient(), use));
}
