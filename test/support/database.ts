import { randomBytes } from 'node:crypto';
import pg from 'pg';

export interface TestDatabase {
  url: string;
  /** Runs on one connection. Without `params` it takes several statements, and gives the rows of the last. */
  query<Row = any>(sql: string, params?: unknown[]): Promise<Row[]>;
  drop(): Promise<void>;
}

// Read once, since a test may point DATABASE_URL elsewhere.
const serverUrl = process.env.DATABASE_URL;

/** A fresh database on the test server, with `sql` run in it. */
export async function createDatabase(sql?: string): Promise<TestDatabase> {
  if (!serverUrl) throw new Error('No test server is running: use "npm test" or "npm run jest".');
  const name = `querygate_test_${randomBytes(8).toString('hex')}`;
  const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  await queryOnce(serverUrl, `create database ${name} template template0`);

  let connection: Promise<pg.Client> | undefined;
  const database: TestDatabase = {
    url,
    async query(text, params) {
      connection ??= connect(url, () => (connection = undefined));
      return rowsOf(await (await connection).query(text, params));
    },
    async drop() {
      await (await connection)?.end();
      await queryOnce(serverUrl, `drop database if exists ${name} with (force)`);
    },
  };
  try {
    // On a connection of its own, so that a script's SET does not reach later queries.
    if (sql) await queryOnce(url, sql);
  } catch (error) {
    await database.drop();
    throw error;
  }
  return database;
}

export async function queryOnce<Row = any>(url: string, sql: string): Promise<Row[]> {
  const client = await connect(url);
  try {
    return rowsOf(await client.query(sql));
  } finally {
    await client.end();
  }
}

async function connect(url: string, onLost = () => {}): Promise<pg.Client> {
  const client = new pg.Client(url).on('error', onLost);
  await client.connect();
  return client;
}

function rowsOf(result: pg.QueryResult | pg.QueryResult[]) {
  return [result].flat().at(-1)?.rows ?? [];
}
