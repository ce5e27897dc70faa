import { Command, InvalidArgumentError, Option } from 'commander';
import { closeDatabases, configOption, loadConfigured } from './options.js';
import type { ConfigFlags } from './options.js';
import { print } from './output.js';

interface AdviseFlags extends ConfigFlags {
  json?: boolean;
  minRows?: number;
}

const INDEXES_ARE_MISSING = 2;

function parseRows(text: string): number {
  if (/^\s*(?:\d{1,15}|\d{1,3}(?:[,_]\d{3}){1,4})\s*$/.test(text)) return Number(text.replace(/[,_]/g, ''));
  throw new InvalidArgumentError('Give a whole number of rows, such as 0 or 50000.');
}

export function adviseCommand(): Command {
  return new Command('advise')
    .description('print the indexes that the lists lack, as SQL; it changes nothing')
    .addOption(configOption())
    .option('--json', 'print JSON in place of SQL')
    .addOption(new Option('--min-rows <rows>', 'leave out smaller tables (default: 10000)').argParser(parseRows))
    .addHelpText('after', '\nExit code: 0 if no index is missing, 2 if some are, 1 on a failure.')
    .action(advise);
}

async function advise(flags: AdviseFlags): Promise<void> {
  const { adviseIndexes, writeScript } = await import('../advise/index.js');
  const application = await loadConfigured(flags);
  const { schema, databases } = application;
  try {
    const advice = await adviseIndexes({ schema, orm: databases.map(({ orm }) => orm), minRows: flags.minRows });
    const names = databases.map(({ name }) => name);
    print(flags.json ? JSON.stringify(advice, null, 2) : writeScript(advice, names));
    const isAwaited = advice.invalid?.some(({ uses }) => uses.length > 0) ?? false;
    if (advice.indexes.length > 0 || isAwaited) process.exitCode = INDEXES_ARE_MISSING;
  } finally {
    await closeDatabases(application);
  }
}
