import type { ListInfo, ListRequest } from '../../src/client/index.js';
import type { CalendarUnit } from './buckets.js';
import type { Facet, ListColumn } from './list-info.js';
import type { Operation } from './use-operation.js';

export interface Rows {
  records: Record<string, unknown>[];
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

/** GraphQL cannot select to any depth, so relations are asked for to a number of levels. */
export function listsOperation(levels: number): Operation {
  const relations = (left: number): string =>
    left > 0 ? `relations { name fields { ...Field } ${relations(left - 1)} }` : '';
  return {
    query: `query ExplorerLists {
      lists {
        ...Table keyword facets buckets key
        children { name list { ...Table } }
        fields { ...Field }
        ${relations(levels)}
      }
    }
    fragment Table on ListInfo {
      name recordType orders
      columns { path type order }
      defaultOrder { column direction }
      limits { size orders }
    }
    fragment Field on ListField { name type container itemType ops choices { name label } ignoreCase autoLike }`,
  };
}

export function rowsOperation(list: ListInfo, columns: readonly ListColumn[], request: ListRequest): Operation {
  // The key tells whose children are opened.
  const key = list.children?.length ? (list.key ?? []) : [];
  const page = pageSelection([...columns.map(({ path }) => path), ...key.map((name) => [name])]);
  const lines = block('query Rows($request: BasePageRequest)', block(`${list.name}(request: $request)`, page));
  return { query: lines.join('\n'), variables: { request } };
}

/** `request` is for a page that holds the parent alone. */
export function childrenOperation(
  list: ListInfo,
  field: string,
  columns: readonly ListColumn[],
  variables: { request: ListRequest; children: ListRequest },
  isCounted: boolean,
): Operation {
  const page = [...pageSelection(columns.map(({ path }) => path)), ...(isCounted ? ['total'] : [])];
  const parent = block('records', [...(list.key ?? []), ...block(`${field}(request: $children)`, page)]);
  const head = 'query Children($request: BasePageRequest, $children: BasePageRequest)';
  return { query: block(head, block(`${list.name}(request: $request)`, parent)).join('\n'), variables };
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

function pageSelection(paths: readonly (readonly string[])[]): string[] {
  const fields = selection(paths);
  return [...block('records', fields.length > 0 ? fields : ['__typename']), 'current size hasNext'];
}

function selection(paths: readonly (readonly string[])[]): string[] {
  return [...new Set(paths.map(([head = '']) => head))].flatMap((head) => {
    const tails = paths.filter((path) => path[0] === head && path.length > 1).map((path) => path.slice(1));
    return tails.length > 0 ? block(head, selection(tails)) : head;
  });
}

function block(head: string, lines: string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}
