// Starts an embedded PostgreSQL and prints where it is. It shuts down in order on SIGINT, or crashes on any input.
import '../support/global-hooks.js';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

const { startEmbeddedPostgres } = await import(process.env.EMBEDDED_ENTRY ?? '../../src/embedded/index.ts');
const postgres = await startEmbeddedPostgres();

if (process.argv[2] === 'orderly') {
  process.once('SIGINT', async () => {
    await sleep(300);
    const client = new pg.Client(postgres.url);
    await client.connect();
    const { rows } = await client.query('select 42 as code');
    await client.end();
    await postgres.stop();
    process.exitCode = rows[0].code;
  });
} else {
  process.stdin.on('data', () => {
    throw new Error('crash');
  });
}
console.log(JSON.stringify(postgres));
