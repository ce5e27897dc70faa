import type { ReactElement, ReactNode } from 'react';
import type { ListInfo, Order } from '../../../src/client/index.js';
import { columnName } from '../api/columns.js';
import { hasTimes } from '../api/list-info.js';
import type { ListColumn } from '../api/list-info.js';
import { useSession } from '../shell/session.js';
import { narrowed, turned } from '../shell/view.js';
import type { Paging } from '../shell/view.js';
import { Menu } from '../ui/menu.js';
import { Select } from '../ui/select.js';
import type { Option } from '../ui/select.js';
import { ZONES } from '../ui/zones.js';

interface Props {
  list: ListInfo;
  /** Undefined when no rows are on show, so that there is nothing to order. */
  columns: readonly ListColumn[] | undefined;
  children: ReactNode;
}

const orderText = ({ column, direction }: Order): string => `${column} ${direction === 'DESC' ? '↓' : '↑'}`;

export function Toolbar({ list, columns, children }: Props): ReactElement {
  const { view, go } = useSession();
  const turn = (paging: Paging): void => go({ ...view, paging: turned(view.paging, paging) });
  const offered = list.orders.flatMap((column): Order[] => [
    { column, direction: 'ASC' },
    { column, direction: 'DESC' },
  ]);
  const sort = (text: string): void =>
    turn({ orders: text === '' ? undefined : offered.filter((order) => orderText(order) === text) });
  const toggle = (toggled: ListColumn): void => {
    const chosen = list.columns.filter((column) => columns?.includes(column) !== (column === toggled));
    go({ ...view, columns: chosen.map(columnName) }, 'replace');
  };
  const hasZone = hasTimes(list) || list.buckets?.length || list.columns.some(({ type }) => type === 'DATE_TIME');

  return (
    <div className="toolbar">
      {children}
      {(list.keyword.length > 0 || view.keyword !== '') && (
        <input
          type="search"
          aria-label="Search"
          placeholder={`Search ${list.keyword.join(', ')}`}
          value={view.keyword}
          onChange={(event) => go(narrowed(view, { keyword: event.target.value }), 'replace')}
        />
      )}
      <span className="spacer" />
      {columns && offered.length > 0 && (
        <Select
          label="Order"
          value={(view.paging.orders ?? []).map(orderText).join(', ')}
          options={[['', 'Default order'], ...offered.map((order): Option => [orderText(order), orderText(order)])]}
          onChange={sort}
        />
      )}
      {(hasZone || view.paging.timeZone !== undefined) && (
        <Select
          label="Time zone"
          value={view.paging.timeZone ?? ''}
          options={[['', 'Server’s time zone'], ...ZONES]}
          onChange={(zone) => turn({ timeZone: zone || undefined })}
        />
      )}
      {columns && (
        <Menu label="Columns">
          {list.columns.map((column) => (
            <label key={columnName(column)} className="check">
              <input type="checkbox" checked={columns.includes(column)} onChange={() => toggle(column)} />
              {columnName(column)}
            </label>
          ))}
        </Menu>
      )}
    </div>
  );
}
