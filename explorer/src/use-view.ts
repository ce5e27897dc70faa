import { useEffect, useState } from 'react';
import type { RuleGroupType } from 'react-querybuilder';
import { fromQueryString, QueryStringError, toQueryString } from '../../src/client/index.js';
import type { ListRequest } from '../../src/client/index.js';
import { newGroup, queryOfRules, rulesOfQuery } from './rules.js';

/** Everything that the URL holds. The token is no part of it. */
export interface View {
  list: string | undefined;
  columns: string[] | undefined;
  rules: RuleGroupType;
  keyword: string;
  paging: Omit<ListRequest, 'query'>;
  /** Why the URL could not be read. */
  damage?: string;
}

/** `replace` is for typing, which should not fill the Back button's history. */
export type ChangeView = (view: View, history?: 'push' | 'replace') => void;

export function blankView(list: string | undefined): View {
  return { list, columns: undefined, rules: newGroup(), keyword: '', paging: {} };
}

export function useView(): [View, ChangeView] {
  const [view, setView] = useState(readView);
  useEffect(() => {
    const restore = (): void => setView(readView());
    addEventListener('popstate', restore);
    return () => removeEventListener('popstate', restore);
  }, []);

  const change: ChangeView = (next, history = 'push') => {
    setView(next);
    const search = `?${writeView(next)}`;
    if (search !== location.search) window.history[`${history}State`](null, '', search);
  };
  return [view, change];
}

function readView(): View {
  const parameters = new URLSearchParams(location.search);
  const view = { ...blankView(parameters.get('list') ?? undefined), columns: parameters.get('columns')?.split(',') };
  try {
    const { query, ...paging } = fromQueryString(location.search);
    return { ...view, paging, rules: rulesOfQuery(query), keyword: query?.keyword ?? '' };
  } catch (error) {
    if (error instanceof QueryStringError) return { ...view, damage: error.message };
    throw error;
  }
}

function writeView({ list, columns, rules, keyword, paging }: View): string {
  const own = new URLSearchParams({ ...(list && { list }), ...(columns && { columns: columns.join(',') }) });
  return toQueryString({ ...paging, query: queryOfRules(rules, keyword).query }, own.toString());
}
