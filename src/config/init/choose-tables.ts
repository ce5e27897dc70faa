import { displayName, naturalKey } from '../../catalog/catalog.js';
import type { Catalog, Table } from '../../catalog/catalog.js';
import { alternatives, listed, quoted } from '../../request/suggest.js';
import { holdsCredentials } from '../audit/secrets.js';
import { StartupError } from '../startup-error.js';
import type { DraftField } from './draft.js';

export interface Choice {
  /** Without any: `public`, and those that a pattern names. */
  schemas?: readonly string[];
  tables?: readonly string[];
  exclude?: readonly string[];
}

/** Patterns have `*` and `?`, ignore case, and are tried on `name` and on `schema.name`. */
function matcherOf(pattern: string): (table: Table) => 'name' | 'qualified' | undefined {
  const source = pattern
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  const expression = new RegExp(`^${source}$`, 'isu');
  return ({ schema, name }) => {
    if (pattern.includes('.') && expression.test(`${schema}.${name}`)) return 'qualified';
    return expression.test(name) ? 'name' : undefined;
  };
}

export function chooser(
  { schemas = [], tables = [], exclude = [] }: Choice,
  usual: readonly string[] = ['public'],
): (table: Table) => boolean {
  const [included, excluded] = [tables.map(matcherOf), exclude.map(matcherOf)];
  return (table) => {
    const matches = included.map((matcher) => matcher(table));
    const isInSchema =
      schemas.length > 0
        ? schemas.includes(table.schema)
        : usual.includes(table.schema) || matches.includes('qualified');
    const isIncluded = tables.length === 0 || matches.some(Boolean);
    return isInSchema && isIncluded && table.partitionOf === null && !excluded.some((matcher) => matcher(table));
  };
}

/** Throws on a schema or a `--tables` pattern that finds nothing. Gives a line for each such `--exclude` pattern. */
export function checkChoice(choice: Choice, catalog: Catalog, usual: readonly string[] = ['public']): string[] {
  const { schemas = [], tables = [], exclude = [] } = choice;
  const known = [...new Set(catalog.tables.map(({ schema }) => schema))];
  const lines = (schemas.length > 0 || tables.length > 0 ? schemas : usual)
    .filter((schema) => !known.includes(schema))
    .map((schema) => `The database has no tables in a schema ${quoted(schema)}. ${alternatives(schema, known)}`);
  const names = catalog.tables.filter(chooser({ schemas }, usual)).map(displayName);
  for (const pattern of lines.length > 0 ? [] : tables) {
    if (catalog.tables.some(chooser({ schemas, tables: [pattern] }, usual))) continue;
    lines.push(`No table matches --tables ${quoted(pattern)}. ${alternatives(pattern, names)}`);
  }
  if (lines.length > 0) throw new StartupError(lines.join('\n'));
  return exclude
    .filter((pattern) => !catalog.tables.some(matcherOf(pattern)))
    .map((pattern) => `No table matches --exclude ${quoted(pattern)}.`);
}

/** Why no type can be written for the table. */
export function obstacleTo(table: Table, { role }: Catalog): string | undefined {
  const key = naturalKey(table);
  if (!table.readable) return `the role "${role}" may not read it`;
  if (!table.populated) return 'this materialized view has never been refreshed';
  if (!key) return `this ${table.kind} has no primary key; to serve it, add a type with "key: [COLUMN]"`;
  const isHidden = table.columns.some(({ name, readable }) => key.includes(name) && !readable);
  return isHidden ? `the role "${role}" may not read its key` : undefined;
}

/** Why a type had better not be written. Whoever names a table in full wants it, less its secret columns. */
export function objectionTo(table: Table, fields: readonly DraftField[], { tables = [] }: Choice): string | undefined {
  const isNamed = tables.some((pattern) => !/[*?]/.test(pattern) && matcherOf(pattern)(table));
  if (!isNamed && holdsCredentials(table)) return 'it looks like a table of credentials or sessions';
  return fields.every(({ isSecret }) => isSecret) ? 'all its columns look like secrets' : undefined;
}

/** What is left out of a table that is served. */
export function omissionsOf(table: Table, fields: readonly DraftField[], catalog: Catalog): string[] {
  const name = displayName(table);
  const partitions = catalog.tables.filter(({ partitionOf }) => partitionOf === table.id).map(displayName);
  const unreadable = table.columns.filter(({ readable }) => !readable);
  return [
    ...(partitions.length > 0 ? [`${listed(partitions)}: read through the partitioned table ${name}`] : []),
    ...table.foreignKeys
      .filter(({ hasPeriod }) => hasPeriod)
      .map((key) => `${name}.${key.name}: a PERIOD foreign key can match several rows; add the relation by hand`),
    ...fields.filter(({ isSecret }) => isSecret).map(({ column }) => `${name}.${column.name}: looks like a secret`),
    ...unreadable.map((column) => `${name}.${column.name}: the role "${catalog.role}" may not read it`),
  ];
}
