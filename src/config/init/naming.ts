import type { Table } from '../../catalog/catalog.js';
import { RESERVED_FIELD_NAMES, RESERVED_TYPE_NAMES, numbered, snakeCase, upperFirst } from '../names.js';
import { wordsOf } from '../audit/words.js';
import type { DraftField } from './draft.js';

const SECRET_PARTS = /passw|passphrase|passcode|secret(?!ar)|token|hash(?!tag)|credential|(api|private|access)_?key/;
const SECRET_WORDS = /(^|_)(pass|pwd|pw|pin|salt|digest|otp|totp|ssn|cvv|cvc|jwt|(recovery|backup)_codes?)\d*($|_)/;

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

function looksSecret(name: string): boolean {
  const spelt = wordsOf(name).join('_');
  return SECRET_PARTS.test(spelt) || SECRET_WORDS.test(spelt);
}

/** A foreign key holds the very values of the column that it points at. */
function holdsSecret({ foreignKeys }: Table, name: string): boolean {
  const targets = foreignKeys.flatMap(({ columns, references }) => references[columns.indexOf(name)] ?? []);
  return [name, ...targets].some(looksSecret);
}

export function nameFields(table: Table): DraftField[] {
  const natural = table.columns.map((column) => ({ column, name: camelCase(wordsOf(column.name)) }));
  const taken = new Set(natural.map(({ name }) => name));
  return natural.flatMap(({ column, name }, index): DraftField[] => {
    if (!column.readable) return [];
    const field = { name, column, isSecret: holdsSecret(table, column.name), note: undefined };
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

/** Each type also takes `<Type>Page`. Tables on the search path, then those with shorter names, choose first. */
export function nameTypes(tables: readonly Table[]): Map<Table, { name: string; note: string | undefined }> {
  const pascalCase = (name: string): string => upperFirst(camelCase(wordsOf(name)));
  const takers = new Map(RESERVED_TYPE_NAMES.map((name) => [name, 'a built-in type']));
  const isTaken = (name: string): boolean => takers.has(name) || takers.has(`${name}Page`);
  const names = new Map<Table, { name: string; note: string | undefined }>();
  const give = (table: Table, name: string, note?: string): void => {
    names.set(table, { name, note });
    takers.set(name, 'another table').set(`${name}Page`, `the page type of ${name}`);
  };

  const ordered = tables.toSorted((a, b) => Number(b.visible) - Number(a.visible) || a.name.length - b.name.length);
  for (const table of ordered) {
    const name = pascalCase(table.name);
    if (/^[A-Z]/.test(name) && !isTaken(name)) give(table, name);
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
