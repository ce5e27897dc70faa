import { Command } from 'commander';
import { closeDatabases, configOption, loadConfigured } from './options.js';
import type { ConfigFlags } from './options.js';
import { print } from './output.js';

export function schemaCommand(): Command {
  return new Command('schema')
    .description('print the GraphQL schema of a configuration file')
    .addOption(configOption())
    .action(schema);
}

async function schema(flags: ConfigFlags): Promise<void> {
  const [application, { printSchema }] = await Promise.all([loadConfigured(flags), import('graphql')]);
  await closeDatabases(application);
  print(printSchema(application.schema));
}
