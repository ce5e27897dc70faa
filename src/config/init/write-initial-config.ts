import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { displayName, naturalKey, spellings, sqlName } from '../../catalog/catalog.js';
import type { Catalog, Table } from '../../catalog/catalog.js';
import { readCatalogOn } from '../../catalog/read-catalog.js';
import { alternatives, listed, quoted } from '../../request/suggest.js';
import { databaseUrl, inspect } from '../connect.js';
import type { Environment } from '../connect.js';
import { StartupError } from '../startup-error.js';
import type { DraftType } from './draft.js';
import { addRelations } from './draft-relations.js';
import { nameFields, nameTypes } from './naming.js';
import { render } from './render.js';

const JSON_SCHEMA = fileURLToPath(new URL('../../../config.schema.json', import.meta.url));

export interface InitOptions {
  out: string;
  schemas: readonly string[];
  force?: boolean;
  env: Environment;
}

/** `skipped` has a line for each table or column that was left out, with the reason. */
export async function writeInitialConfig(options: InitOptions): Promise<{ summary: string; skipped: string[] }> {
  const { out, force = false, env } = options;
  const schemas = options.schemas.length > 0 ? options.schemas : ['public'];
  if (!force && existsSync(out)) throw writeFailure(out, 'EEXIST');
  const isWanted = (table: Table): boolean => schemas.includes(table.schema) && table.partitionOf === null;
  const url = databaseUrl(env, 'DATABASE_URL');
  const catalog = await inspect(url, 'DATABASE_URL', (client) => readCatalogOn(client, isWanted));
  checkSchemas(schemas, catalog);

  const tables = catalog.tables.filter(isWanted);
  const usable = tables.filter((table) => obstacleTo(table, catalog) === undefined);
  const skipped = tables.flatMap((table) => omissionsOf(table, catalog)).map((omission) => `Skipped ${omission}`);
  if (usable.length === 0)
    throw new StartupError([`Nothing in ${listed(schemas)} can be served.`, ...skipped].join('\n'));

  const names = nameTypes(usable);
  const types = usable.map((table): DraftType => {
    const { name = '', note } = names.get(table) ?? {};
    return { name, note, table, key: naturalKey(table) ?? [], fields: nameFields(table), relations: [] };
  });
  const spell = (table: Table): string =>
    spellings(table).find((name) => catalog.find(name) === table) ?? sqlName(table);
  addRelations(types, spell);

  const $schema = relative(dirname(resolve(out)), JSON_SCHEMA)
    .replaceAll(sep, '/')
    .replace(/^(?!\.\.\/)/, './');
  const yaml = render(types, $schema, spell);
  const text = /\.json$/i.test(out) ? `${JSON.stringify({ $schema, ...(parse(yaml) as object) }, null, 2)}\n` : yaml;
  await writeFile(out, text, { flag: force ? 'w' : 'wx' }).catch((error: unknown) => {
    throw writeFailure(out, (error as NodeJS.ErrnoException).code);
  });
  return { summary: `Wrote ${out} with ${types.length} ${types.length === 1 ? 'list' : 'lists'}.`, skipped };
}

function checkSchemas(schemas: readonly string[], catalog: Catalog): void {
  const known = [...new Set(catalog.tables.map(({ schema }) => schema))];
  const lines = schemas
    .filter((schema) => !known.includes(schema))
    .map((schema) => `The database has no tables in a schema ${quoted(schema)}. ${alternatives(schema, known)}`);
  if (lines.length > 0) throw new StartupError(lines.join('\n'));
}

function obstacleTo(table: Table, { role }: Catalog): string | undefined {
  const key = naturalKey(table);
  if (!table.readable) return `the role "${role}" may not read it`;
  if (!table.populated) return 'this materialized view has never been refreshed';
  if (!key) return `this ${table.kind} has no primary key; to serve it, add a type with "key: [COLUMN]"`;
  if (table.columns.some(({ name, readable }) => key.includes(name) && !readable)) {
    return `the role "${role}" may not read its key`;
  }
  return nameFields(table).every(({ isSecret }) => isSecret) ? 'all its columns look like secrets' : undefined;
}

function omissionsOf(table: Table, catalog: Catalog): string[] {
  const name = displayName(table);
  const obstacle = obstacleTo(table, catalog);
  if (obstacle !== undefined) return [`${name}: ${obstacle}`];
  const partitions = catalog.tables.filter(({ partitionOf }) => partitionOf === table.id).map(displayName);
  const secrets = nameFields(table).filter(({ isSecret }) => isSecret);
  const unreadable = table.columns.filter(({ readable }) => !readable);
  return [
    ...(partitions.length > 0 ? [`${listed(partitions)}: read through the partitioned table ${name}`] : []),
    ...table.foreignKeys
      .filter(({ hasPeriod }) => hasPeriod)
      .map((key) => `${name}.${key.name}: a PERIOD foreign key can match several rows; add the relation by hand`),
    ...secrets.map(({ column }) => `${name}.${column.name}: looks like a secret`),
    ...unreadable.map((column) => `${name}.${column.name}: the role "${catalog.role}" may not read it`),
  ];
}

function writeFailure(out: string, code = 'unknown cause'): StartupError {
  if (code === 'EEXIST')
    return new StartupError(`${out} exists already. Pass --force to replace it, or another --out.`);
  const causes: Record<string, string> = { ENOENT: 'its folder does not exist', EISDIR: 'it is a folder' };
  return new StartupError(`Cannot write ${out}: ${causes[code] ?? code}.`);
}
