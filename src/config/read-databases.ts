import pg from 'pg';
import type { Catalog } from '../catalog/catalog.js';
import { quoted } from '../request/suggest.js';
import { databaseUrl, inspect, replicaUrls } from './connect.js';
import type { Environment } from './connect.js';
import type { Config } from './file/config-shape.js';
import type { Problems } from './file/problems.js';
import { assignDatabases } from './model/assign-databases.js';
import { checkNames } from './model/check-names.js';
import type { TypeModel } from './model/model.js';
import { resolveTypes } from './model/resolve-types.js';
import { StartupError } from './startup-error.js';

export interface Database {
  name: string;
  url: string;
  replicaUrls: string[];
  types: TypeModel[];
  catalog: Catalog;
}

const DEFAULT_VARIABLES = { urlEnv: 'DATABASE_URL', replicaUrlsEnv: 'DATABASE_REPLICA_URLS' };

/** The databases that the file uses and that answered, each with its types. */
export async function readDatabases(config: Config, env: Environment, problems: Problems): Promise<Database[]> {
  const declared = new Map(Object.entries(config.databases ?? {}));
  const databases: Database[] = [];
  for (const [name, configs] of assignDatabases(config, checkNames(config, problems), problems)) {
    const { urlEnv, replicaUrlsEnv } = declared.get(name) ?? DEFAULT_VARIABLES;
    try {
      const url = databaseUrl(env, urlEnv);
      const replicas = replicaUrlsEnv === undefined ? [] : replicaUrls(env, replicaUrlsEnv);
      const resolved = await inspect(url, urlEnv, async (client) => {
        await assumeRole(client, config.auth?.rowLevelSecurity?.role, problems);
        return resolveTypes(client, name, configs, problems);
      });
      databases.push({ name, url, replicaUrls: replicas, ...resolved });
    } catch (error) {
      if (!(error instanceof StartupError)) throw error;
      problems.addSentence(error.message);
    }
  }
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
