import { nameOfColumn } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import { sqlStateOf } from './faults.js';

const UNDEFINED_COLUMN = '42703';

/** In whatever language the message is, the name follows an alias or stands in quotation marks. */
function isNamedIn(message: string, { fieldName }: Column): boolean {
  const name = fieldName.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`(?:\\w\\.|["«»] ?)${name}(?![\\w$])`).test(message);
}

/** The property, such as `Book.title`, whose column an error says is missing. Nothing is taken from the message. */
export function missingPropertyOf(error: unknown, root: Entity): string | undefined {
  if (sqlStateOf(error) !== UNDEFINED_COLUMN || !(error instanceof Error)) return undefined;
  const reached = new Set([root]);
  for (const { relations } of reached)
    for (const { target, pivot } of relations.values()) reached.add(target).add(pivot?.entity ?? target);
  const named = [...reached].flatMap(({ stored }) =>
    [...stored.values()].filter((column) => isNamedIn(error.message, column)),
  );
  // Several tables may have the name. The catalog tells which lacks it, unless it was dropped since.
  const absent = named.filter(({ catalog }) => !catalog);
  const names = (absent.length > 0 ? absent : named).map((column) => `${column.entity.name}.${nameOfColumn(column)}`);
  return names.join(' or ') || undefined;
}
