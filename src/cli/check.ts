import { Command } from 'commander';
import { closeDatabases, configFile, configOption, loadConfigured } from './options.js';
import type { ConfigFlags } from './options.js';
import { print } from './output.js';

export function checkCommand(): Command {
  return new Command('check')
    .description('check a configuration file against the database')
    .addOption(configOption())
    .action(check);
}

async function check(flags: ConfigFlags): Promise<void> {
  const application = await loadConfigured(flags);
  await closeDatabases(application);
  for (const { place, message } of application.warnings) process.stderr.write(`${place}: warning: ${message}\n`);
  const fields = Object.keys(application.schema.getQueryType()?.getFields() ?? {});
  const lists = fields.filter((name) => name !== 'lists').length;
  print(`${configFile(flags)} is valid: ${String(lists)} ${lists === 1 ? 'list' : 'lists'}.`);
}
