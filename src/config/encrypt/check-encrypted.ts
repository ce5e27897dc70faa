import type { Column } from '../../catalog/catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import { quoted } from '../../request/suggest.js';
import { SHORTEST_KEY } from '../../values/cipher.js';
import type { CipherOptions } from '../../values/cipher.js';
import type { Environment } from '../connect.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldConfig } from '../file/type-shape.js';
import type { FieldModel, TypeModel } from '../model/model.js';
import { operandsOf } from '../model/resolve-rules.js';

function keysOf(
  { keyEnv, previousKeysEnv, lookup }: NonNullable<FieldConfig['encrypt']>,
  env: Environment,
  problems: Problems,
): CipherOptions | undefined {
  const key = env[keyEnv]?.trim() ?? '';
  const listed = previousKeysEnv === undefined ? '' : (env[previousKeysEnv] ?? '');
  const previousKeys = listed.split(/[,\n]/).flatMap((each) => each.trim() || []);
  const isKey = (text: string): boolean => text.length >= SHORTEST_KEY && !/[,\n]/.test(text);
  const kind = `${SHORTEST_KEY} or more random characters and no comma, such as "openssl rand -base64 32" prints`;
  if (!isKey(key))
    problems.addSentence(`Set the environment variable ${keyEnv}, which "keyEnv" names, to a key of ${kind}.`);
  else if (!previousKeys.every(isKey))
    problems.addSentence(`${previousKeysEnv ?? ''} must hold keys with commas between them, each of ${kind}.`);
  else return { key, previousKeys, lookup };
  return undefined;
}

/** The columns that PostgreSQL has to compare or to fill for a type, each with what needs it. */
function comparedColumns(type: TypeModel): [Column | undefined, string][] {
  const { table, key, scopes, relations, config } = type;
  const named = (name: string | undefined): Column | undefined => table.columns.find((column) => column.name === name);
  const joins = relations.flatMap(({ link }) => (link.kind === 'through' ? [link.from, link.to] : [link.join]));
  const uses: Record<string, readonly (Column | undefined)[]> = {
    'a key': key,
    'a scope': scopes.map(({ column }) => column),
    'a relation': joins.flatMap(({ columns, references }) => [...columns, ...references]),
    '"softDelete"': [named(config.softDelete?.column)],
    '"fill"': Object.keys(config.fill ?? {}).map(named),
    'a rule or an action of a type that has no field for it': operandsOf(type).map(({ column }) => column),
  };
  return Object.entries(uses).flatMap(([use, columns]) =>
    columns.map((column): [Column | undefined, string] => [column, use]),
  );
}

function obstacleTo({ column, config }: FieldModel, types: readonly TypeModel[]): string | undefined {
  if (!column) return 'Only a column can be encrypted, not a computed field.';
  if (columnTypeOf(column.type.name).name !== 'text' || column.type.name === 'name' || config.enum)
    return `Only text and varchar with no "enum" can be encrypted, and ${quoted(column.name)} is ${config.enum ? 'an enum' : column.type.name}.`;
  if (column.default !== null && !/^NULL\b/.test(column.default))
    return `The default of ${quoted(column.name)} would be stored unencrypted. Drop it.`;
  const use = types.flatMap(comparedColumns).find(([compared]) => compared === column)?.[1];
  if (use !== undefined) return `${quoted(column.name)} is used by ${use}, so it cannot be encrypted.`;
  const settings = ({ encrypt }: FieldConfig): string =>
    JSON.stringify([encrypt?.keyEnv, encrypt?.previousKeysEnv, encrypt?.lookup ?? false]);
  const [other] = types.flatMap(({ name, fields }) =>
    fields
      .filter((field) => field.column === column && settings(field.config) !== settings(config))
      .map((field) => `${name}.${field.name}`),
  );
  return other && `${other} has the same column, so it needs the same "encrypt".`;
}

/** Gives each encrypted field its keys. */
export function resolveEncrypted(types: readonly TypeModel[], env: Environment, problems: Problems): void {
  for (const { name, fields } of types) {
    for (const field of fields) {
      const { encrypt } = field.config;
      if (!encrypt) continue;
      const at: At = ['types', name, 'fields', field.name, 'encrypt'];
      const obstacle = obstacleTo(field, types);
      if (obstacle !== undefined) problems.add(at, obstacle);
      else if (!problems.has(at)) field.keys = keysOf(encrypt, env, problems);
    }
  }
}
