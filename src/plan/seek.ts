import type { OrderKey } from '../model/entity.js';
import { isNullable } from '../model/order-keys.js';
import { sharesOperators } from '../model/value-kind.js';
import { NEVER, combine, nullPredicate } from './condition.js';
import type { Condition } from './condition.js';
import type { Position } from './cursor.js';

export function reversed(order: readonly OrderKey[]): OrderKey[] {
  return order.map(({ path, descending, nullsFirst }) => ({ path, descending: !descending, nullsFirst: !nullsFirst }));
}

/**
 * The rows after a position, as disjoint ranges of the order. An index can start reading at each range, which it
 * cannot do for the same ranges ORed together.
 */
export function rangesAfter(wholeOrder: readonly OrderKey[], position: Position): Condition[] {
  const order = wholeOrder.slice(0, position.length);
  const ranges: Condition[] = [];
  const tied: Condition[] = [];
  // Each range gets its own copy of a predicate, since a statement binds parameters predicate by predicate.
  const addRange = (last: Condition): number =>
    ranges.push(combine('and', [...tied.map((predicate) => ({ ...predicate })), last]));

  for (let start = 0, end = 1, key; (key = order[start]); start = end++) {
    const { path, descending, nullsFirst } = key;
    if (position[start] === null) {
      if (nullsFirst) addRange(nullPredicate(path, true));
      tied.push(nullPredicate(path, false));
      continue;
    }
    // One row comparison covers the following keys too, while they go the same way, hold no NULL and share its operator.
    const joins = (next: OrderKey | undefined): boolean =>
      next?.descending === descending &&
      !isNullable(next.path) &&
      position[end] !== null &&
      sharesOperators(next.path.column, path.column);
    while (joins(order[end])) end++;
    const row = {
      kind: 'key',
      paths: order.slice(start, end).map((each) => each.path),
      values: position.slice(start, end),
    } as const;
    addRange({ ...row, comparison: descending ? '<' : '>' });
    if (!nullsFirst && isNullable(path)) addRange(nullPredicate(path, false));
    tied.push({ ...row, comparison: '=' });
  }
  return ranges.length > 0 ? ranges : [NEVER];
}
