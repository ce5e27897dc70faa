#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { adviseCommand } from './advise.js';
import { checkCommand } from './check.js';
import { demoCommand } from './demo.js';
import { encryptCommand } from './encrypt.js';
import { describeFailure } from './failure.js';
import { initCommand } from './init.js';
import { exit } from './output.js';
import { schemaCommand } from './schema.js';
import { serveCommand } from './serve.js';

// graphql-js reads this once, as it loads, and is otherwise slower at every type test. The commands load it later.
process.env.NODE_ENV = 'production';

// A reader that left, as in `querygate schema | head`, is no failure, and must not stop a server.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const program = new Command('querygate')
  .description('Safe, traced, paged list queries and writes over GraphQL, for the PostgreSQL database at DATABASE_URL.')
  .version(version)
  .addCommand(initCommand())
  .addCommand(serveCommand())
  .addCommand(checkCommand())
  .addCommand(schemaCommand())
  .addCommand(adviseCommand())
  .addCommand(encryptCommand())
  .addCommand(demoCommand());

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(`${describeFailure(error, process.env)}\n`);
  process.exitCode = 1;
}
await exit();
