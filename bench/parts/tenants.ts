import { SignJWT } from 'jose';
import { querygate } from '../contenders/querygate.mjs';
import { query, scratchDatabase, startPostgres } from '../lib/database.mjs';
import { JWT_SECRET } from '../lib/guards.ts';
import { render, sendAll } from '../lib/load.mjs';
import type { Options } from '../lib/options.ts';
import { backendsOf, memoryMb } from '../lib/proc.mjs';
import { progress } from '../lib/progress.mjs';
import { figure, section, setup, table } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';

const COUNTS = [10, 1000];
const REQUESTS = 30_000;
const DOCUMENT = `{ ticketPage(request: { query: { filters: [{ field: "status", op: EQ, value: 1 }] } }) {
  total records { id org statusLabel } } }`;

const contender = {
  ...querygate,
  args: (options: Options): string[] => querygate.args(options, 'bench/querygate-tenants.yaml'),
  body: (): object => ({ query: DOCUMENT }),
};

function tenantSql(org: number): string {
  return `create schema org_${org};
    create table org_${org}.status as select code, 'status ' || code as name from generate_series(0, 4) code;
    create table org_${org}.ticket (id int primary key, org int not null, status int not null);
    insert into org_${org}.ticket select n, ${org}, n % 5 from generate_series(1, 100) n`;
}

async function measure(
  count: number,
  postgres: Awaited<ReturnType<typeof startPostgres>>,
  options: Options,
): Promise<string[]> {
  progress(`Creating ${count} schemas`);
  const orgs = Array.from({ length: count }, (_, org) => org);
  const database = await scratchDatabase(postgres, 'select');
  for (let first = 0; first < count; first += 50)
    await query(
      database.url,
      orgs
        .slice(first, first + 50)
        .map(tenantSql)
        .join(';'),
    );
  const server = await startServer(contender, database, options, { env: { JWT_SECRET } });
  const sign = (org: number): Promise<string> =>
    new SignJWT({ org }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1h').sign(Buffer.from(JWT_SECRET));
  const requests = (await Promise.all(orgs.map(sign))).map((token) => render(server, { token }));

  progress(`${count} schemas: ${figure(REQUESTS)} requests`);
  let sent = 0;
  await sendAll(server, options.connections, () => (sent < REQUESTS ? requests[sent++ % count] : undefined));
  const backends = backendsOf(postgres.pid, database.name);
  const theirs = backends.reduce((sum, pid) => sum + memoryMb(pid, 'RssAnon'), 0);
  const figures = [count, memoryMb(server.pid, 'VmRSS'), memoryMb(server.pid, 'VmHWM'), backends.length, theirs];
  await server.stop();
  return figures.map((value) => figure(value));
}

export async function run(options: Options): Promise<string> {
  const postgres = await startPostgres(options);
  const rows = [];
  for (const count of COUNTS) rows.push(await measure(count, postgres, options));
  return [
    section(
      'A schema for each tenant',
      table(['Schemas', 'Server, MB', 'Server, peak', 'Connections', 'Backends, MB'], rows, 0),
    ),
    setup(
      options,
      postgres,
      `${figure(REQUESTS)} requests for a filtered, counted and labelled page, to each tenant in turn`,
      'Server: resident memory. Backends: the private memory (RssAnon) of all its connections to PostgreSQL',
    ),
  ].join('\n\n');
}
