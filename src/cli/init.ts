import { Command, InvalidArgumentError } from 'commander';
import { print } from './output.js';

interface InitFlags {
  out: string;
  schema?: string[];
  force?: boolean;
}

export function initCommand(): Command {
  return new Command('init')
    .description("write a configuration file from the database's catalog")
    .option('--out <file>', 'the file to write', 'querygate.yaml')
    .option('--schema <names>', 'the schemas to read; repeat it or use commas (default: public)', addSchemas)
    .option('--force', 'overwrite the file if it exists')
    .action(init);
}

function addSchemas(text: string, earlier: string[] = []): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.every((name) => name === '')) throw new InvalidArgumentError('Give the name of a schema.');
  return [...new Set([...earlier, ...names.filter((name) => name !== '')])];
}

async function init({ out, schema: schemas = ['public'], force = false }: InitFlags): Promise<void> {
  const { writeInitialConfig } = await import('../config/index.js');
  const { summary, skipped } = await writeInitialConfig({ out, schemas, force, env: process.env });
  for (const line of skipped) print(line);
  print(summary);
}
