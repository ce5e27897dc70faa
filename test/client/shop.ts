import { readFileSync } from 'node:fs';
import { startCommand } from '../explorer/command.js';
import { signClaims } from '../support/cases.js';
import { createDatabase } from '../support/database.js';

const SECRET = 'a secret that only these tests sign with';
const read = (name: string) => readFileSync(`test/client/shop/${name}`, 'utf8');

export const bearer = (claims: object) => ({ authorization: `Bearer ${signClaims(claims, SECRET)}` });

/** `querygate serve` on the files in shop/. */
export async function startShop() {
  const database = await createDatabase(read('tables.sql') + read('rows.sql'));
  const server = await startCommand(['serve', '--config', 'test/client/shop/querygate.yaml'], {
    DATABASE_URL: database.url,
    JWT_SECRET: SECRET,
  });
  return {
    url: `${server.origin}/graphql`,
    query: database.query,
    reset: () => database.query(read('rows.sql')),
    async stop() {
      await server.stop();
      await database.drop();
    },
  };
}
