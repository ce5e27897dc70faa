import type { Attributes } from '@opentelemetry/api';
import type { RequestOutline } from '../plan/events.js';

const MAX_EXACT_COUNT = 5;
const MAX_NAMES = 8;

const bucket = (count: number): string => (count > MAX_EXACT_COUNT ? `${MAX_EXACT_COUNT}+` : String(count));
const firstNames = (names: ReadonlySet<string>): string => [...names].slice(0, MAX_NAMES).join(',');

export function requestAttributes(outline: RequestOutline): Attributes {
  return {
    'query.filters.count': bucket(outline.filterCount),
    'query.filters.fields': firstNames(outline.filterFields),
    'query.filters.ops': firstNames(outline.filterOps),
    'query.filters.dropped': outline.droppedCount,
    'query.orders.count': bucket(outline.orderCount),
    'query.orders.columns': firstNames(outline.orderColumns),
    'query.orders.directions': firstNames(outline.orderDirections),
    'query.unpaged': outline.unpaged,
  };
}
