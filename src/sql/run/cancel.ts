import { connect } from 'node:net';
import type { PoolClient } from 'pg';

const CANCEL_REQUEST_CODE = 80_877_102;
const GIVE_UP_MS = 2000;

interface Backend {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
}

/**
 * Asks PostgreSQL to stop a client's statement. The protocol's cancel request needs no login and no free connection,
 * and a pooler passes it on.
 */
export function sendCancel(client: PoolClient): void {
  const { host, port, processID, secretKey } = client as unknown as Backend;
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST_CODE, processID, secretKey].forEach((word, index) =>
    request.writeInt32BE(word, index * 4),
  );
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  const close = (): void => {
    socket.destroy();
  };
  // The server closes the socket. PgBouncer drops a request whose sender closes first.
  socket.setTimeout(GIVE_UP_MS, close).on('error', close).resume().write(request);
}
