import type { EntityManager } from '@mikro-orm/postgresql';
import { holdConnection, primaryOf } from '../../orm/connections.js';
import type { Kysely, KyselyConnection } from '../../orm/connections.js';
import { hostTransaction } from './host-transaction.js';
import type { OwnTransaction } from './own-transaction.js';
import type { TransactionConnection } from './transaction.js';
import { Turn } from './turns.js';

/** An EntityManager's open transaction. */
export interface Joined {
  readonly connection: TransactionConnection;
  /** The turn that the EntityManager was made for. */
  readonly turn: Turn;
  /** The same as `connection`, if we opened the transaction. */
  readonly own?: OwnTransaction;
  /** The EntityManagers that we have put into `own`. */
  readonly forks?: EntityManager[];
}

/** By connection, because each of MikroORM's savepoints is a transaction object of its own. */
const shared = new WeakMap<KyselyConnection, Omit<Joined, 'connection'>>();
const connections = new WeakMap<Kysely, KyselyConnection>();
const turns = new WeakMap<EntityManager, Turn>();

/** Remembered, since asking waits for the statement that is running. */
async function connectionOf(open: Kysely): Promise<KyselyConnection> {
  const connection = connections.get(open) ?? (await holdConnection(open, (held) => Promise.resolve(held)));
  connections.set(open, connection);
  return connection;
}

export async function share(open: Kysely, joined: Joined): Promise<void> {
  shared.set(await connectionOf(open), joined);
}

export function assignTurn(em: EntityManager, turn: Turn): void {
  turns.set(em, turn);
}

export async function joinTransaction(em: EntityManager, open: Kysely): Promise<Joined> {
  const held = await connectionOf(open);
  const outermost = shared.get(held) ?? { turn: new Turn() };
  shared.set(held, outermost);
  const turn = turns.get(em);
  return {
    ...outermost,
    connection: outermost.own ?? hostTransaction(primaryOf(em), open, held),
    turn: turn?.root === outermost.turn ? turn : outermost.turn,
  };
}
