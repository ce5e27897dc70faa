import { useState } from 'react';
import type { ListInfo, ListRequest } from '../../src/client/index.js';
import { overviewOperation, sizeOperation } from './operations.js';
import type { Overview } from './operations.js';
import { useOperation } from './use-operation.js';
import type { Problem } from './use-operation.js';

/** A total and each facet read every matching row. Past this many rows in the list, that waits for a click. */
const COUNT_UNASKED_UP_TO = 100_000;
const FACETS_AT_ONCE = 6;

export interface Counts {
  overview: Overview | undefined;
  loading: boolean;
  problem: Problem | undefined;
  /** The facets that `overview` counts. */
  facets: readonly string[];
  /** Present while the list is too large to count unasked. */
  count: (() => void) | undefined;
  /** Present when the list has more facets than are counted at once. */
  nextFacets: (() => void) | undefined;
  retry: () => void;
}

export function useCounts(list: ListInfo, request: ListRequest, token: string): Counts {
  const [askedFor, setAskedFor] = useState<string>();
  const [firstFacet, setFirstFacet] = useState(0);
  const size = useOperation<{ page: Overview }>(sizeOperation(list), token);
  const conditions = JSON.stringify(request.query ?? {});
  const isCounted = (size.data?.page.estimatedTotal ?? Infinity) <= COUNT_UNASKED_UP_TO || askedFor === conditions;

  const facets = list.facets.slice(firstFacet, firstFacet + FACETS_AT_ONCE);
  const operation = size.loading ? undefined : overviewOperation(list, request, isCounted ? facets : undefined);
  const { data, loading, problem, retry } = useOperation<{ page: Overview }>(operation, token);
  const following = firstFacet + FACETS_AT_ONCE < list.facets.length ? firstFacet + FACETS_AT_ONCE : 0;
  return {
    overview: data?.page,
    loading,
    problem,
    facets,
    count: isCounted || size.loading ? undefined : () => setAskedFor(conditions),
    nextFacets: list.facets.length > FACETS_AT_ONCE ? () => setFirstFacet(following) : undefined,
    retry: () => (size.problem ? [size.retry, retry] : [retry]).forEach((again) => again()),
  };
}
