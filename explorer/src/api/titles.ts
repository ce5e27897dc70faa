import type { ListInfo } from '../../../src/client/index.js';
import { keyOf } from './address.js';
import type { Row } from './list-info.js';

type Titled = Pick<ListInfo, 'recordType' | 'key' | 'columns'>;

/** The fields that people would call a record by. */
export function titleFields({ columns, key = [] }: Titled): string[] {
  const texts = columns.flatMap(({ path, type }) => (type === 'TEXT' && path.length === 1 ? path : []));
  if (texts.includes('firstName') && texts.includes('lastName')) return ['firstName', 'lastName'];
  const telling = [/^(name|title|label|subject)$/i, /(name|title|number|email|code)$/i]
    .flatMap((pattern) => texts.filter((name) => pattern.test(name) && !/postal|zip/i.test(name)))
    .filter((name) => !key.includes(name));
  return telling.slice(0, 1);
}

export function titleOf(type: Titled, record: Row): string {
  return titleFields(type)
    .flatMap((name) => record[name] ?? [])
    .join(' ');
}

/** Such as `Product 7`. */
export function nameOf({ recordType, key }: Titled, record: Row): string {
  return `${recordType} ${keyOf(key, record).join(', ')}`.trim();
}
