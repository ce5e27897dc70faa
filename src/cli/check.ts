import { Command } from 'commander';
import { UNUSED_ACCEPT } from '../config/file/problems.js';
import type { Warning } from '../config/file/problems.js';
import { closeDatabases, configFile, configOption, loadConfigured } from './options.js';
import type { ConfigFlags } from './options.js';
import { print } from './output.js';

export function checkCommand(): Command {
  return new Command('check')
    .description('check a configuration file against the database')
    .addOption(configOption())
    .option('--strict', 'exit with 1 on a warning too')
    .option('--reach', 'show what each list can reach, for whom, and each policy in words')
    .action(check);
}

async function check(flags: ConfigFlags & { strict?: boolean; reach?: boolean }): Promise<void> {
  const application = await loadConfigured(flags);
  await closeDatabases(application);
  for (const warning of application.warnings) process.stderr.write(`${warningLine(warning)}\n`);
  if (flags.strict && application.warnings.length > 0) process.exitCode = 1;
  if (flags.reach) print(`${application.describeReach()}\n`);
  const lists = Object.values(application.schema.getQueryType()?.getFields() ?? {}).filter(
    ({ extensions }) => extensions.querygate,
  ).length;
  print(`${configFile(flags)} is valid: ${String(lists)} ${lists === 1 ? 'list' : 'lists'}.`);
}

function warningLine({ place, kind, subject, message }: Warning): string {
  const acceptance = kind === UNUSED_ACCEPT ? '' : ` If it is meant: accept: { ${kind}: [${subject}] }`;
  return `${place}: warning: ${message}${acceptance}`;
}
