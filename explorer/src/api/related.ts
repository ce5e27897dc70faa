import type { ListInfo } from '../../../src/client/index.js';
import { findsByKey } from './address.js';
import type { ListColumn, Related } from './list-info.js';
import { pathsOf } from './selection.js';
import type { Path } from './selection.js';

export function listsOfType(lists: readonly ListInfo[], recordType: string): ListInfo[] {
  return lists.filter((list) => list.recordType === recordType && !list.isRecycleBin);
}

/** The list in which a record of this type is opened. */
export function homeOf(lists: readonly ListInfo[], recordType: string): ListInfo | undefined {
  const homes = listsOfType(lists, recordType).filter(findsByKey);
  return homes.find(({ record }) => record) ?? homes[0];
}

export function binOf(lists: readonly ListInfo[], { recordType }: ListInfo): ListInfo | undefined {
  return lists.find((list) => list.recordType === recordType && list.isRecycleBin);
}

export function relatedOf(lists: readonly ListInfo[], recordType: string | undefined): readonly Related[] {
  return lists.find((list) => list.recordType === recordType)?.related ?? [];
}

/** The to-one relation that a column is the foreign key of, or is read through. */
export function relationAt(related: readonly Related[], [head, rest]: Path): Related | undefined {
  return related.find(({ name, many, from }) => !many && (rest ? name === head : from.at(-1) === head));
}

/** What a table selects: its columns, and the keys that its links need. */
export function tablePaths(
  lists: readonly ListInfo[],
  { recordType, key }: Pick<ListInfo, 'recordType' | 'key'>,
  columns: readonly ListColumn[],
): Path[] {
  const related = relatedOf(lists, recordType);
  const keys = columns.flatMap(({ path }) => {
    const relation = relationAt(related, path);
    return relation && homeOf(lists, relation.recordType) ? pathsOf(relation.key, relation.name) : [];
  });
  return [...columns.map(({ path }) => path), ...pathsOf(key), ...keys];
}
