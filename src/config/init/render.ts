import { sortedColumns } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { defaultColumnName } from '../model/resolve-field.js';
import { canSort } from '../model/resolve-types.js';
import { enumNames, hasUnsteadyEnumNames } from '../names.js';
import type { DraftField, DraftType } from './draft.js';
import { lowerName } from './draft-relations.js';

const WIDTH = 120;

export function render(types: readonly DraftType[], schemaPath: string, spell: (table: Table) => string): string {
  const lines = [
    `# yaml-language-server: $schema=${schemaPath}`,
    '# This file is a whitelist: clients can read, filter and order by what it names, and nothing else.',
    '# Until you add "auth", anyone who can reach the server can read it all. Remove what they should not see.',
    'version: 1',
    'timeZone: UTC # for times without an offset, and for "timestamp" columns',
    '',
    'types:',
    ...types.flatMap((type) => typeLines(type, spell)),
    '',
    '# "all" is every operator that fits the type. Orders are offered where an index serves them.',
    'lists:',
    ...types.flatMap(listLines),
  ];
  return `${lines.join('\n')}\n`;
}

function typeLines(
  { name, table, key, note, fields, relations }: DraftType,
  spell: (table: Table) => string,
): string[] {
  const hasOptions = (field: DraftField): boolean => Object.keys(optionsOf(field, table)).length > 0;
  const fieldLine = (field: DraftField): string => {
    const entry = `${flow(field.name)}:${hasOptions(field) ? ` ${flow(optionsOf(field, table))}` : ''}`;
    if (field.isSecret) return `      # ${entry} # looks like a secret`;
    return `      ${entry}${field.note === undefined ? '' : ` # ${field.note}`}`;
  };
  const short = `    fields: ${flow(fields.map((field) => field.name))}`;
  const isShort =
    short.length <= WIDTH && !fields.some((field) => field.isSecret || field.note !== undefined || hasOptions(field));
  return [
    ...(note === undefined ? [] : [`  # ${note}`]),
    `  ${flow(name)}:`,
    `    table: ${flow(spell(table))}`,
    ...(table.indexes.some(({ primary }) => primary) ? [] : [`    key: ${flow(key)}`]),
    ...(isShort ? [short] : ['    fields:', ...fields.map(fieldLine)]),
    ...(relations.length > 0 ? ['    relations:'] : []),
    ...relations.map((relation) => `      ${flow(relation.name)}: ${flow(relation.options)}`),
  ];
}

function optionsOf({ name, column }: DraftField, table: Table): object {
  const { labels } = column.type;
  return {
    ...(defaultColumnName(table, name) !== column.name && { column: column.name }),
    ...(labels && hasUnsteadyEnumNames(labels) && { enum: enumNames(labels) }),
  };
}

function listLines(type: DraftType): string[] {
  const fields = type.fields.filter(({ isSecret }) => !isSecret);
  const leading = sortedColumns(type.table);
  const orders = fields.filter(({ column }) => leading.includes(column.name) && canSort(column));
  const short = `    filters: ${flow(Object.fromEntries(fields.map(({ name }) => [name, 'all'])))}`;
  return [
    `  ${lowerName(type)}Page:`,
    `    type: ${flow(type.name)}`,
    ...(short.length <= WIDTH ? [short] : ['    filters:', ...fields.map(({ name }) => `      ${flow(name)}: all`)]),
    ...(orders.length > 0 ? [`    orders: ${flow(orders.map(({ name }) => name))}`] : []),
  ];
}

/** A value as YAML on one line, so that it can also stand in a comment. */
function flow(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  if (typeof value === 'object' && value !== null) {
    const entries = Object.entries(value).map(([key, item]) => `${flow(key)}: ${flow(item)}`);
    return `{ ${entries.join(', ')} }`;
  }
  const isPlain = typeof value === 'string' && /^(?!(true|false|null)$)[\p{L}_][\p{L}\d_.]*$/iu.test(value);
  if (isPlain) return value;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\x7f-\xa0\u2028\u2029\ufeff]/g, escape);
}
