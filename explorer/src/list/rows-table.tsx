import { useEffect, useRef } from 'react';
import type { MouseEvent, ReactElement, ReactNode } from 'react';
import type { Order } from '../../../src/client/index.js';
import { keyOf } from '../api/address.js';
import { columnName } from '../api/columns.js';
import { isNumeric } from '../api/list-info.js';
import type { ListColumn, Row, TableInfo } from '../api/list-info.js';
import { relatedOf, relationAt } from '../api/related.js';
import { textOf } from '../api/text-of.js';
import { nameOf } from '../api/titles.js';
import { relationLink } from '../record/record-link.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import type { View } from '../shell/view.js';
import { Value } from '../ui/value.js';
import { SortHeading } from './sort-heading.js';

export interface TableProps {
  list: TableInfo;
  columns: readonly ListColumn[];
  records: readonly Row[];
  orders: readonly Order[] | undefined;
  onSort: (orders: Order[]) => void;
  /** Where a row leads. */
  viewOf?: (record: Row, index: number) => View | undefined;
  actions?: (record: Row) => ReactNode;
  /** Whether foreign keys lead to their records. */
  hasLinks?: boolean;
}

/** A click anywhere in a row is one on its main control, unless it was for another or selected some text. */
function passClick({ target, currentTarget: row }: MouseEvent<HTMLElement>): void {
  const clicked = target as Element;
  if (!row.contains(clicked) || clicked.closest('a, button') || getSelection()?.isCollapsed === false) return;
  row.querySelector<HTMLElement>('.row-main')?.click();
}

export function RowsTable(props: TableProps): ReactElement {
  const { list, columns, records, orders, onSort, viewOf, actions, hasLinks = true } = props;
  const session = useSession();
  const related = hasLinks ? relatedOf(session.lists, list.recordType) : [];
  const views = records.map((record, index) => viewOf?.(record, index));
  const opens = views.some(Boolean);

  const scroller = useRef<HTMLDivElement>(null);
  const first = keyOf(list.key, records[0] ?? {}).join();
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [first]);

  const cell = (column: ListColumn, record: Row): ReactElement => {
    const name = columnName(column);
    // A column that was just ticked is absent until its answer arrives.
    const value = column.path.reduce<unknown>((holder, key) => holder && (holder as Row)[key], record);
    if (value === undefined) return <td key={name} />;
    const shown = <Value type={column.type} value={value} zone={session.view.paging.timeZone} />;
    const to = value === null ? undefined : relationLink(session, relationAt(related, column.path), record);
    return (
      <td key={name} className={isNumeric(column.type) ? 'number' : undefined} title={textOf(value)}>
        {to ? <Link to={to}>{shown}</Link> : shown}
      </td>
    );
  };

  return (
    <div ref={scroller} className="scroller" tabIndex={0} role="group" aria-label="Table, scrolls">
      <table aria-label={list.name}>
        <thead>
          <tr>
            {opens && <th scope="col" className="opener" aria-label="Record" />}
            {columns.map((column) => (
              <SortHeading key={columnName(column)} list={list} column={column} orders={orders} onSort={onSort} />
            ))}
            {actions && <th scope="col" className="row-actions" aria-label="Actions" />}
          </tr>
        </thead>
        <tbody>
          {records.map((record, index) => (
            <tr key={actions ? JSON.stringify(keyOf(list.key, record)) : index} onClick={passClick}>
              {opens && (
                <th scope="row" className="opener">
                  {views[index] && (
                    <Link className="row-main" to={views[index]} aria-label={`Open ${nameOf(list, record)}`}>
                      ›
                    </Link>
                  )}
                </th>
              )}
              {columns.map((column) => cell(column, record))}
              {actions && <td className="row-actions">{actions(record)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
