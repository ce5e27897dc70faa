import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { EventEmitter } from 'node:events';
import type { Pool, PoolClient } from 'pg';

const GIVE_UP_MS = 2000;

/** What `pg` has and its typings leave out. */
interface Wire extends EventEmitter {
  readonly stream: Duplex;
  readonly ssl: unknown;
  readonly sslNegotiation: string;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: unknown, secretKey: unknown): void;
}

interface Backend {
  readonly host: string;
  readonly port: number;
  readonly processID: unknown;
  readonly secretKey: unknown;
  readonly connection: Wire;
}

/** Looked up again, the host name could lead to another server, which would ignore the request. */
function socketToPeerOf(stream: Duplex): Socket {
  const { remoteAddress, remotePort } = stream as Partial<Socket>;
  const socket = new Socket();
  if (remoteAddress === undefined || remotePort === undefined) return socket;
  const connect = socket.connect.bind(socket);
  return Object.assign(socket, { connect: () => connect(remotePort, remoteAddress) });
}

/**
 * Asks PostgreSQL to stop a client's statement, and resolves once it has heard. The protocol's cancel request needs no
 * login and no free connection, and a pooler passes it on. It is sent by a second connection of the client's own kind,
 * so its TLS settings, negotiation, server name and form of key are the client's.
 */
export function sendCancel(pool: Pool, client: PoolClient): Promise<void> {
  return new Promise((resolve, reject) => {
    const { host, port, processID, secretKey, connection } = client as unknown as Backend;
    const { ssl, sslNegotiation } = connection;
    const stream = typeof pool.options.stream === 'function' ? pool.options.stream : socketToPeerOf(connection.stream);
    const wire = new (connection.constructor as new (config: object) => Wire)({ ssl, sslNegotiation, stream });
    const timer = setTimeout(end, GIVE_UP_MS, new Error('The server did not answer in time'));
    let isSent = false;

    function end(error?: Error): void {
      clearTimeout(timer);
      wire.stream.destroy();
      if (error) reject(error);
      else resolve();
    }

    // The server closes the socket. PgBouncer drops a request whose sender closes first.
    function send(): void {
      isSent = true;
      wire.cancel(processID, secretKey);
    }

    wire.on('connect', () => {
      if (!ssl) send();
      else if (sslNegotiation !== 'direct') wire.requestSsl();
    });
    wire.on('sslconnect', () => wire.stream.once('secureConnect', send));
    wire.on('errorMessage', end);
    wire.on('error', (error: NodeJS.ErrnoException) => end(isSent && error.code === 'ECONNRESET' ? undefined : error));
    wire.on('end', () => end(isSent ? undefined : new Error('The server closed the connection')));
    if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`);
    else wire.connect(port, host);
  });
}
