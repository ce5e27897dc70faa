/** querygate's default pool. With pg's own idle time, a server would lose its connections while it waits its turn. */
export const POOL = { max: 10, idleTimeoutMillis: 600_000 };

export function announce(port) {
  console.log(`ready at http://127.0.0.1:${port}/graphql`);
}

export function listen(server) {
  server.listen(0, '127.0.0.1', () => announce(server.address().port));
}
