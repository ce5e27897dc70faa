import pg from 'pg';

export default async function setup() {
  // A major version, such as 15, of the PostgreSQL that Debian's packages installed.
  const { DEBIAN_POSTGRES: version, DATABASE_URL } = process.env;
  if (DATABASE_URL && !version) return;
  const { hooks } = await import('./global-hooks.js');
  const { startEmbeddedPostgres } = await import('../../src/embedded/index.ts');
  hooks.deregister();
  const postgres = await startEmbeddedPostgres(version ? { bin: `/usr/lib/postgresql/${version}/bin` } : {});
  globalThis.embeddedPostgres = postgres;
  process.env.DATABASE_URL = postgres.url;
  if (version) await checkVersion(postgres.url, version);
}

async function checkVersion(url, wanted) {
  const client = new pg.Client(url);
  await client.connect();
  const { rows } = await client.query('show server_version').finally(() => client.end());
  const found = rows[0].server_version;
  if (Number.parseInt(found) !== Number(wanted)) throw new Error(`The tests want PostgreSQL ${wanted}, not ${found}.`);
  console.error(`Testing on PostgreSQL ${found}`);
}
