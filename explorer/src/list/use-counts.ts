import { useState } from 'react';
import type { ListInfo, ListRequest } from '../../../src/client/index.js';
import type { CalendarUnit } from '../api/buckets.js';
import { overviewOperation, sizeOperation } from '../api/operations.js';
import type { CountedFacet, Overview } from '../api/operations.js';
import type { Problem } from '../api/send.js';
import { useOperation } from '../shell/session.js';

/** A total and each facet read every matching row. Past this many rows in the list, that waits for a click. */
const COUNT_UNASKED_UP_TO = 100_000;
const FACETS_AT_ONCE = 6;

export interface Counts {
  overview: Overview | undefined;
  loading: boolean;
  problem: Problem | undefined;
  /** The facets that `overview` counts. */
  facets: readonly CountedFacet[];
  /** With no unit, a date's values are counted one by one. */
  setUnit: (facet: string, unit: CalendarUnit | undefined) => void;
  /** Present while the list is too large to count unasked. */
  count: (() => void) | undefined;
  /** Present when the list has more facets than are counted at once. */
  nextFacets: (() => void) | undefined;
  retry: () => void;
}

export function useCounts(list: ListInfo, request: ListRequest, hasFacets: boolean): Counts {
  const [askedFor, setAskedFor] = useState<string>();
  const [firstFacet, setFirstFacet] = useState(0);
  const [units, setUnits] = useState(
    new Map<string, CalendarUnit | undefined>(list.buckets?.map((name) => [name, 'MONTH'])),
  );
  const size = useOperation<{ page: Overview }>(sizeOperation(list));
  const conditions = JSON.stringify([request.query, request.timeZone]);
  const isCounted = (size.data?.page.estimatedTotal ?? Infinity) <= COUNT_UNASKED_UP_TO || askedFor === conditions;

  const facets = (hasFacets ? list.facets : [])
    .slice(firstFacet, firstFacet + FACETS_AT_ONCE)
    .map((name) => ({ name, unit: units.get(name) }));
  const operation = size.loading ? undefined : overviewOperation(list, request, isCounted ? facets : undefined);
  const { data, loading, problem, retry } = useOperation<{ page: Overview }>(operation);
  const following = firstFacet + FACETS_AT_ONCE < list.facets.length ? firstFacet + FACETS_AT_ONCE : 0;
  return {
    overview: data?.page,
    loading,
    problem,
    facets,
    setUnit: (facet, unit) => setUnits(new Map(units).set(facet, unit)),
    count: isCounted || size.loading ? undefined : () => setAskedFor(conditions),
    nextFacets: list.facets.length > FACETS_AT_ONCE ? () => setFirstFacet(following) : undefined,
    retry: () => (size.problem ? [size.retry, retry] : [retry]).forEach((again) => again()),
  };
}
