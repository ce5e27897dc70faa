import type { RuleGroupType } from 'react-querybuilder';
import { fromQueryString, QueryStringError, toQueryString } from '../../../src/client/index.js';
import type { ListRequest } from '../../../src/client/index.js';
import type { Address } from '../api/address.js';
import { newGroup, queryOfRules, rulesOfQuery } from '../conditions/rules.js';

export type Paging = Omit<ListRequest, 'query'>;

const SCREENS = ['summary', 'edit', 'new'] as const;

/** Everything that the URL holds. The token is no part of it. */
export interface View {
  list: string | undefined;
  columns: string[] | undefined;
  rules: RuleGroupType;
  keyword: string;
  paging: Paging;
  /** Without one, the list's rows or else a record are shown. */
  screen?: (typeof SCREENS)[number];
  record?: { key: readonly string[]; row?: number; tab?: string; tabPaging?: Paging };
  /** What the form for a new record starts with. */
  preset?: readonly (readonly [field: string, text: string])[];
  by?: readonly string[];
  metrics?: readonly string[];
  chart?: string;
  /** Why the URL could not be read. */
  damage?: string;
}

export function blankView(list: string | undefined, timeZone?: string): View {
  return { list, columns: undefined, rules: newGroup(), keyword: '', paging: { timeZone } };
}

/** The rows that a record, a form or a summary was reached from. */
export function rowsView(view: View): View {
  return { ...view, screen: undefined, record: undefined, preset: undefined };
}

export function requestOf({ paging, rules, keyword }: View): ListRequest {
  const { query } = queryOfRules(rules, keyword);
  return { ...paging, ...(query && { query }) };
}

export function addressOf(view: View): Address {
  const { key = [], row } = view.record ?? {};
  return { key, place: row === undefined ? undefined : { row, request: requestOf(view) } };
}

function readRecord(parameters: URLSearchParams): View['record'] {
  const row = parameters.get('row');
  if (row === null && !parameters.has('key')) return undefined;
  if (row !== null && !/^[1-9]\d{0,8}$/.test(row)) throw new QueryStringError('row', 'expected a number from 1');
  const { page, size, orders } = fromQueryString(parameters.get('tabRequest') ?? '');
  return {
    key: parameters.getAll('key'),
    row: row === null ? undefined : Number(row),
    tab: parameters.get('tab') ?? undefined,
    tabPaging: { page, size, orders },
  };
}

export function readView(search: string): View {
  const parameters = new URLSearchParams(search);
  const listed = (name: string): string[] | undefined => parameters.get(name)?.split(',').filter(Boolean);
  const view: View = {
    ...blankView(parameters.get('list') ?? undefined),
    columns: listed('columns'),
    screen: SCREENS.find((screen) => screen === parameters.get('view')),
    preset: parameters.getAll('set').map((pair) => [pair.replace(/:.*/s, ''), pair.replace(/^[^:]*:?/, '')]),
    by: listed('by'),
    metrics: listed('metrics'),
    chart: parameters.get('chart') ?? undefined,
  };
  try {
    const { query, ...paging } = fromQueryString(search);
    const record = readRecord(parameters);
    return { ...view, paging, record, rules: rulesOfQuery(query), keyword: query?.keyword ?? '' };
  } catch (error) {
    if (error instanceof QueryStringError) return { ...view, damage: error.message };
    throw error;
  }
}

export function writeView(view: View): string {
  const { list, screen, record, preset, columns, by, metrics, chart } = view;
  const own = Object.entries({
    list,
    view: screen,
    key: record?.key,
    row: record?.row?.toString(),
    tab: record?.tab,
    tabRequest: toQueryString(record?.tabPaging ?? {}) || undefined,
    set: preset?.map((pair) => pair.join(':')),
    columns: columns?.join(),
    by: by?.join(),
    metrics: metrics?.join(),
    chart,
  }).flatMap(([name, values]) => [values ?? []].flat().map((value) => [name, value]));
  return `?${toQueryString(requestOf(view), new URLSearchParams(own).toString())}`;
}

/** The first page in the same order, size and zone, unless `change` says otherwise. */
export function turned({ size, orders, timeZone }: Paging, change: Paging = {}): Paging {
  return { size, orders, timeZone, ...change };
}

/** Other conditions start again from the first page. */
export function narrowed(view: View, change: Partial<Pick<View, 'rules' | 'keyword'>>): View {
  return { ...view, ...change, paging: turned(view.paging) };
}
