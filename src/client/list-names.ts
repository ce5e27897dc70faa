import type { ListField, ListInfo } from '../request/capabilities.js';

/** What a grid needs of a list's entry in `lists`. */
export type ListDescription = Pick<ListInfo, 'name' | 'columns' | 'fields' | 'orders' | 'relations'>;

/** The filter of that name, or else the one on that column. */
export function filterOf({ fields }: Pick<ListInfo, 'fields'>, name: string): ListField | undefined {
  return fields.find((field) => field.name === name) ?? fields.find((field) => field.path === name);
}

/** The order on that column, or else the one of that name. */
export function orderOf({ columns, orders }: Pick<ListInfo, 'columns' | 'orders'>, name: string): string | undefined {
  return columns.find(({ path }) => path.join('.') === name)?.order ?? orders.find((order) => order === name);
}

/** A field without `autoLike` takes a pattern where the others take plain text. */
export function containing(field: ListField | undefined, text: unknown): unknown {
  return field?.autoLike === false && typeof text === 'string' && text ? `%${text.replace(/[\\%_]/g, '\\$&')}%` : text;
}
