import { displayName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { Problems } from '../file/problems.js';
import { DEFAULT_DATABASE } from '../model/assign-databases.js';
import { tablesOf } from '../model/check-access.js';
import type { Database, TypeModel } from '../model/model.js';
import { operandsOf } from '../model/resolve-rules.js';
import { tablesRead } from '../model/tables-read.js';
import { fitsPattern, isRouted } from './schemas.js';

const AT = ['routing'];

export function routedTablesOf(types: readonly TypeModel[], routing: Config['routing']): Table[] {
  return types
    .flatMap((type) => [...tablesOf(type), type.audit ?? []].flat())
    .filter((table) => isRouted(table, routing));
}

/** What can be told without a database. */
export function checkRoutingOptions(
  { routing, auth, prepare, types, lists, databases = {} }: Config,
  problems: Problems,
): void {
  if (!routing || problems.has(AT)) return;
  const { schema, template, databases: targets } = routing;
  if (!auth && !problems.has(['auth']))
    problems.add(AT, '"routing" needs to know the caller, but there is no "auth". Add "auth".');
  if (targets ? (schema ?? template) !== undefined : schema === undefined || template === undefined)
    problems.add(AT, '"routing" needs either "schema" and "template", or "databases".');
  if (schema !== undefined && prepare === true)
    problems.add(
      ['prepare'],
      "With a schema for each tenant no statement is prepared, since each tenant's would be kept. Remove this.",
    );
  if (targets && Object.keys(targets).length === 0)
    problems.add([...AT, 'databases'], 'Name a database for each value of the claim.');
  for (const [section, entries] of Object.entries({ types, lists })) {
    for (const [name, { database }] of Object.entries<{ database?: string | undefined }>(entries)) {
      if (database === undefined || !Object.values(targets ?? {}).includes(database)) continue;
      problems.add(
        [section, name, 'database'],
        `${quoted(database)} is a tenant's. Remove this to route by the claim, or declare that database again under another name to share it.`,
      );
    }
  }
  const known = [DEFAULT_DATABASE, ...Object.keys(databases)];
  for (const [tenant, name] of Object.entries(targets ?? {})) {
    if (known.includes(name) || problems.has(['databases', name])) continue;
    problems.add(
      [...AT, 'databases', tenant],
      `There is no database ${quoted(name)} in "databases". ${alternatives(name, known)}`,
    );
  }
}

function checkFormulas({ name, fields }: TypeModel, template: string, isOnPath: boolean, problems: Problems): void {
  for (const { name: field, config } of fields) {
    const formula = config.formula ?? '';
    const names = Array.from(
      formula.matchAll(/(?:"((?:[^"]|"")+)"|([\p{L}\p{N}_$]+))\s*\./gu),
      ([, spelt, bare = '']) => (spelt === undefined ? bare.toLowerCase() : spelt.replaceAll('""', '"')),
    );
    const at = ['types', name, 'fields', field, 'formula'];
    if (names.includes(template))
      problems.add(at, `Every tenant would read ${quoted(template)}. Write $schema in its place.`);
    else if (isOnPath && /[\w"]\s*\(|\b(?:from|table)\b/i.test(formula))
      problems.add(
        at,
        `${quoted(template)} is on the search path, so this might read it for every tenant. Take it off the path.`,
      );
  }
}

/** Such a table would make its schema a tenant's: a claim could name it, and `encrypt` would rewrite it. */
function checkNamesakes(
  types: readonly TypeModel[],
  routing: NonNullable<Config['routing']>,
  problems: Problems,
): void {
  const names = new Set(routedTablesOf(types, routing).map(({ name }) => name));
  for (const type of types) {
    const table = [...tablesOf(type), type.audit ?? []]
      .flat()
      .find((each) => !isRouted(each, routing) && names.has(each.name) && fitsPattern(routing, each.schema));
    if (table)
      problems.add(
        ['types', type.name],
        `${quoted(displayName(table))} would be both shared and a tenant's, since its schema fits "routing". Move or rename it.`,
      );
  }
}

export function checkRouting(config: Config, databases: readonly Database[], problems: Problems): void {
  const { routing } = config;
  if (!routing || problems.has(AT)) return;
  const { template } = routing;
  const routed = new Set<TypeModel>();
  for (const { types, isRouted: isWhole, catalog } of databases) {
    checkNamesakes(types, routing, problems);
    for (const type of types) {
      const usesSchema = type.fields.some(({ config: { formula = '' } }) => formula.includes('$schema'));
      const hasOwn = routedTablesOf([type], routing).length > 0;
      if (isWhole || hasOwn) routed.add(type);
      if (template === undefined) continue;
      checkFormulas(type, template, catalog.searchPath.includes(template), problems);
      const isShared = !isRouted(type.table, routing);
      const owned = [type.audit, ...type.fields.map(({ dictionary }) => dictionary?.table)].find(
        (table) => table && isRouted(table, routing),
      );
      for (const { list, name, call } of isShared ? type.actions : []) {
        if (call?.schema !== template) continue;
        problems.add(
          ['lists', list, 'writes', 'actions', name, 'call'],
          `All tenants share the table of ${type.name}, so it cannot call ${quoted(call.name)}, which is a tenant's.`,
        );
      }
      if (isShared && (owned ?? usesSchema)) {
        const what = owned ? `the table ${quoted(displayName(owned))}` : '$schema';
        problems.add(
          ['types', type.name],
          `All tenants share this type's table, so it cannot use ${what}, which is a tenant's.`,
        );
      }
    }
  }
  if (routed.size === 0 && !problems.any) {
    const remedy =
      template === undefined
        ? 'Every type names a "database" of its own'
        : `No table of this file is in ${quoted(template)}`;
    problems.add(AT, `${remedy}, so nothing would be routed.`);
  }
  for (const [name, list] of Object.entries(config.lists)) {
    const database = databases.find(({ types }) => types.some((type) => type.name === list.type));
    const root = list.public && database?.types.find((type) => type.name === list.type);
    const [reached] =
      (root ? [...tablesRead(root, list, database?.types ?? [])] : []).find(
        ([, tables]) => database?.isRouted === true || tables.some((table) => isRouted(table, routing)),
      ) ?? [];
    if (reached)
      problems.add(
        ['lists', name, 'public'],
        `This list cannot be public: it reaches ${reached.name}, which is routed by a claim. Remove "public".`,
      );
  }
}

function outlineOf(type: TypeModel): Map<string, string> {
  const { table, key, fields, actions } = type;
  const columns = operandsOf(type).flatMap(({ column }): [string, string][] =>
    column
      ? [[`the column ${column.name}`, JSON.stringify([column.type.name, column.type.labels, column.collation?.sql])]]
      : [],
  );
  const calls = actions.flatMap(({ call }): [string, string][] =>
    call ? [[`the function ${call.name}`, call.schema]] : [],
  );
  const parts = fields.map(({ name, columnType, column }): [string, string] => [
    `the field ${name}`,
    JSON.stringify([columnType.name, columnType.labels, column?.nullable, column?.collation?.sql]),
  ]);
  return new Map([
    ['its table', `${table.schema} ${table.kind}`],
    ['its key', key.map(({ name }) => name).join()],
    ...parts,
    ...columns,
    ...calls,
  ]);
}

/** One schema and one set of statements serve all the routed databases, so their tables must be alike. */
export function checkCopy(first: Database, name: string, types: readonly TypeModel[], problems: Problems): void {
  for (const type of first.types) {
    const copy = types.find((each) => each.name === type.name);
    const outline = copy && outlineOf(copy);
    const [part] = [...outlineOf(type)].find(([key, text]) => outline?.has(key) && outline.get(key) !== text) ?? [];
    if (part !== undefined)
      problems.add(
        ['types', type.name],
        `In the database "${name}", ${part} is not as in "${first.name}". Migrate both alike.`,
      );
  }
}
