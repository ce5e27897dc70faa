import { Command } from 'commander';
import type { EmbeddedPostgres } from '../embedded/index.js';
import { boundHeap } from './heap.js';
import { hostOption, portOption } from './options.js';
import type { ListenFlags } from './options.js';
import { print } from './output.js';
import { stopSignal } from './stop-signal.js';
import { traceLine, writeTraceLine } from './trace-line.js';

export function demoCommand(): Command {
  return new Command('demo')
    .description('serve the sample application, on an embedded PostgreSQL unless DATABASE_URL is set')
    .addOption(portOption())
    .addOption(hostOption())
    .hook('preAction', boundHeap)
    .action(demo);
}

async function demo(flags: ListenFlags): Promise<void> {
  const starting = startDatabase();
  try {
    const [database, { createDemo }, { startServer }] = await Promise.all([
      starting,
      import('../demo/index.js'),
      import('../server/index.js'),
    ]);
    const { schema, orm, example, jwtSecret, sampleClaims } = await createDemo(database.url);
    const tokens = await Promise.all(sampleClaims.map((sample) => describeToken(sample, jwtSecret)));
    const server = await startServer(
      {
        schema,
        example,
        databases: [{ name: 'default', orm }],
        settings: { auth: { jwt: { secret: jwtSecret }, rolesClaim: 'roles' }, explorer: true },
      },
      { ...flags, onList: (report) => print(traceLine(report)), onWrite: (report) => print(writeTraceLine(report)) },
    );

    const stopped = stopSignal();
    print(
      [
        'Sample tokens, good for a week. Customers, and writes to rooms and approval requests, need one. Send it in the header "Authorization: Bearer TOKEN".',
        ...tokens,
        '',
        `The querygate demo is ready at ${server.url}`,
        ...(server.explorerUrl ? [`Explorer: ${server.explorerUrl}`] : []),
        'Each list request and write prints a line below. Ctrl-C stops.',
      ].join('\n'),
    );
    await stopped;
    await server.close();
  } finally {
    await (await starting.catch(() => undefined))?.stop();
  }
}

async function startDatabase(): Promise<Pick<EmbeddedPostgres, 'url' | 'stop'>> {
  if (!process.env.DATABASE_URL?.trim()) {
    const { startEmbeddedPostgres } = await import('../embedded/index.js');
    return startEmbeddedPostgres();
  }
  // Tried first, so that a wrong URL gets the same plain sentence as in the other commands.
  const { databaseUrl, inspect } = await import('../config/connect.js');
  const url = databaseUrl(process.env, 'DATABASE_URL');
  await inspect(url, 'DATABASE_URL', () => Promise.resolve());
  return { url, stop: () => Promise.resolve() };
}

async function describeToken(sample: { description: string; claims: object }, secret: string): Promise<string> {
  const { SignJWT } = await import('jose');
  const token = await new SignJWT({ ...sample.claims })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('7d')
    .sign(new TextEncoder().encode(secret));
  return `  ${sample.description}\n    ${token}`;
}
