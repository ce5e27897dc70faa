import { typePrefixOf } from '../../request/writes.js';
import type { Config } from '../file/config-shape.js';
import { fieldEntries } from '../model/resolve-types.js';
import { RESERVED_TYPE_NAMES, numbered, upperFirst } from '../names.js';
import { lowerName, servedFields } from './draft.js';
import type { DraftType } from './draft.js';
import { draftWhitelist } from './draft-whitelist.js';
import { draftWrites } from './draft-writes.js';

export interface DraftList {
  name: string;
  type: DraftType;
  record: string | undefined;
  whitelist: Record<string, unknown>;
  writes: Record<string, object> | undefined;
}

/** Of the input types that a record brings. They are kept free even with no writes, so that those can be added. */
const INPUT_SUFFIXES = ['Key', 'Create', 'Upsert', 'Update', 'Add', 'Change'];
const MUTATION_SUFFIXES = ['', 'Many', 'Where'];

/** The GraphQL types that a record's inputs could clash with. A field may be an enum, which is named after it. */
function typeNamesOf(types: readonly DraftType[], file: Config | undefined): Set<string> {
  const withFields = (name: string, fields: readonly string[]): string[] => [
    name,
    ...fields.map((field) => name + upperFirst(field)),
  ];
  const enumsOf = (type: DraftType): string[] =>
    type.fields.filter(({ column }) => column.type.labels).map(({ name }) => name);
  return new Set([
    ...RESERVED_TYPE_NAMES,
    ...types.flatMap((type) => withFields(type.name, enumsOf(type))),
    ...Object.entries(file?.types ?? {}).flatMap(([name, type]) =>
      withFields(
        name,
        fieldEntries(type).map(([field]) => field),
      ),
    ),
  ]);
}

/** `file` is the one that is being updated. */
export function draftLists(types: readonly DraftType[], withWrites: boolean, file?: Config): DraftList[] {
  const queries = new Set(['lists', ...Object.keys(file?.lists ?? {})]);
  const typeNames = typeNamesOf(types, file);
  const mutations = new Set<string>();
  const inputsOf = (record: string): string[] => INPUT_SUFFIXES.map((suffix) => typePrefixOf(record) + suffix);
  const mutationsOf = (record: string): string[] => MUTATION_SUFFIXES.map((suffix) => typePrefixOf(record) + suffix);
  const isTaken = (record: string): boolean =>
    queries.has(record) ||
    record in Object.prototype ||
    inputsOf(record).some((name) => typeNames.has(name)) ||
    mutationsOf(record).some((name) => mutations.has(name));
  const take = (record: string): string => {
    queries.add(record);
    for (const name of inputsOf(record)) typeNames.add(name);
    for (const name of mutationsOf(record)) mutations.add(name);
    return record;
  };
  for (const { record } of Object.values(file?.lists ?? {})) if (record !== undefined) take(record);

  const named = types.map((type) => {
    const name = numbered(`${lowerName(type)}Page`, (candidate) => queries.has(candidate));
    queries.add(name);
    return { name, type };
  });
  // A key that is a secret is no field, so nothing can be looked up by it.
  const keyed = types.filter((type) =>
    type.key.every((name) => servedFields(type).some(({ column }) => column.name === name)),
  );
  const records = new Map<DraftType, string>();
  for (const type of keyed) if (!isTaken(lowerName(type))) records.set(type, take(lowerName(type)));
  const takesKeys = (type: DraftType): boolean => records.get(type) === lowerName(type);
  for (const type of keyed)
    if (!records.has(type)) records.set(type, take(numbered(`${lowerName(type)}Record`, isTaken)));

  return named.map(({ name, type }) => {
    const record = records.get(type);
    const writes = withWrites && record !== undefined ? draftWrites(type, takesKeys) : undefined;
    return { name, type, record, whitelist: draftWhitelist(type), writes };
  });
}
