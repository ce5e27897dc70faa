import type { ResolvedList } from '../list/resolve-list.js';
import type { OrderKey } from '../model/entity.js';
import { orderKey, totalOrder } from '../model/order-keys.js';
import { mayUse, usableNames } from '../model/visibility.js';
import { alternatives, quoted } from '../request/suggest.js';
import type { BasePageRequest } from '../request/types.js';
import { atMost, refuse } from './checker.js';
import type { Checker } from './checker.js';

export function planOrder(checker: Checker, list: ResolvedList, items: BasePageRequest['orders']): OrderKey[] {
  const { caller, outline } = checker;
  outline.orderCount = items?.length ?? 0;
  const keys = atMost(checker, items, list.limits.orders, 'orders.size', ['orders']).flatMap((item, index) => {
    const { column, direction = 'ASC' } = item;
    const path = list.orders.get(column);
    if (!path || !mayUse(path, caller)) {
      const names = usableNames(list.orders, (other) => mayUse(other, caller));
      const message = `Cannot order by ${quoted(column)}. ${alternatives(column, names)}`;
      refuse(checker, 'order.unknown', ['orders', index, 'column'], message, column);
      return [];
    }
    outline.orderColumns.add(column);
    outline.orderDirections.add(direction);
    return direction === 'NATURAL' ? [] : [orderKey(path, item)];
  });
  // A default order by a field that the caller may not see would show how its values rank.
  return totalOrder(list.entity, keys.length > 0 ? keys : list.defaultOrder.filter(({ path }) => mayUse(path, caller)));
}
