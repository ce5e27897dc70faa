import type { ResolverData } from 'type-graphql';
import type { CheckedQuery } from '../execute/checked-query.js';
import { createSlot } from '../request/slot.js';

/** How a middleware hands the checked query to its resolver's first parameter. */
export const checkedQueries = createSlot<CheckedQuery>('checked query');

export function checkedQueryOf(data: ResolverData): CheckedQuery | undefined {
  return checkedQueries.get(data);
}
