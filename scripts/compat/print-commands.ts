// Loaded ahead of the command line's main module, which then prints its commands in place of running one.
import { createRequire } from 'node:module';
import type * as commander from 'commander';
import { describeCommand } from './commands.ts';

// The copy that the main module loads, which may be another checkout's.
const { Command } = createRequire(process.argv[1] ?? '')('commander') as typeof commander;

Command.prototype.parseAsync = function parseAsync() {
  process.stdout.write(JSON.stringify(describeCommand(this)));
  return Promise.resolve(this);
};
