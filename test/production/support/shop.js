import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SignJWT } from 'jose';
import { stringify } from 'yaml';
import { startCommand } from './command.js';

export const JWT_SECRET = 'a secret for tests that is long enough';
export const TENANTS = ['t0', 't1', 't2', 't3', 't4'];

/** `itemOf` describes the same rows as `shopSql`. */
export const itemOf = (id) => ({
  id,
  tenant: `t${id % 5}`,
  name: `item ${id % 997}`,
  amount: (id * 7919) % 1009,
  deleted: id % 17 === 0,
  owner: { name: `owner ${(id % 53) + 1}` },
});

export const shopSql = (items = 200) => `
  create table owner (id int primary key, name text not null);
  create table item (
    id int primary key, tenant text not null, name text not null, amount int not null, deleted boolean not null,
    owner_id int not null references owner
  );
  insert into owner select id, 'owner ' || id from generate_series(1, 53) id;
  insert into item
    select id, 't' || id % 5, 'item ' || id % 997, id * 7919 % 1009, id % 17 = 0, id % 53 + 1
    from generate_series(1, ${items}) id;
  create index on item (tenant, amount, id);
  create view backend with (security_invoker) as select 1 as id, inet_server_port() as port;
  analyze`;

export const CONFIG = {
  version: 1,
  auth: { jwt: { secretEnv: 'JWT_SECRET' } },
  types: {
    Item: {
      table: 'item',
      softDelete: { column: 'deleted', active: false },
      scope: [{ column: 'tenant', claim: 'tenant' }],
      fields: ['id', 'name', 'amount'],
      relations: { owner: { type: 'Owner', column: 'owner_id' } },
    },
    Owner: {
      table: 'owner',
      fields: ['id', 'name'],
      relations: { items: { type: 'Item', foreignColumn: 'owner_id' } },
    },
    Backend: { table: 'backend', key: ['id'], fields: ['id', 'port'] },
  },
  lists: {
    itemPage: {
      type: 'Item',
      filters: { id: 'all', name: 'all', amount: 'all', ownerName: { path: 'owner.name', ops: ['EQ'] } },
      orders: ['id', 'amount'],
      keyword: ['name'],
      facets: ['amount'],
      timeoutMs: 60_000,
    },
    hastyPage: { type: 'Item', timeoutMs: 200 },
    backendPage: { type: 'Backend', public: true },
  },
};

export async function bearer(tenant) {
  const token = new SignJWT({ tenant }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1d');
  return { authorization: `Bearer ${await token.sign(new TextEncoder().encode(JWT_SECRET))}` };
}

/** Runs `querygate serve` over the shop, with `settings` added to its file. `ask` is a request by tenant t1. */
export async function serveShop(databaseUrl, { settings, env, heapMb } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'querygate-shop-'));
  try {
    await writeFile(join(folder, 'shop.yaml'), stringify({ ...CONFIG, ...settings }));
    const server = await startCommand(['serve', '--config', join(folder, 'shop.yaml')], {
      env: { DATABASE_URL: databaseUrl, JWT_SECRET, ...env },
      heapMb,
    });
    const authorization = await bearer('t1');
    return {
      ...server,
      ask(request, { list = 'itemPage', select = 'records { id } total', headers, signal } = {}) {
        const query = `query ($request: BasePageRequest) { page: ${list}(request: $request) { ${select} } }`;
        return server.post({ query, variables: { request } }, { ...authorization, ...headers }, signal);
      },
      /** The port of the PostgreSQL server that answered, or nothing if none did. */
      async backendPort() {
        return (await server.post({ query: '{ backendPage { records { port } } }' })).data?.backendPage?.records[0]
          .port;
      },
    };
  } finally {
    await rm(folder, { recursive: true });
  }
}

export const codeOf = (reply) => reply.errors?.[0].extensions.code ?? 'OK';
