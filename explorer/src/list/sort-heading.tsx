import type { ReactElement } from 'react';
import type { Order } from '../../../src/client/index.js';
import { columnName } from '../api/columns.js';
import { isNumeric } from '../api/list-info.js';
import type { ListColumn, TableInfo } from '../api/list-info.js';

interface Props {
  list: TableInfo;
  column: ListColumn;
  orders: readonly Order[] | undefined;
  onSort: (orders: Order[]) => void;
}

export function SortHeading({ list, column, orders, onSort }: Props): ReactElement {
  const active: readonly Pick<Order, 'column' | 'direction'>[] = orders ?? list.defaultOrder;
  const sortBy = (name: string, keepOthers: boolean): void => {
    const current = active.find((order) => order.column === name);
    const next: Order = { column: name, direction: current && current.direction !== 'DESC' ? 'DESC' : 'ASC' };
    if (!keepOthers || !orders) onSort([next]);
    else if (current) onSort(orders.map((order) => (order === current ? next : order)));
    else onSort([...orders.slice(0, list.limits.orders - 1), next]);
  };

  const { order } = column;
  const place = active.findIndex((item) => item.column === order && item.direction !== 'NATURAL');
  const isDescending = active[place]?.direction === 'DESC';
  const direction = isDescending ? 'descending' : 'ascending';
  const arrow = `${isDescending ? '↓' : '↑'}${active.length > 1 ? place + 1 : ''}`;
  return (
    <th
      scope="col"
      className={isNumeric(column.type) ? 'number' : undefined}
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
}
