import { setMaxListeners } from 'node:events';
import type { Server, ServerResponse } from 'node:http';
import { Server as NetServer } from 'node:net';
import type { Socket } from 'node:net';

interface Connection {
  /** The reply to its newest request. */
  response?: ServerResponse;
  controller?: AbortController;
}

/** Knows which connections await a reply: to cancel their work when they close, and to let them finish at shutdown. */
export class Connections {
  private readonly open = new Map<Socket, Connection>();
  draining = false;

  constructor(private readonly server: Server) {
    server.on('connection', (socket) => {
      const connection: Connection = {};
      this.open.set(socket, connection);
      socket.once('close', () => {
        this.open.delete(socket);
        if (connection.response && !connection.response.writableEnded) connection.controller?.abort();
      });
    });
  }

  track(socket: Socket, response: ServerResponse): void {
    const connection = this.open.get(socket);
    if (connection) connection.response = response;
    if (this.draining) response.setHeader('connection', 'close');
  }

  /** In HTTP/1.1 a client can leave only by closing its connection, so one signal serves all requests on it. */
  signalOf(socket: Socket): AbortSignal {
    const connection = this.open.get(socket);
    if (!connection) return AbortSignal.abort();
    if (!connection.controller) {
      connection.controller = new AbortController();
      setMaxListeners(0, connection.controller.signal);
    }
    return connection.controller.signal;
  }

  /** Stops listening, and resolves once every request in flight has its reply, or `graceMs` have passed. */
  async drain(graceMs: number): Promise<void> {
    this.draining = true;
    // http.Server's own close() would cut off a reply that is complete but not yet sent.
    const closed = new Promise((resolve) => NetServer.prototype.close.call(this.server, resolve));
    // A worker's server does not count the connections that it was handed.
    const ended = [...this.open.keys()].map((socket) => new Promise((resolve) => socket.once('close', resolve)));
    for (const [socket, { response }] of this.open) {
      if (!response || response.writableFinished) socket.destroy();
      else if (response.headersSent) response.once('finish', () => socket.destroySoon());
      else response.setHeader('connection', 'close');
    }
    const deadline = setTimeout(() => this.server.closeAllConnections(), graceMs);
    await Promise.all([closed, ...ended]);
    clearTimeout(deadline);
    this.server.close();
  }
}
