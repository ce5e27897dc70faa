import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { stringify } from 'yaml';
import { writeInitialConfig } from '../../src/config/index.js';
import { database, file, JWT_SECRET, serve } from '../config/helpers.js';
import type { Scenario, StartEndpoint } from '../support/scenarios.js';

/** Serves a scenario from its configuration file. */
export const fromFile: StartEndpoint = async (sql, scenario) => {
  const created = await database(sql);
  const env = { DATABASE_URL: created.url, JWT_SECRET, ...scenario.env };
  const { url, logs, stop } = await serve(await configText(scenario, env), env);
  return { url, logs, stop, database: created };
};

async function configText({ config, init }: Scenario, env: Record<string, string>) {
  if (!init) return stringify({ version: 1, ...config });
  const { values } = parseArgs({
    args: init,
    options: { schema: { type: 'string', multiple: true }, writes: { type: 'boolean' } },
  });
  const schemas = values.schema?.flatMap((names) => names.split(',')) ?? ['public'];
  await writeInitialConfig({ out: file, schemas, force: true, writes: values.writes, env });
  return readFileSync(file, 'utf8');
}
