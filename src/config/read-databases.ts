import pg from 'pg';
import { quoted } from '../request/suggest.js';
import { databaseUrl, inspect, replicaUrls } from './connect.js';
import type { Environment } from './connect.js';
import type { Config } from './file/config-shape.js';
import type { Problems } from './file/problems.js';
import type { TypeConfig } from './file/type-shape.js';
import { assignDatabases } from './model/assign-databases.js';
import { checkRowSecurity } from './model/check-access.js';
import { checkNames } from './model/check-names.js';
import { Lookup } from './model/lookup.js';
import type { Database } from './model/model.js';
import { resolveActions } from './model/resolve-actions.js';
import { resolveTypes } from './model/resolve-types.js';
import { checkCopy, checkRouting, checkRoutingOptions } from './routing/check-routing.js';
import { StartupError } from './startup-error.js';

const DEFAULT_VARIABLES = { urlEnv: 'DATABASE_URL', replicaUrlsEnv: 'DATABASE_REPLICA_URLS' };

async function readDatabase(
  name: string,
  configs: ReadonlyMap<string, TypeConfig>,
  config: Config,
  env: Environment,
  problems: Problems,
): Promise<Database | undefined> {
  const { urlEnv, replicaUrlsEnv } = new Map(Object.entries(config.databases ?? {})).get(name) ?? DEFAULT_VARIABLES;
  try {
    const url = databaseUrl(env, urlEnv);
    const replicas = replicaUrlsEnv === undefined ? [] : replicaUrls(env, replicaUrlsEnv);
    const resolved = await inspect(url, urlEnv, async (client) => {
      await assumeRole(client, config.auth?.rowLevelSecurity?.role, problems);
      const { types, catalog } = await resolveTypes(client, name, configs, problems, config.routing?.template);
      await resolveActions(client, config, types, new Lookup(catalog, problems));
      return { types, catalog };
    });
    return { name, url, urlEnv, replicaUrls: replicas, ...resolved, isRouted: false, copies: [] };
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    problems.addSentence(error.message);
    return undefined;
  }
}

/** The databases that the file uses and that answered, each with its types. */
export async function readDatabases(config: Config, env: Environment, problems: Problems): Promise<Database[]> {
  checkRoutingOptions(config, problems);
  if (problems.has(['routing'])) throw problems.toError();
  const [home, ...others] = new Set(Object.values(config.routing?.databases ?? {}));
  const databases: Database[] = [];
  for (const [name, configs] of assignDatabases(config, checkNames(config, problems), problems, home)) {
    const database = await readDatabase(name, configs, config, env, problems);
    if (!database) continue;
    databases.push(database);
    database.isRouted = name === home;
    for (const other of database.isRouted && !problems.any ? others : []) {
      const copy = await problems.about(`In the database "${other}": `, async () => {
        const read = await readDatabase(other, configs, config, env, problems);
        checkRowSecurity(config, read?.types ?? [], problems);
        return read;
      });
      if (!copy) continue;
      checkCopy(database, other, copy.types, problems);
      database.copies.push({ name: other, url: copy.url, urlEnv: copy.urlEnv, replicaUrls: copy.replicaUrls });
    }
  }
  checkRouting(config, databases, problems);
  return databases;
}

/** Privileges and policies are then read as they will hold for requests. */
async function assumeRole(client: pg.Client, role: string | undefined, problems: Problems): Promise<void> {
  if (role === undefined) return;
  await client.query('savepoint assume');
  try {
    await client.query(`select set_config('role', $1, true)`, [role]);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    await client.query('rollback to savepoint assume');
    problems.add(
      ['auth', 'rowLevelSecurity', 'role'],
      `Cannot act as ${quoted(role)}: ${error.message}. Create the role and grant it to "${client.user ?? ''}".`,
    );
  }
}
