import {
  cancelOn,
  clientBehind,
  executeOn,
  hasEnded,
  holdConnection,
  kyselyOf,
  poolOf,
} from '../../orm/connections.js';
import type { Kysely, KyselyConnection, Server } from '../../orm/connections.js';
import { waitForConnection } from './checkout.js';
import { asFault } from './faults.js';
import type { Link, OwnLink } from './link.js';
import { metered } from './row-meter.js';
import type { Row, RunOptions } from './session.js';

/** Through Kysely, each command is a round trip. */
export function ormLink(server: Server, connection: KyselyConnection, transaction?: Kysely): Link {
  return {
    async send(commands, stop) {
      const results: Row[][] = [];
      for (const { sql, values = [], meter } of commands) {
        if (stop?.fault) throw stop.fault;
        if (transaction && hasEnded(transaction)) throw new Error('The transaction has already ended.');
        const client = meter && (await clientBehind(connection, server));
        const { rows } = await metered(client, meter, 'drain', () => executeOn(connection, sql, values));
        results.push(rows.map((row): Row => Object.values(row)));
      }
      return results;
    },
    cancel: () => cancelOn(connection, server),
  };
}

function ownLink(server: Server, connection: KyselyConnection, giveBack: () => void): OwnLink {
  return {
    ...ormLink(server, connection),
    isPipelined: false,
    execute: (sql, parameters) => executeOn(connection, sql, parameters),
    release(isReusable = true) {
      if (isReusable) giveBack();
      // Kysely cannot close one connection, so it goes back only once it is out of its transaction, or dead.
      else executeOn(connection, 'rollback', []).then(giveBack, giveBack);
    },
  };
}

/** Takes a connection the way MikroORM would, through the application's hooks. */
export async function checkOutOfOrm(server: Server, options: RunOptions): Promise<OwnLink> {
  const [kysely, pool] = await Promise.all([kyselyOf(server), poolOf(server)]);
  return waitForConnection<OwnLink>(pool, options, (done) => {
    holdConnection(
      kysely,
      (connection) => new Promise<void>((release) => done(undefined, ownLink(server, connection, release))),
    ).catch((error: unknown) => done(asFault(error, isRefusedLogin(error))));
  });
}

/** Any other error may be a hook's own. */
function isRefusedLogin(error: unknown): boolean {
  return (error as { severity?: unknown } | undefined)?.severity === 'FATAL';
}
