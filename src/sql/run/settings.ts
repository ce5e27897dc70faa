import type { SessionContext } from '@mikro-orm/core';
import type { Command, Row, Settings } from './session.js';

/**
 * The settings that change how PostgreSQL reads a statement, which rows it finds or how it writes them. TimeZone,
 * lc_monetary and search_path are not among them, because views, policies and defaults rely on those.
 */
export const PINNED: Settings = {
  extra_float_digits: '1',
  // This leaves the order of day and month in input as it is.
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  array_nulls: 'on',
  standard_conforming_strings: 'on',
  transform_null_equals: 'off',
  gin_fuzzy_search_limit: '0',
  quote_all_identifiers: 'off',
};

/** Whether a session's own value does what the pinned one would. */
export function actsAsPinned(name: string, value: unknown): boolean {
  if (name === 'extra_float_digits') return Number(value) >= 1;
  return String(value).split(',')[0] === PINNED[name];
}

/** The role comes last, as in MikroORM: it may lack the right to set a variable. */
export function contextSettings({ variables = {}, role }: SessionContext = {}): Settings {
  const texts = Object.entries<unknown>(variables).map(([name, value]): [string, string] => [
    name,
    value instanceof Date ? value.toISOString() : String(value),
  ]);
  return { ...Object.fromEntries(texts), ...(role && { role }) };
}

const read = (index: number): string => `pg_catalog.current_setting($${index * 2 + 1}, true)`;
const write = (index: number): string => `pg_catalog.set_config($${index * 2 + 1}, $${index * 2 + 2}, true)`;

/** A select list with each of `parts` for every setting. Its text depends on their number alone. */
function selecting(...parts: (typeof read)[]): (settings: Settings) => Command {
  const texts: string[] = [];
  const textFor = (length: number): string => {
    const columns = parts.flatMap((part) => Array.from({ length }, (_, index) => part(index)));
    return `select ${columns.map((column, index) => `${column} as c${index}`).join(', ')}`;
  };
  return (settings) => {
    const values: string[] = [];
    for (const [name, value] of Object.entries(settings)) values.push(name, value);
    return { sql: (texts[values.length] ??= textFor(values.length / 2)), values, hasOnePlan: true };
  };
}

/** Sets them until the transaction ends, so that no later user of the connection or of a pooler gets them. */
export const setLocal = selecting(write);

/** As `setLocal`, and its row starts with the values that they had. */
export const swapLocal = selecting(read, write);

/** Undoes `swapLocal`, given its row. */
export function restoreLocal(settings: Settings, before: Row = []): Command {
  const entries = Object.keys(settings).map((name, index) => [name, before[index] ?? '']);
  return setLocal(Object.fromEntries(entries) as Settings);
}
