import { Utils } from '@mikro-orm/core';
import { checkedQuery } from './execute/checked-query.js';
import type { CheckedQuery } from './execute/checked-query.js';
import { readTypeMetadata } from './graphql/type-metadata.js';
import type { List } from './list/define-list.js';
import type { Entity } from './model/entity.js';
import { resolvePath } from './model/resolve-path.js';
import type { Caller } from './model/type-options.js';
import { mayFollow, maySelect } from './model/visibility.js';
import { createAccess, selectionDenial } from './plan/access.js';
import { createBinder } from './plan/bind-lists.js';
import type { Orm } from './plan/bind-lists.js';
import { cursorCodecFor } from './plan/cursor.js';
import { closeSelection, openSelection, selectRelation } from './plan/open-selection.js';
import { checkListAccess, planPage } from './plan/plan-page.js';
import type { PageSelection } from './plan/selection.js';
import type { BasePageRequest } from './request/types.js';
import type { Session } from './sql/run/session.js';

export interface CheckRequestOptions {
  /** It need not be connected: `new MikroORM({ entities, dbName })` will do. */
  orm: Orm;
  /** Property paths to read. Every property of the entity itself that the caller may select, by default. */
  select?: readonly string[];
  /** Whether `total` is selected. */
  total?: boolean;
  caller?: Caller;
  /** For computed scopes. */
  context?: object;
  timeZone?: string;
}

export interface RecordedStatement {
  sql: string;
  params: unknown[];
}

/** Its `page` finds no rows, and notes what it would have sent to the database. */
export interface RecordedQuery<T extends object = object> extends CheckedQuery<T> {
  readonly statements: readonly RecordedStatement[];
}

function pageSelection(entity: Entity, { select, total = false, caller }: CheckRequestOptions): PageSelection {
  const open = openSelection(entity);
  const selectable = [...entity.columns].filter(([, column]) => maySelect(column.rules, caller)).map(([name]) => name);
  for (const text of select ?? selectable) {
    const path = resolvePath(entity, text, (_, message) => {
      throw new TypeError(message);
    });
    if (!path) continue;
    const { relations, column } = path;
    if (!mayFollow(relations, caller) || !maySelect(column.rules, caller)) throw selectionDenial(caller, text);
    const key = column.property.name;
    relations.reduce(selectRelation, open).columns.set(key, { key, column, form: 'native' });
  }
  const groups = { facets: new Map(), summaries: new Map() };
  return { record: closeSelection(open), copies: 1, rows: true, cursors: [], total, estimate: false, ...groups };
}

/**
 * Checks a request as the middleware would, with no database and no HTTP, and throws the same QueryError. Pass the
 * result to a resolver method, or call its `page`, and then read `statements`.
 */
export function checkRequest<T extends object>(
  list: List<T>,
  request: BasePageRequest,
  options: CheckRequestOptions,
): RecordedQuery<T> {
  const { orm, caller, context = {}, timeZone = 'UTC' } = options;
  const binder = createBinder([orm], timeZone, readTypeMetadata().findEnum);
  const resolved = binder.list(`${Utils.className(list.entity)} list`, list as unknown as List);
  binder.finish();
  if (!resolved) throw new TypeError('The list could not be resolved.');

  const access = createAccess(caller, context);
  const cursors = cursorCodecFor(undefined, [orm]);
  checkListAccess(resolved, access);
  const plan = planPage({
    list: resolved,
    request,
    selection: pageSelection(resolved.entity, options),
    access,
    cursors,
  });

  const statements: RecordedStatement[] = [];
  const recorder: Session = {
    statisticsFor: () => undefined,
    query({ sql, values }) {
      statements.push({ sql, params: values });
      return Promise.resolve([]);
    },
  };
  const query = checkedQuery(plan, {
    access,
    cursors,
    prepare: false,
    isOffline: true,
    reply: { records: 0 },
    openSession: () => recorder,
  });
  return {
    statements,
    page: (source, pageOptions) => query.page(source as Parameters<CheckedQuery['page']>[0], pageOptions),
  };
}
