import { createHash, randomBytes } from 'node:crypto';
import { totalmem } from 'node:os';
import pg from 'pg';
import { atEnd } from './cleanup.mjs';
import { loadStages, POLICY_SQL, READER_ROLE } from './data.mjs';
import { postmasterOf } from './proc.mjs';
import { progress } from './progress.mjs';

const SETTINGS = {
  shared_buffers: `${Math.min(3072, Math.floor(totalmem() / 2 ** 20 / 4))}MB`,
  work_mem: '16MB',
  maintenance_work_mem: '512MB',
  random_page_cost: '1.1',
  jit: 'off',
  autovacuum: 'off',
  // These shorten the loading, and keep the disk out of the timing of writes.
  wal_level: 'minimal',
  max_wal_senders: '0',
  max_wal_size: '4GB',
  fsync: 'off',
  full_page_writes: 'off',
};

async function withClient(url, use) {
  const client = new pg.Client(url);
  // The running query is rejected with the same error.
  client.on('error', () => {});
  await client.connect();
  try {
    return await use(client);
  } finally {
    await client.end();
  }
}

export const query = (url, sql, values) => withClient(url, async (client) => (await client.query(sql, values)).rows);
const urlOf = (server, name) => Object.assign(new URL(server.url), { pathname: `/${name}` }).href;

export async function startPostgres({ keep, reuse }) {
  let url = keep ? undefined : process.env.DATABASE_URL;
  const isEmbedded = !url;
  if (isEmbedded) {
    progress('Starting PostgreSQL');
    const { startEmbeddedPostgres } = await import('../../dist/embedded/index.js');
    const embedded = await startEmbeddedPostgres({ dataDir: keep, settings: SETTINGS });
    atEnd(() => embedded.stop());
    url = embedded.url;
  }
  return withClient(url, async (client) => {
    const { rows } = await client.query(`select pg_backend_pid() pid, current_setting('server_version') version,
      current_setting('shared_buffers') buffers`);
    const [{ pid, version, buffers }] = rows;
    return { url, isEmbedded, keepsData: isEmbedded || reuse, version, buffers, pid: postmasterOf(pid) };
  });
}

/** Returns the database of this name, which `fill` makes unless an earlier run has left it complete. */
async function keptDatabase(server, name, fill) {
  const database = { name, url: urlOf(server, name) };
  const [found] = await query(
    server.url,
    `select shobj_description(oid, 'pg_database') state from pg_database where datname = $1`,
    [name],
  );
  if (found?.state === 'loaded') return database;

  const drop = () => query(server.url, `drop database if exists ${name} with (force)`);
  if (server.keepsData) await drop();
  else atEnd(drop);
  await fill(database);
  await query(server.url, `comment on database ${name} is 'loaded'`);
  // Otherwise the dirty pages would be written during somebody's turn.
  if (server.isEmbedded) await query(server.url, 'checkpoint');
  return database;
}

const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 8);

/** Returns a database that holds the data. A kept one is found by a digest of the statements that filled it. */
export function loadDatabase(server, rows, { slim = false, stages = loadStages(rows, slim) } = {}) {
  const mark = server.keepsData ? digest(stages) : randomBytes(4).toString('hex');
  return keptDatabase(server, `querygate_bench_${rows}_${mark}`, async ({ name, url }) => {
    await query(server.url, `create database ${name}`);
    for (const stage of stages) {
      progress(`Loading ${rows.toLocaleString('en')} rows: ${stage.name}`);
      await Promise.all(stage.statements.map((sql) => query(url, sql)));
    }
  });
}

/** The same data under a policy. It is a copy, because a policy changes how even its table's owner is served. */
export function securedCopy(server, original) {
  // Another run may still need the role, and then it stays.
  if (!server.keepsData) atEnd(() => query(server.url, `drop role ${READER_ROLE}`).catch(() => {}));
  return keptDatabase(server, `${original.name}_${digest(POLICY_SQL)}`, async ({ name, url }) => {
    progress('Copying the invoices for row-level security');
    await query(server.url, `create database ${name} template ${original.name} strategy file_copy`);
    await query(url, POLICY_SQL);
  });
}

/** A new database with `sql` run in it, which is dropped at the end. */
export async function scratchDatabase(server, sql) {
  const name = `querygate_bench_${randomBytes(4).toString('hex')}`;
  await query(server.url, `create database ${name}`);
  atEnd(() => query(server.url, `drop database if exists ${name} with (force)`));
  const url = urlOf(server, name);
  await query(url, sql);
  return { name, url };
}
