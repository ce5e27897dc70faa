import type { ReactElement, ReactNode } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { keyOf } from '../api/address.js';
import { columnName } from '../api/columns.js';
import type { ListColumn, Related, Row } from '../api/list-info.js';
import { relationAt } from '../api/related.js';
import { pathsOf } from '../api/selection.js';
import type { Path } from '../api/selection.js';
import { nameOf, titleFields, titleOf } from '../api/titles.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import { Value } from '../ui/value.js';
import { relationLink } from './record-link.js';

const ownColumns = ({ columns }: ListInfo): ListColumn[] => columns.filter(({ path }) => path.length === 1);
const parentsOf = ({ related = [] }: ListInfo): Related[] => related.filter(({ many }) => !many);

export function recordPaths(list: ListInfo): Path[] {
  return [
    ...ownColumns(list).map(({ path }) => path),
    ...parentsOf(list).flatMap((parent) => pathsOf([...parent.key, ...titleFields(parent)], parent.name)),
  ];
}

export function RecordFields({ list, record }: { list: ListInfo; record: Row }): ReactElement {
  const session = useSession();
  const parents = parentsOf(list);

  const parent = (relation: Related): ReactNode => {
    const target = record[relation.name] as Row | null | undefined;
    if (!target) return undefined;
    const title = titleOf(relation, target);
    const key = keyOf(relation.key, target).join(', ');
    const to = relationLink(session, relation, record);
    const text = title || nameOf(relation, target);
    return (
      <>
        {to ? <Link to={to}>{text}</Link> : text} <span className="quiet">{title && key && `(${key})`}</span>
      </>
    );
  };
  const own = (column: ListColumn): ReactNode => {
    const value = record[columnName(column)];
    const relation = relationAt(parents, column.path);
    if (relation?.from.length === 1 && record[relation.name]) return parent(relation);
    if (typeof value === 'object' && value !== null && !Array.isArray(value))
      return <pre>{JSON.stringify(value, null, 2)}</pre>;
    return <Value type={column.type} value={value} zone={session.view.paging.timeZone} />;
  };

  const entries: [string, ReactNode][] = [
    ...ownColumns(list).map((column): [string, ReactNode] => [columnName(column), own(column)]),
    ...parents
      .filter(({ name, from }) => from.length !== 1 && name in record)
      .map((relation): [string, ReactNode] => [relation.name, parent(relation) ?? <span className="null">null</span>]),
  ];
  return (
    <dl className="record">
      {entries.map(([name, shown]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{shown}</dd>
        </div>
      ))}
    </dl>
  );
}
