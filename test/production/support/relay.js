import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands between a server and its database, to count what is sent and to go silent as a lost network does.
 * While it is `cut`, neither side hears that the other has closed, either.
 */
export async function startRelay(databaseUrl) {
  const target = new URL(databaseUrl);
  const sockets = new Set();
  const relay = { sentBytes: 0, silent: false, cut: false };

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ port: Number(target.port || 5432), host: target.hostname, noDelay: true });
    client.on('data', (chunk) => (relay.sentBytes += chunk.length));
    for (const [from, to] of [
      [client, database],
      [database, client],
    ]) {
      sockets.add(from);
      from.on('data', (chunk) => relay.silent || relay.cut || to.write(chunk));
      from.on('error', () => {}).on('close', () => relay.cut || to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return Object.assign(relay, {
    url: Object.assign(new URL(target), { host: `127.0.0.1:${server.address().port}` }).href,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  });
}
