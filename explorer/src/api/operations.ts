import type { ListInfo, ListRequest } from '../../../src/client/index.js';
import type { CalendarUnit } from './buckets.js';
import type { Facet, Row } from './list-info.js';
import { block, pageSelection } from './selection.js';
import type { Path } from './selection.js';
import type { Operation } from './send.js';

export interface Rows {
  records: Row[];
  current: number;
  size: number;
  hasNext: boolean;
  total?: number;
}

export interface CountedFacet {
  name: string;
  unit: CalendarUnit | undefined;
}

export type Overview = { total?: number; estimatedTotal?: number } & Partial<Record<`facet${string}`, Facet[]>>;

export const FACET_LIMIT = 8;

export function rowsOperation(
  list: ListInfo,
  paths: readonly Path[],
  request: ListRequest,
  ...more: string[]
): Operation {
  const page = block(`${list.name}(request: $request)`, pageSelection(paths, ...more));
  return { query: block('query Rows($request: BasePageRequest)', page).join('\n'), variables: { request } };
}

/** What the planner expects of the whole list, which costs no scan. */
export function sizeOperation(list: ListInfo): Operation {
  return { query: `query ExplorerSize { page: ${list.name} { estimatedTotal } }` };
}

/** It holds the unit, so that the counts of one are never shown as another's. */
export function facetAlias(list: ListInfo, { name, unit }: CountedFacet): `facet${string}` {
  return `facet${list.facets.indexOf(name)}${unit ?? ''}`;
}

/** Depends on conditions and zone alone, so sorting and paging never count again. Without `facets`, it only estimates. */
export function overviewOperation(
  list: ListInfo,
  { query, timeZone }: ListRequest,
  facets?: readonly CountedFacet[],
): Operation {
  const counts = facets?.map((facet) => {
    const field = JSON.stringify(facet.unit ? `${facet.name}.${facet.unit}` : facet.name);
    return `${facetAlias(list, facet)}: facet(field: ${field}, limit: ${FACET_LIMIT}) { value label count }`;
  });
  const fields = counts ? ['total', ...counts].join(' ') : 'estimatedTotal';
  return {
    query: `query ExplorerOverview($request: BasePageRequest) { page: ${list.name}(request: $request) { ${fields} } }`,
    variables: { request: { query, timeZone } },
  };
}
