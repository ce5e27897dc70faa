// The page under a policy, with no GraphQL: it verifies the token and runs the prepared statement that the request names.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import type { IncomingMessage } from 'node:http';
import pg from 'pg';
import { claimsOf } from './access.ts';
import { listen, POOL } from './common.mjs';
import { STATEMENTS } from './policy-statements.ts';

const SIZE = 20;
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, ...POOL });

async function answer(request: IncomingMessage): Promise<object> {
  const { statement: name } = JSON.parse(await text(request)) as { statement: string };
  const { person } = (await claimsOf(request.headers.authorization)) as { person?: number };
  const { rows } = await pool.query<Record<string, unknown>>({ name, text: STATEMENTS[name] ?? '', values: [person] });
  const records = rows.slice(0, SIZE).map(({ id, title, amount }) => ({ id, title, amount }));
  return { records, hasNext: rows.length > SIZE };
}

listen(
  createServer((request, response) => {
    const reply = (status: number, value: object): void => {
      const body = JSON.stringify(value);
      response.writeHead(status, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) });
      response.end(body);
    };
    answer(request).then(
      (page) => reply(200, page),
      (error: unknown) => reply(500, { errors: [{ message: String(error) }] }),
    );
  }),
);
