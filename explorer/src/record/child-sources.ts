import type { ListInfo } from '../../../src/client/index.js';
import { takesEqual } from '../api/address.js';
import type { Row, TableInfo } from '../api/list-info.js';
import { listsOfType } from '../api/related.js';

/** Where the rows of a tab come from: a child page, another list under a condition, or the whole relation at once. */
export type ChildSource = { name: string } & (
  | { kind: 'page'; list: TableInfo; field: string }
  | { kind: 'filter'; list: ListInfo; values: Row }
  | { kind: 'whole'; list: TableInfo }
);

const WHOLE_PAGE_SIZE = 100;

/** Those that the server pages come first, since the first is read unasked. */
export function childSources(lists: readonly ListInfo[], owner: ListInfo, record: Row): ChildSource[] {
  const { children = [], related = [] } = owner;
  const pages = children.map(({ name, list }): ChildSource => {
    return { kind: 'page', name: related.find(({ page }) => page === name)?.name ?? name, field: name, list };
  });
  const others = related
    .filter(({ many, page }) => many && !children.some(({ name }) => name === page))
    .map(({ name, recordType, from, to, key, columns }): ChildSource => {
      const list = listsOfType(lists, recordType).find((candidate) => takesEqual(candidate, to));
      // A condition with a null would be dropped, and every row would pass for a child.
      if (list && from.length === to.length && from.every((field) => record[field] != null)) {
        const values = Object.fromEntries(to.map((field, index) => [field, record[from[index] ?? '']]));
        return { kind: 'filter', name, list, values };
      }
      const limits = { ...owner.limits, size: WHOLE_PAGE_SIZE };
      return { kind: 'whole', name, list: { name, recordType, key, columns, limits, orders: [], defaultOrder: [] } };
    });
  return [
    ...pages,
    ...others.filter(({ kind }) => kind === 'filter'),
    ...others.filter(({ kind }) => kind === 'whole'),
  ];
}
