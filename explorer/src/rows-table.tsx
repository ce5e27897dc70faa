import type { ReactElement } from 'react';
import type { ListInfo, Order } from '../../src/client/index.js';
import type { ListChild, ListColumn } from './list-info.js';
import { isNumeric } from './list-info.js';
import { columnName, textOf } from './columns.js';

interface Props {
  list: ListInfo;
  columns: readonly ListColumn[];
  records: readonly Record<string, unknown>[];
  orders: readonly Order[] | undefined;
  onSort: (orders: Order[]) => void;
  /** With it, each row has a button for each of its child pages. */
  onOpen?: (child: ListChild, row: number) => void;
  opened?: { child: ListChild; row: number };
}

export function RowsTable({ list, columns, records, orders, onSort, onOpen, opened }: Props): ReactElement {
  const children = (onOpen && list.children) ?? [];
  const active: readonly Pick<Order, 'column' | 'direction'>[] = orders ?? list.defaultOrder;

  const sortBy = (column: string, keepOthers: boolean): void => {
    const current = active.find((order) => order.column === column);
    const next: Order = { column, direction: current && current.direction !== 'DESC' ? 'DESC' : 'ASC' };
    if (!keepOthers || !orders) onSort([next]);
    else if (current) onSort(orders.map((order) => (order === current ? next : order)));
    else onSort([...orders.slice(0, list.limits.orders - 1), next]);
  };

  const heading = (column: ListColumn): ReactElement => {
    const { order } = column;
    const place = active.findIndex((item) => item.column === order && item.direction !== 'NATURAL');
    const isDescending = active[place]?.direction === 'DESC';
    const direction = isDescending ? 'descending' : 'ascending';
    const arrow = `${isDescending ? '↓' : '↑'}${active.length > 1 ? place + 1 : ''}`;
    return (
      <th
        key={columnName(column)}
        scope="col"
        className={alignment(column)}
        aria-sort={place < 0 ? undefined : direction}
      >
        {order === null ? (
          columnName(column)
        ) : (
          <button title="Sort. With Shift, add to the order." onClick={(event) => sortBy(order, event.shiftKey)}>
            {columnName(column)}
            <span className="arrow" aria-hidden>
              {place < 0 ? '↕' : arrow}
            </span>
          </button>
        )}
      </th>
    );
  };

  return (
    <div className="scroller" tabIndex={0} role="group" aria-label="Table, scrolls sideways">
      <table aria-label={list.name}>
        <thead>
          <tr>
            {columns.map(heading)}
            {children.length > 0 && <th scope="col">Children</th>}
          </tr>
        </thead>
        <tbody>
          {records.map((record, index) => (
            <tr key={index}>
              {columns.map((column) => (
                <Cell key={columnName(column)} column={column} record={record} />
              ))}
              {children.length > 0 && (
                <td className="openers">
                  {children.map((child) => (
                    <button
                      key={child.name}
                      className="plain"
                      aria-expanded={opened?.row === index && opened.child.name === child.name}
                      onClick={() => onOpen?.(child, index)}
                    >
                      {child.name}
                    </button>
                  ))}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Cell({ column, record }: { column: ListColumn; record: unknown }): ReactElement {
  const value = column.path.reduce((holder, key) => (holder as Record<string, unknown> | null)?.[key], record);
  // A column that was just ticked is absent until its answer arrives.
  if (value === undefined && !((column.path[0] ?? '') in (record as object))) return <td />;
  if (value === null || value === undefined) return <td className={`null ${alignment(column)}`}>null</td>;
  const text = textOf(value);
  const shown = column.type === 'DATE_TIME' ? text.replace(/T(\d\d:\d\d:\d\d)(\.\d+)?Z$/, ' $1Z') : text;
  return (
    <td className={alignment(column)} title={text}>
      {column.type === 'ENUM' ? <span className="tag">{shown}</span> : shown}
    </td>
  );
}

function alignment({ type }: ListColumn): string {
  return isNumeric(type) ? 'number' : '';
}
