import pg from 'pg';
import { sqlName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { alternatives, quoted } from '../../request/suggest.js';
import { PartitionedShardError } from '../../sql/build/shard-places.js';
import { createCipher } from '../../values/cipher.js';
import { connected } from '../connect.js';
import type { Environment } from '../connect.js';
import type { Config } from '../file/config-shape.js';
import { readConfig } from '../file/read-config.js';
import { readDatabases } from '../read-databases.js';
import { isRouted, tenantSchemas } from '../routing/schemas.js';
import { StartupError } from '../startup-error.js';
import { resolveEncrypted } from './check-encrypted.js';
import { encryptColumn } from './encrypt-column.js';
import type { ColumnOutcome } from './encrypt-column.js';

export interface EncryptOptions {
  file: string;
  env: Environment;
  /** Such as `Claim.idCard`. With none, every encrypted field. */
  fields: readonly string[];
  batchSize: number;
  isDryRun: boolean;
  onProgress: (subject: string, done: number, total: number) => void;
  onOutcome: (subject: string, outcome: ColumnOutcome) => void;
}

/** Each copy of a table, as SQL, with the schema of its tenant. */
async function copiesOf(client: pg.Client, table: Table, { routing }: Config): Promise<[string, string?][]> {
  if (routing?.schema === undefined || !isRouted(table, routing)) return [[sqlName(table)]];
  const schemas = await tenantSchemas(client, routing, table);
  return schemas.map((schema) => [`${quoteName(schema)}.${quoteName(table.name)}`, schema]);
}

/** Encrypts or re-encrypts columns, in every tenant's schema or database. */
export async function encryptFields(options: EncryptOptions): Promise<void> {
  const { file, env, fields: wanted, batchSize, isDryRun } = options;
  const { config, problems } = await readConfig(file);
  const databases = await readDatabases(config, env, problems);
  resolveEncrypted(
    databases.flatMap(({ types }) => types),
    env,
    problems,
  );
  if (problems.any) throw problems.toError();

  const all = databases.flatMap((database) =>
    database.types.flatMap(({ name, table, key, fields }) =>
      fields.flatMap(({ name: field, column, keys }) =>
        column && keys
          ? [{ name: `${name}.${field}`, servers: [database, ...database.copies], table, key, column, keys }]
          : [],
      ),
    ),
  );
  const names = all.map(({ name }) => name);
  const unknown = wanted.find((name) => !names.includes(name));
  if (all.length === 0) throw new StartupError(`No field in ${file} has "encrypt". Add it to a field first.`);
  if (unknown !== undefined)
    throw new StartupError(`${quoted(unknown)} is no encrypted field. ${alternatives(unknown, names)}`);

  const chosen = all.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
  for (const { name, servers, table, key, column, keys } of chosen) {
    if (chosen.find((each) => each.column === column)?.name !== name) continue;
    for (const server of servers) {
      await connected(server.url, server.urlEnv, async (client) => {
        for (const [sql, schema] of await copiesOf(client, table, config)) {
          const place = [servers.length > 1 ? server.name : [], schema ?? []].flat().join('.');
          const subject = place ? `${name} in ${place}` : name;
          const onProgress = (done: number, total: number): void => options.onProgress(subject, done, total);
          const job = {
            client,
            table: sql,
            isRemote: table.isRemote,
            key,
            column,
            cipher: createCipher(keys),
            batchSize,
            isDryRun,
            onProgress,
          };
          const outcome = await encryptColumn(job).catch((error: unknown) => {
            if (error instanceof PartitionedShardError)
              throw new StartupError(`${subject}: ${error.message}. That batch was not stored.`);
            if (!(error instanceof pg.DatabaseError)) throw error;
            throw new StartupError(`${subject}: ${error.message}. What was done is kept: run it again to go on.`);
          });
          options.onOutcome(subject, outcome);
        }
      });
    }
  }
}
