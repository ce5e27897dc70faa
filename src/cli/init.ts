import { Command, InvalidArgumentError, Option } from 'commander';
import { configFile } from './options.js';
import { print } from './output.js';

interface InitFlags {
  out: string;
  schema?: string[];
  tables?: string[];
  exclude?: string[];
  stripPrefix?: string[];
  writes?: boolean;
  update?: boolean;
  force?: boolean;
}

export function initCommand(): Command {
  return new Command('init')
    .description("write a configuration file from the database's catalog")
    .option('--out <file>', 'the file to write', 'querygate.yaml')
    .option(
      '--schema <names>',
      'the schemas to read; repeat it or use commas (default: public)',
      adder('the name of a schema'),
    )
    .option('--tables <globs...>', "only these tables, such as 'order*' or 'sales.*'", adder('a name or pattern'))
    .option('--exclude <globs...>', 'not these tables', adder('a name or pattern'))
    .option('--strip-prefix <prefixes...>', 'leave these off the names of types, such as sys_', adder('a prefix'))
    .option('--writes', 'add create, update and delete to each list that can take them')
    .addOption(new Option('--update', 'add what is new in the database to the file, commented out').conflicts('force'))
    .option('--force', 'overwrite the file if it exists')
    .action(init);
}

function adder(what: string): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const names = text.split(',').map((name) => name.trim());
    if (names.every((name) => name === '')) throw new InvalidArgumentError(`Give ${what}.`);
    return [...new Set([...earlier, ...names.filter((name) => name !== '')])];
  };
}

async function init(flags: InitFlags, command: Command): Promise<void> {
  const { updateConfig, writeInitialConfig } = await import('../config/index.js');
  const { schema: schemas, stripPrefix: stripPrefixes, update = false, ...rest } = flags;
  const out = update && command.getOptionValueSource('out') === 'default' ? configFile({}) : flags.out;
  const write = update ? updateConfig : writeInitialConfig;
  const { summary, skipped, decisions } = await write({ ...rest, out, schemas, stripPrefixes, env: process.env });
  for (const line of skipped) print(line);
  print(summary);
  if (decisions.length > 0) print(['', 'To decide:', ...decisions.map((line) => `- ${line}`)].join('\n'));
}
