import type { Table } from '../../catalog/catalog.js';
import { defaultColumnName } from '../model/resolve-field.js';
import { enumNames, hasUnsteadyEnumNames } from '../names.js';
import type { DraftField, DraftFill, DraftRelation, DraftRule, DraftType } from './draft.js';
import type { DraftList } from './draft-lists.js';
import { entry, fits, flow, indented, packed } from './yaml-text.js';

/** With more, a line for each field is too high a price for masks that can be uncommented where they stand. */
const MOST_FIELD_LINES = 30;

export function render(types: readonly DraftType[], lists: readonly DraftList[], schemaPath: string): string {
  const lines = [
    `# yaml-language-server: $schema=${schemaPath}`,
    '# This file is a whitelist: clients can read, filter and order by what it names, and nothing else.',
    '# Until you add "auth", anyone who can reach the server can read it all. Remove what they should not see.',
    'version: 1',
    'timeZone: UTC # for times without an offset, and for "timestamp" columns',
    '# auth: { jwt: { secretEnv: JWT_SECRET } }',
    '',
    'types:',
    ...indented(types.flatMap(typeLines)),
    '',
    '# "all" is every operator that fits the type. "querygate advise" prints the indexes that these lists lack.',
    'lists:',
    ...indented(lists.flatMap(listLines)),
  ];
  return `${lines.join('\n')}\n`;
}

export function typeLines(type: DraftType): string[] {
  const { name, table, spelling, key, note, softDelete, scope, version, fills = [] } = type;
  const body = [
    `table: ${flow(spelling)}`,
    ...(table.indexes.some(({ primary }) => primary) ? [] : [`key: ${flow(key)}`]),
    ...ruleLines('softDelete', softDelete),
    ...ruleLines('scope', scope),
    ...(version === undefined ? [] : [`version: ${flow(version)}`]),
    ...fillLines(fills),
    ...fieldLines(type),
    ...relationLines(type.relations),
  ];
  return [...(note === undefined ? [] : [`# ${note}`]), `${flow(name)}:`, ...indented(body)];
}

function ruleLines(key: string, rule: DraftRule | undefined): string[] {
  if (!rule) return [];
  return rule.doubt === undefined ? entry(key, rule.value, 2) : [`# ${flow(key)}: ${flow(rule.value)} # ${rule.doubt}`];
}

function fillLines(fills: readonly DraftFill[]): string[] {
  if (fills.some(({ doubt }) => doubt))
    return ['fill:', ...indented(fills.flatMap((fill) => ruleLines(fill.column.name, fill)))];
  return fills.length > 0
    ? entry('fill', Object.fromEntries(fills.map(({ column, value }) => [column.name, value])), 2)
    : [];
}

export function optionsOf({ name, column }: DraftField, table: Table): object | undefined {
  const { labels } = column.type;
  const options = {
    ...(defaultColumnName(table, name) !== column.name && { column: column.name }),
    ...(labels && hasUnsteadyEnumNames(labels) && { enum: enumNames(labels) }),
  };
  return Object.keys(options).length > 0 ? options : undefined;
}

/** A field as a line of a mapping. Taking out the first "# " serves a secret, or applies a mask. */
export function fieldLine(field: DraftField, table: Table): string {
  const options = optionsOf(field, table);
  const line = `${flow(field.name)}:${options ? ` ${flow(options)}` : ''}`;
  if (field.isSecret) return `# ${line} # looks like a secret`;
  if (field.mask && !options) return `${line} # ${flow({ mask: field.mask })}`;
  const remarks = [field.note, field.mask && `personal: add mask: ${field.mask}`].filter(Boolean);
  return remarks.length > 0 ? `${line} # ${remarks.join('; ')}` : line;
}

function fieldLines({ fields, table }: DraftType): string[] {
  const served = fields.filter(({ isSecret }) => !isSecret);
  const hasRemarks = served.some((field) => field.mask ?? field.note ?? optionsOf(field, table));
  if (hasRemarks && served.length <= MOST_FIELD_LINES) {
    return ['fields:', ...indented(fields.map((field) => fieldLine(field, table)))];
  }
  const withOptions = served.map((field) => [field.name, optionsOf(field, table)] as const);
  const isMapping = served.some(({ mask }) => mask) || withOptions.some(([, options]) => options);
  const remark = (start: string, items: readonly string[]): string[] =>
    items.length > 0 ? packed(`# ${start}: `, items, '', 2, '#   ') : [];
  const secrets = fields.filter(({ isSecret }) => isSecret).map(({ name }) => name);
  const masks = served.flatMap(({ name, mask }) => (mask ? `${name}: ${flow({ mask })}` : []));
  return [
    ...entry('fields', isMapping ? Object.fromEntries(withOptions) : served.map(({ name }) => name), 2),
    ...remark('Left out, as each looks like a secret', secrets),
    ...remark('To mask personal data, write in "fields"', masks),
  ];
}

export function relationLine({ name, options, isGuess }: DraftRelation): string {
  const line = `${flow(name)}: ${flow(options)}`;
  return isGuess ? `# ${line} # guessed from the name` : line;
}

function relationLines(relations: readonly DraftRelation[]): string[] {
  const [only, second] = relations;
  if (!only) return [];
  const short = `relations: { ${relationLine(only)} }`;
  return !second && !only.isGuess && fits(short, 2)
    ? [short]
    : ['relations:', ...indented(relations.map(relationLine))];
}

export function listLines({ name, type, record, whitelist, writes }: DraftList): string[] {
  const options = { type: type.name, ...(record !== undefined && { record }), ...whitelist };
  const short = `${name}: ${flow(options)}`;
  if (!writes && fits(short, 1)) return [short];
  const entries = (parts: object, depth: number): string[] =>
    Object.entries(parts).flatMap(([key, value]) => entry(key, value, depth));
  return [
    `${name}:`,
    ...indented([...entries(options, 2), ...(writes ? ['writes:', ...indented(entries(writes, 3))] : [])]),
  ];
}
