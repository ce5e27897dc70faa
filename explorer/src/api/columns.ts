import type { ListInfo } from '../../../src/client/index.js';
import type { ListColumn } from './list-info.js';
import { titleFields } from './titles.js';

const MOST_AT_FIRST = 12;

export function columnName({ path }: ListColumn): string {
  return path.join('.');
}

type Columned = Pick<ListInfo, 'columns' | 'key' | 'related'>;

/** Each relation's columns follow its foreign key. */
function inOrder({ columns, related = [] }: Columned): ListColumn[] {
  const placeOf = (column: ListColumn): number => {
    const foreignKey = related.find(({ name, many }) => !many && name === column.path[0])?.from.at(-1);
    const before = columns.findIndex((each) => columnName(each) === foreignKey);
    return before < 0 ? columns.indexOf(column) : before + 0.5;
  };
  return columns.toSorted((left, right) => placeOf(left) - placeOf(right));
}

/**
 * The chosen columns, or else the record's own, and of each relation its name and what the list sorts by. A name says
 * more than the foreign key that leads to it, and takes its place.
 */
export function shownColumns(list: Columned, chosen: readonly string[] | undefined): ListColumn[] {
  const columns = inOrder(list);
  if (chosen) return columns.filter((column) => chosen.includes(columnName(column)));
  const parents = (list.related ?? []).filter(({ many }) => !many);
  const named = parents.flatMap((parent) => {
    const field = titleFields(parent).at(-1);
    return field === undefined ? [] : { name: `${parent.name}.${field}`, foreignKey: parent.from };
  });
  const isShown = (column: ListColumn): boolean => {
    const name = columnName(column);
    if (column.path.length > 1) return column.order !== null || named.some((each) => each.name === name);
    return Boolean(list.key?.includes(name)) || !named.some(({ foreignKey }) => foreignKey.join() === name);
  };
  return columns.filter(isShown).slice(0, MOST_AT_FIRST);
}
