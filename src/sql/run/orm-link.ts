import { cancelOn, executeOn, hasEnded, holdConnection, kyselyOf, poolOf } from '../../orm/connections.js';
import type { Kysely, KyselyConnection, Server } from '../../orm/connections.js';
import { waitForConnection } from './checkout.js';
import { asFault } from './faults.js';
import type { Link } from './link.js';
import type { Row, RunOptions } from './session.js';

export interface OrmLink extends Link {
  readonly connection: KyselyConnection;
  release(): void;
}

/** Through Kysely, each command is a round trip. */
export function ormLink(server: Server, connection: KyselyConnection, transaction?: Kysely): Link {
  return {
    async send(commands, stop) {
      const results: Row[][] = [];
      for (const { sql, values = [] } of commands) {
        if (stop?.fault) throw stop.fault;
        if (transaction && hasEnded(transaction)) throw new Error('The transaction has already ended.');
        results.push(await executeOn(connection, sql, values));
      }
      return results;
    },
    cancel: () => cancelOn(connection, server),
  };
}

/** Takes a connection the way MikroORM would, through the application's hooks. */
export async function checkOutOfOrm(server: Server, options: RunOptions): Promise<OrmLink> {
  const [kysely, pool] = await Promise.all([kyselyOf(server), poolOf(server)]);
  return waitForConnection<OrmLink>(pool, options, (done) => {
    holdConnection(
      kysely,
      (connection) =>
        new Promise<void>((release) => done(undefined, { ...ormLink(server, connection), connection, release })),
    ).catch((error: unknown) => done(asFault(error, isRefusedLogin(error))));
  });
}

/** Any other error may be a hook's own. */
function isRefusedLogin(error: unknown): boolean {
  return (error as { severity?: unknown } | undefined)?.severity === 'FATAL';
}

/** Kysely cannot close one connection, so it goes back only once it is out of its transaction, or dead. */
export function discard(link: OrmLink): void {
  const release = (): void => link.release();
  link.send([{ sql: 'rollback' }]).then(release, release);
}
