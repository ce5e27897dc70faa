import type { Table } from '../../catalog/catalog.js';
import { RESERVED_FIELD_NAMES, RESERVED_TYPE_NAMES, numbered, snakeCase, upperFirst } from '../names.js';
import { looksSecret } from '../audit/secrets.js';
import { wordsOf } from '../audit/words.js';
import type { DraftField } from './draft.js';

export function camelCase(words: readonly string[]): string {
  return words.map((word, index) => (index === 0 ? word : upperFirst(word))).join('');
}

export function plural(name: string): string {
  if (/[^aeiou]y$/.test(name)) return `${name.slice(0, -1)}ies`;
  if (/(ss|us|x|z|ch|sh)$/.test(name)) return `${name}es`;
  return /(s|\d|data|people|children|staff|media)$/i.test(name) ? name : `${name}s`;
}

export function isReservedMember(name: string): boolean {
  return RESERVED_FIELD_NAMES.includes(name);
}

export function nameFields(table: Table, tables: ReadonlyMap<number, Table>): DraftField[] {
  const natural = table.columns.map((column) => ({ column, name: camelCase(wordsOf(column.name)) }));
  const taken = new Set(natural.map(({ name }) => name));
  return natural.flatMap(({ column, name }, index): DraftField[] => {
    if (!column.readable) return [];
    const field = { name, column, isSecret: looksSecret(table, column, tables), note: undefined };
    // Of two columns that come to one name, it goes to the one that needs no `column` for it.
    const rivals = natural.filter((other) => other.name === name);
    const winner = rivals.find((other) => other.column.name === snakeCase(name)) ?? rivals[0];
    const isValid = /^[a-z]/.test(name);
    if (isValid && !isReservedMember(name) && winner?.column === column) return [field];

    const invented = name === '' ? `column${index + 1}` : `column${name}`;
    const base = isValid ? `${name}${isReservedMember(name) ? 'Value' : ''}` : invented;
    const renamed = numbered(base, (candidate) => taken.has(candidate));
    taken.add(renamed);
    const note = isValid ? `${name} is taken` : 'a GraphQL name starts with an ASCII letter';
    return [{ ...field, name: renamed, note: `renamed: ${note}` }];
  });
}

/** Only whole words go: `sys` comes off `sys_user` and `SysUser`, but not off `system`. */
function withoutPrefix(name: string, prefixes: readonly string[]): string {
  const words = wordsOf(name);
  const lengths = prefixes
    .map(wordsOf)
    .filter((prefix) => prefix.length < words.length && prefix.every((word, index) => word === words[index]))
    .map(({ length }) => length);
  return words.slice(Math.max(0, ...lengths)).join('_');
}

/** Each type also takes `<Type>Page`. Tables on the search path, then those with shorter names, choose first. */
export function nameTypes(
  tables: readonly Table[],
  prefixes: readonly string[] = [],
  takenNames: readonly string[] = [],
): Map<Table, { name: string; note: string | undefined }> {
  const pascalCase = (name: string): string => upperFirst(camelCase(wordsOf(name)));
  const takers = new Map(RESERVED_TYPE_NAMES.map((name) => [name, 'a built-in type']));
  const isTaken = (name: string): boolean => takers.has(name) || takers.has(`${name}Page`);
  const names = new Map<Table, { name: string; note: string | undefined }>();
  const give = (table: Table, name: string, note?: string): void => {
    names.set(table, { name, note });
    takers.set(name, 'another table').set(`${name}Page`, `the page type of ${name}`);
  };

  for (const name of takenNames) takers.set(name, 'another table').set(`${name}Page`, `the page type of ${name}`);

  const ordered = tables.toSorted((a, b) => Number(b.visible) - Number(a.visible) || a.name.length - b.name.length);
  // A table keeps its prefix where the name without it is taken.
  for (const stripped of [prefixes, []]) {
    for (const table of ordered.filter((candidate) => !names.has(candidate))) {
      const name = pascalCase(withoutPrefix(table.name, stripped));
      if (/^[A-Z]/.test(name) && !isTaken(name)) give(table, name);
    }
  }
  for (const table of ordered.filter((candidate) => !names.has(candidate))) {
    const name = pascalCase(table.name);
    if (/^[A-Z]/.test(name)) {
      const qualified = pascalCase(table.schema) + name;
      const base = !table.visible && /^[A-Z]/.test(qualified) && !isTaken(qualified) ? qualified : `${name}Record`;
      const clash = takers.has(name) ? name : `${name}Page`;
      give(table, numbered(base, isTaken), `Renamed: ${clash} is taken by ${takers.get(clash) ?? ''}.`);
    } else {
      give(table, numbered(`Table${name}`, isTaken), 'Renamed: a GraphQL name starts with an ASCII letter.');
    }
  }
  return names;
}
