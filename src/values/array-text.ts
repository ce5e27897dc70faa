import { textOf } from './text-of.js';

/** A list, with any nulls and inner lists, as PostgreSQL reads an array. */
export function arrayText(items: readonly unknown[], delimiter = ','): string {
  const itemText = (item: unknown): string => {
    if (Array.isArray(item)) return arrayText(item, delimiter);
    return item === null ? 'NULL' : `"${textOf(item).replace(/["\\]/g, '\\$&')}"`;
  };
  return `{${items.map(itemText).join(delimiter)}}`;
}
