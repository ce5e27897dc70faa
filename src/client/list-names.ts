import type { ListColumn, ListField, ListInfo } from '../request/capabilities.js';

/** What a grid needs of a list's entry in `lists`. */
export type ListDescription = Pick<ListInfo, 'name' | 'columns' | 'fields' | 'orders' | 'relations'>;

/** A list, or one of its relation groups, which has no columns. */
type Scope = Pick<ListInfo, 'fields'> & Partial<Pick<ListInfo, 'columns'>>;

export function columnOf({ columns }: Pick<Scope, 'columns'>, name: string): ListColumn | undefined {
  return columns?.find(({ path }) => path.join('.') === name);
}

/** The filter of that name, or else the one on that path. */
export function filterOf({ fields }: Scope, name: string): ListField | undefined {
  return fields.find((field) => field.name === name) ?? fields.find((field) => field.path === name);
}

/**
 * The filters that test a field, the best first. One that only has the field's name may test something else, and so
 * may one with that `path`, which is in a library's property names.
 */
export function filtersOn(scope: Scope, name: string): ListField[] {
  const { filter } = columnOf(scope, name) ?? {};
  if (filter === null) return [];
  const pathOf = (field: ListField): string => field.path ?? field.name;
  const best = scope.fields.find((field) =>
    filter ? field.name === filter : field.name === name && pathOf(field) === name,
  );
  const others = scope.fields.filter((field) => field !== best && pathOf(field) === (best ? pathOf(best) : name));
  return best ? [best, ...others] : others;
}

/** A field without `autoLike` takes a pattern where the others take plain text. */
export function containing(field: ListField | undefined, text: unknown): unknown {
  return field?.autoLike === false && typeof text === 'string' && text ? `%${text.replace(/[\\%_]/g, '\\$&')}%` : text;
}
