import type { FieldType } from '../../request/operators.js';
import type { List } from './catalog.js';
import { refusal } from './provider-error.js';
import { inputValue, isRow, memberOf } from './values.js';
import type { Row } from './values.js';

export type Id = string | number;

const HOLDS_LONG_NUMBERS: readonly FieldType[] = ['LONG', 'DECIMAL', 'MONEY', 'TEXT', 'OTHER'];

/** The key's value, or for a key of several fields their values as a JSON list. */
export function idOf(key: readonly string[], row: Row): Id {
  const parts = key.map((name) => row[name]);
  const [only] = parts;
  return parts.length === 1 && (typeof only === 'string' || typeof only === 'number')
    ? only
    : JSON.stringify(parts.length === 1 ? only : parts);
}

/** The key's values, from an id or from a row that has them. Undefined if it has not the right number. */
export function partsOf(key: readonly string[], id: unknown): unknown[] | undefined {
  const parts = isRow(id) ? key.map((name) => memberOf(id, name)) : key.length === 1 ? [id] : listIn(id);
  return parts?.length === key.length && parts.every((part) => part != null) ? parts : undefined;
}

function listIn(id: unknown): unknown[] | undefined {
  try {
    const parts: unknown = typeof id === 'string' ? JSON.parse(id) : id;
    return Array.isArray(parts) ? parts : undefined;
  } catch {
    return undefined;
  }
}

export function requireKey({ name, key }: List): readonly string[] {
  if (key.length > 0) return key;
  throw refusal('NOT_OFFERED', `${name} shows this caller no key, so its records cannot be found by id.`);
}

/** The key that an id stands for. Undefined for an id that no row could have. */
export function keyOf(list: List, id: unknown): Row | undefined {
  const names = requireKey(list);
  const parts = partsOf(names, id);
  const key: Row = {};
  for (const [index, name] of names.entries()) {
    const part = parts?.[index];
    const type = list.columns.find(({ path }) => path.join('.') === name)?.type ?? 'OTHER';
    if (typeof part === 'number' && Math.abs(part) > Number.MAX_SAFE_INTEGER && HOLDS_LONG_NUMBERS.includes(type))
      throw refusal('BAD_REQUEST', `The id ${String(part)} has lost digits as a number. Keep it as text.`);
    const input = inputValue(part ?? null, type);
    if (!('value' in input) || input.value === null || input.value === '') return undefined;
    key[name] = input.value;
  }
  return key;
}

export function notFound({ name }: List, id: unknown): Error {
  return refusal('NOT_FOUND', `${name} has no record with the id ${String(id)}.`);
}
