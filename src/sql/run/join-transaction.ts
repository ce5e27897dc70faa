import type { EntityManager } from '@mikro-orm/postgresql';
import { holdConnection, primaryOf } from '../../orm/connections.js';
import type { Kysely, Server } from '../../orm/connections.js';
import { blameClaim } from './claim-faults.js';
import { supervise } from './link.js';
import type { Link } from './link.js';
import { ormLink } from './orm-link.js';
import type { OwnTransaction } from './own-transaction.js';
import { queryAsGuest } from './query-orm.js';
import type { BoundSql, Row, RunOptions } from './session.js';
import { innermost, Turn } from './turns.js';

/** What can be done in an open transaction, ours or the application's. */
export interface OpenTransaction {
  query(statement: BoundSql, options: RunOptions): Promise<Row[]>;
  savepoint(name: string, options: RunOptions): Promise<void>;
  releaseSavepoint(name: string, options: RunOptions): Promise<void>;
  rollbackToSavepoint(name: string, options: RunOptions): Promise<void>;
}

/** What all who use one connection's transaction share. */
export interface Shared {
  readonly root: Turn;
  readonly own?: OwnTransaction;
  /** The EntityManagers that we have put into `own`. */
  readonly forks?: EntityManager[];
}

export interface Joined extends Shared {
  readonly transaction: OpenTransaction;
  /** The turn that the EntityManager was made for. */
  readonly turn: Turn;
}

/** By connection, because each of MikroORM's savepoints is a transaction object of its own. */
const byConnection = new WeakMap<object, Shared>();
const byTransaction = new WeakMap<Kysely, Shared>();
const turns = new WeakMap<EntityManager, Turn>();

const connectionOf = (open: Kysely): Promise<object> =>
  holdConnection(open, (connection) => Promise.resolve(connection));

export async function share(open: Kysely, shared: Shared): Promise<void> {
  byConnection.set(await connectionOf(open), shared);
  byTransaction.set(open, shared);
}

export function assignTurn(em: EntityManager, turn: Turn): void {
  turns.set(em, turn);
}

function asGuest(server: Server, open: Kysely): OpenTransaction {
  const held = <T>(use: (link: Link) => Promise<T>): Promise<T> =>
    holdConnection(open, (connection) => use(ormLink(server, connection, open)));
  // To cancel one of these would abort the application's transaction, or leave a refused write in it.
  const control = async (options: RunOptions, ...texts: string[]): Promise<void> => {
    const commands = texts.map((sql) => ({ sql }));
    await held((link) => supervise(link, { ...options, signal: undefined }, () => link.send(commands)));
  };
  return {
    query: (statement, options) => held((link) => queryAsGuest(link, statement, options)),
    savepoint: (name, options) => control(options, `savepoint ${name}`),
    releaseSavepoint: (name, options) => control(options, `release ${name}`),
    rollbackToSavepoint: (name, options) => control(options, `rollback to ${name}`, `release ${name}`),
  };
}

export async function joinTransaction(em: EntityManager, open: Kysely): Promise<Joined> {
  let shared = byTransaction.get(open);
  if (!shared) {
    const connection = await connectionOf(open);
    shared = byConnection.get(connection) ?? { root: new Turn() };
    byConnection.set(connection, shared);
    byTransaction.set(open, shared);
  }
  const turn = turns.get(em);
  const transaction = shared.own ?? asGuest(primaryOf(em), open);
  return { ...shared, transaction, turn: turn?.root === shared.root ? turn : shared.root };
}

/** It waits for other work's savepoints to end, so that it neither sees half of a write nor fails with one. */
export async function queryInTurn(
  { transaction, turn }: Joined,
  em: EntityManager,
  statement: BoundSql,
  options: RunOptions,
): Promise<Row[]> {
  const taken = await innermost(turn).take();
  try {
    return await transaction.query(statement, options);
  } catch (error) {
    return await blameClaim(error, em, statement);
  } finally {
    taken.end();
  }
}
