import type { ReactElement } from 'react';
import type { ListInfo, Order } from '../../src/client/index.js';
import type { ListColumn } from './list-info.js';
import { hasTimes } from './list-info.js';
import { columnName } from './columns.js';
import { Menu } from './menu.js';
import { Select } from './select.js';
import type { Option } from './select.js';
import type { View } from './use-view.js';

interface Props {
  list: ListInfo;
  view: View;
  columns: readonly ListColumn[];
  onKeyword: (keyword: string) => void;
  onSort: (orders: Order[]) => void;
  onTimeZone: (zone: string | undefined) => void;
  onColumns: (names: string[]) => void;
}

const ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone): Option => [zone, zone]);

const orderText = ({ column, direction }: Order): string => `${column} ${direction === 'DESC' ? '↓' : '↑'}`;

export function Toolbar({ list, view, columns, onKeyword, onSort, onTimeZone, onColumns }: Props): ReactElement {
  const offered = list.orders.flatMap((column): Order[] => [
    { column, direction: 'ASC' },
    { column, direction: 'DESC' },
  ]);
  const toggle = (toggled: ListColumn): void =>
    onColumns(list.columns.filter((column) => columns.includes(column) !== (column === toggled)).map(columnName));

  return (
    <div className="toolbar">
      <h2>{list.recordType}</h2>
      {(list.keyword.length > 0 || view.keyword !== '') && (
        <input
          type="search"
          aria-label="Search"
          placeholder={`Search ${list.keyword.join(', ')}`}
          value={view.keyword}
          onChange={(event) => onKeyword(event.target.value)}
        />
      )}
      {offered.length > 0 && (
        <Select
          label="Order"
          value={(view.paging.orders ?? []).map(orderText).join(', ')}
          options={[['', 'Default order'], ...offered.map((order): Option => [orderText(order), orderText(order)])]}
          onChange={(text) => onSort(offered.filter((order) => orderText(order) === text))}
        />
      )}
      {(hasTimes(list) || Boolean(list.buckets?.length) || view.paging.timeZone !== undefined) && (
        <Select
          label="Time zone"
          value={view.paging.timeZone ?? ''}
          options={[['', 'Server’s time zone'], ...ZONES]}
          onChange={(zone) => onTimeZone(zone || undefined)}
        />
      )}
      <Menu label="Columns">
        {list.columns.map((column) => (
          <label key={columnName(column)} className="check">
            <input type="checkbox" checked={columns.includes(column)} onChange={() => toggle(column)} />
            {columnName(column)}
          </label>
        ))}
      </Menu>
    </div>
  );
}
