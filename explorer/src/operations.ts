import type { ListInfo, ListRequest } from '../../src/client/index.js';
import type { Facet, ListColumn } from './list-info.js';
import type { Operation } from './use-operation.js';

export interface Rows {
  records: Record<string, unknown>[];
  current: number;
  size: number;
  hasNext: boolean;
}

export type Overview = { total?: number; estimatedTotal?: number } & Partial<Record<`facet${number}`, Facet[]>>;

export const FACET_LIMIT = 8;

/** GraphQL cannot select to any depth, so relations are asked for to a number of levels. */
export function listsOperation(levels: number): Operation {
  const relations = (left: number): string =>
    left > 0 ? `relations { name fields { ...Field } ${relations(left - 1)} }` : '';
  return {
    query: `query ExplorerLists {
      lists {
        name recordType orders keyword facets
        columns { path type order }
        defaultOrder { column direction }
        limits { size orders }
        fields { ...Field }
        ${relations(levels)}
      }
    }
    fragment Field on ListField { name type ops choices { name label } ignoreCase autoLike }`,
  };
}

export function rowsOperation(list: ListInfo, columns: readonly ListColumn[], request: ListRequest): Operation {
  const fields = selection(columns.map(({ path }) => path));
  const page = [...block('records', fields.length > 0 ? fields : ['__typename']), 'current size hasNext'];
  const lines = block('query Rows($request: BasePageRequest)', block(`${list.name}(request: $request)`, page));
  return { query: lines.join('\n'), variables: { request } };
}

/** What the planner expects of the whole list, which costs no scan. */
export function sizeOperation(list: ListInfo): Operation {
  return { query: `query ExplorerSize { page: ${list.name} { estimatedTotal } }` };
}

/** Depends on the conditions alone, so sorting and paging never count again. Without `facets`, it only estimates. */
export function overviewOperation(list: ListInfo, { query }: ListRequest, facets?: readonly string[]): Operation {
  const counts = facets?.map(
    (field) =>
      `facet${list.facets.indexOf(field)}: facet(field: ${JSON.stringify(field)}, limit: ${FACET_LIMIT}) { value label count }`,
  );
  const fields = counts ? ['total', ...counts].join(' ') : 'estimatedTotal';
  return {
    query: `query ExplorerOverview($request: BasePageRequest) { page: ${list.name}(request: $request) { ${fields} } }`,
    variables: { request: { query } },
  };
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
