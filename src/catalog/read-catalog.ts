import type pg from 'pg';
import { columnOf, familyOf, hasHeirs, spellings } from './catalog.js';
import type { Catalog, Check, Collation, Column, Commands, Constraint, ForeignKey, Index, Table } from './catalog.js';
import { probeView } from './probe-views.js';
import {
  DATABASE,
  EXTENSIONS,
  LANGUAGES,
  TABLES,
  checksIn,
  collationsIn,
  columnsIn,
  commandsIn,
  constraintsIn,
  foreignKeysIn,
  indexesIn,
} from './queries.js';
import { TYPES, typesOf } from './read-types.js';
import type { TypeRow } from './read-types.js';
import { idList, selectEach } from './select.js';
import type { Select } from './select.js';

type Part<T> = T & { tableId: number };
type ColumnRow = Omit<Column, 'type' | 'collation'> & { typeId: number; collationId: number };

/** A table's heirs may hold NULL where it does not. */
function admitHeirsNulls(table: Table, tables: readonly Table[]): void {
  const family = familyOf(table, tables);
  for (const column of table.columns) column.nullable = family.some((each) => columnOf(each, column.name)?.nullable);
}

function noteRemoteParts(table: Table, tables: readonly Table[]): void {
  const family = familyOf(table, tables);
  table.isRemote = family.some(({ isRemote }) => isRemote);
  if (table.isRemote) table.partitionColumns = [...new Set(family.flatMap(({ partitionColumns }) => partitionColumns))];
}

/**
 * Takes two statements, whatever the size of the schema. Run them with `jit` off: the planner overrates them.
 * With `home`, a bare name means a table of that schema, and of no other.
 */
export async function readCatalog(
  select: Select,
  isWanted: (table: Table) => boolean,
  home?: string,
): Promise<Catalog> {
  const outline = await selectEach<{
    database: Pick<Catalog, 'id' | 'name' | 'role' | 'version' | 'searchPath'>;
    extensions: { name: string; schema: string };
    languages: { name: string; qualified: string };
    tables: Omit<Table, 'commands' | 'columns' | 'indexes' | 'foreignKeys' | 'checks' | 'constraints'>;
    types: TypeRow;
  }>(select, { database: DATABASE, extensions: EXTENSIONS, languages: LANGUAGES, tables: TABLES, types: TYPES });
  const tables = outline.tables.map((row): Table => ({
    ...row,
    visible: home === undefined ? row.visible : row.schema === home,
    commands: {
      taken: [],
      intercepted: [],
      replaced: [],
      withoutReturning: [],
      withoutIdentity: [],
      testsWholeUpdates: false,
    },
    columns: [],
    indexes: [],
    foreignKeys: [],
    checks: [],
    constraints: [],
  }));
  const wanted = new Map(
    tables
      .filter(isWanted)
      .flatMap((table) => (hasHeirs(table) ? familyOf(table, tables) : table))
      .map((table) => [table.id, table]),
  );

  const ids = idList(wanted.keys());
  const details = await selectEach<{
    collations: Collation;
    commands: Part<Commands>;
    columns: Part<ColumnRow>;
    indexes: Part<Index>;
    foreignKeys: Part<ForeignKey>;
    checks: Part<Check>;
    constraints: Part<Constraint>;
  }>(select, {
    collations: collationsIn(ids),
    commands: commandsIn(ids),
    columns: columnsIn(ids),
    indexes: indexesIn(ids),
    foreignKeys: foreignKeysIn(ids),
    checks: checksIn(ids),
    constraints: constraintsIn(ids),
  });
  const { typeOf, typeNamed, domainRules } = typesOf(outline.types);
  const collations = new Map(details.collations.map((collation) => [collation.id, collation]));
  for (const { tableId, typeId, collationId, ...column } of details.columns) {
    const domain = domainRules(typeId);
    wanted.get(tableId)?.columns.push({
      ...column,
      type: typeOf(typeId),
      collation: collations.get(collationId),
      modifier: column.modifier < 0 ? domain.modifier : column.modifier,
      default: column.default ?? domain.default,
    });
  }
  for (const { tableId, ...commands } of details.commands) Object.assign(wanted.get(tableId) ?? {}, { commands });
  for (const { tableId, ...index } of details.indexes) wanted.get(tableId)?.indexes.push(index);
  for (const { tableId, ...key } of details.foreignKeys) wanted.get(tableId)?.foreignKeys.push(key);
  for (const { tableId, ...check } of details.checks) wanted.get(tableId)?.checks.push(check);
  for (const { tableId, ...constraint } of details.constraints) wanted.get(tableId)?.constraints.push(constraint);
  for (const table of wanted.values()) if (hasHeirs(table)) admitHeirsNulls(table, tables);
  if (tables.some(({ isRemote }) => isRemote)) for (const table of wanted.values()) noteRemoteParts(table, tables);

  // Where two tables share a spelling, it goes to the one for which it is the plainer.
  const spelt = tables.flatMap((table) => spellings(table).map((spelling, rank) => ({ spelling, rank, table })));
  const bySpelling = new Map(spelt.sort((a, b) => b.rank - a.rank).map(({ spelling, table }) => [spelling, table]));
  const [database = { id: '', name: '', role: '', version: 0, searchPath: [] }] = outline.database;
  return {
    ...database,
    extensions: new Map(outline.extensions.map(({ name, schema }) => [name, schema])),
    languages: new Set(outline.languages.flatMap(({ name, qualified }) => [name, qualified])),
    collations,
    tables,
    find: (spelling) => bySpelling.get(spelling),
    typeOf,
    typeNamed,
  };
}

/** `names` are spellings, such as a statement or a configuration file has. */
export function isNamedIn(names: ReadonlySet<string>): (table: Table) => boolean {
  return (table) => spellings(table).some((spelling) => names.has(spelling));
}

/** For a client that is in a transaction. */
export async function readCatalogOn(
  client: pg.Client,
  isWanted: (table: Table) => boolean,
  home?: string,
): Promise<Catalog> {
  await client.query('set local jit = off');
  const catalog = await readCatalog(selectOn(client), isWanted, home);
  for (const table of catalog.tables)
    if (table.kind === 'view' && table.commands.taken.length > 0) await probeView(client, table);
  return catalog;
}

export function selectOn(client: pg.Client): Select {
  return async (text) => (await client.query<unknown[]>({ text, rowMode: 'array' })).rows[0]?.[0];
}
