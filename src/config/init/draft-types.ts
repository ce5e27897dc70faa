import { displayName, familyOf, naturalKey, spellings, sqlName } from '../../catalog/catalog.js';
import type { Catalog, Table } from '../../catalog/catalog.js';
import { readCatalogOn, selectOn } from '../../catalog/read-catalog.js';
import { readSizes } from '../../catalog/read-sizes.js';
import { databaseUrl, inspect } from '../connect.js';
import type { Environment } from '../connect.js';
import { checkChoice, chooser, objectionTo, obstacleTo, omissionsOf } from './choose-tables.js';
import type { Choice } from './choose-tables.js';
import type { DraftType } from './draft.js';
import { addRelations } from './draft-relations.js';
import { addMasks, addScopes, softDeleteOf } from './draft-rules.js';
import { addGuesses, addKeylessLinks } from './more-relations.js';
import { nameFields, nameTypes } from './naming.js';

export interface DraftOptions extends Choice {
  /** Taken off the start of table names, for the names of types, lists and relations. */
  stripPrefixes?: readonly string[];
  writes?: boolean;
  env: Environment;
}

export interface Survey {
  catalog: Catalog;
  rowsOf: (table: Table) => number;
}

/** What a file that is being updated has settled. */
export interface Settled {
  schemas: readonly string[];
  typeNames: ReadonlyMap<Table, string>;
  takenNames: readonly string[];
  /** The claim of each column that a scope names. */
  claims: ReadonlyMap<string, string>;
  /** Gives the members of a type that is in the file the names that they have there. */
  adopt(type: DraftType): void;
}

export interface Draft {
  types: DraftType[];
  /** A line for each table or column that was left out, with the reason. */
  skipped: string[];
}

/** Reads every table, chosen or not: a foreign key may point at a secret anywhere. */
export function surveyDatabase(env: Environment, variable = 'DATABASE_URL', template?: string): Promise<Survey> {
  return inspect(databaseUrl(env, variable), variable, async (client) => {
    await client.query(`set local lock_timeout = '10s'`);
    const catalog = await readCatalogOn(client, ({ partitionOf }) => partitionOf === null, template);
    const sizes = await readSizes(selectOn(client), catalog.tables);
    const rows = new Map(sizes.tables.map((size) => [size.id, size.rows]));
    const rowsOf = (table: Table): number =>
      familyOf(table, catalog.tables).reduce((sum, { id }) => sum + (rows.get(id) ?? 0), 0);
    return { catalog, rowsOf };
  });
}

export function draftTypes({ catalog, rowsOf }: Survey, options: DraftOptions, settled?: Settled): Draft {
  const unmatched = checkChoice(options, catalog, settled?.schemas);
  const isChosen = chooser(options, settled?.schemas);
  const isInFile = (table: Table): boolean => settled?.typeNames.has(table) ?? false;
  const tables = catalog.tables.filter((table) => isChosen(table) || isInFile(table));
  const byId = new Map(catalog.tables.map((table) => [table.id, table]));
  const spell = (table: Table): string =>
    spellings(table).find((name) => catalog.find(name) === table) ?? sqlName(table);

  // Tables of credentials take part in the naming, so that no name hangs on what counts as one.
  const usable = tables.filter((table) => isInFile(table) || obstacleTo(table, catalog) === undefined);
  const unnamed = usable.filter((table) => !isInFile(table));
  const names = nameTypes(unnamed, options.stripPrefixes, settled?.takenNames);
  const named = usable.map((table): DraftType => ({
    name: settled?.typeNames.get(table) ?? names.get(table)?.name ?? '',
    note: names.get(table)?.note,
    table,
    spelling: spell(table),
    key: naturalKey(table) ?? [],
    rows: rowsOf(table),
    fields: nameFields(table, byId),
    relations: [],
    softDelete: softDeleteOf(table),
    isInFile: isInFile(table),
  }));
  addRelations(named);

  const objections = new Map(
    named.map(({ table, fields }) => [table, isInFile(table) ? undefined : objectionTo(table, fields, options)]),
  );
  const isServed = (table: Table | undefined): boolean => !table || objections.get(table) === undefined;
  const types = named.filter(({ table }) => isServed(table));
  for (const type of types) {
    type.relations = type.relations.filter(({ target, through }) => isServed(target.table) && isServed(through));
  }
  const links = tables.filter((table) => table.readable && table.kind === 'table' && isServed(table));
  addKeylessLinks(types, links, spell);
  addGuesses(types, links, spell);
  for (const type of types) if (type.isInFile) settled?.adopt(type);
  addScopes(types, settled?.claims);
  types.forEach(addMasks);

  const fieldsOf = new Map(types.map(({ table, fields }) => [table, fields]));
  const skipped = tables
    .filter((table) => !isInFile(table))
    .flatMap((table) => {
      const reason = obstacleTo(table, catalog) ?? objections.get(table);
      if (reason !== undefined) return `${displayName(table)}: ${reason}`;
      return omissionsOf(table, fieldsOf.get(table) ?? [], catalog);
    });
  return { types, skipped: [...unmatched, ...skipped.map((omission) => `Skipped ${omission}`)] };
}
