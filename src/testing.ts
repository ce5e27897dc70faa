import { Utils } from '@mikro-orm/core';
import { readTypeMetadata } from './graphql/type-metadata.js';
import type { List } from './list/define-list.js';
import type { Entity } from './list/model.js';
import { resolvePath } from './list/resolve-path.js';
import type { Caller } from './list/type-options.js';
import { mayFollow, maySelect } from './list/visibility.js';
import { createAccess, selectionDenial } from './plan/access.js';
import { createBinder } from './plan/bind-lists.js';
import type { Orm } from './plan/bind-lists.js';
import { cursorCodecFor } from './plan/cursor.js';
import { checkListAccess, planPage } from './plan/plan-page.js';
import type { WantedPage } from './plan/wanted.js';
import { emptyWish, settle, wishRelation } from './plan/wish.js';
import type { BasePageRequest } from './request/types.js';
import { checkedQuery } from './sql/checked-query.js';
import type { CheckedQuery } from './sql/checked-query.js';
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

function wantedPage(entity: Entity, { select, total = false, caller }: CheckRequestOptions): WantedPage {
  const wish = emptyWish(entity);
  const selectable = [...entity.columns].filter(([, column]) => maySelect(column.rules, caller)).map(([name]) => name);
  for (const text of select ?? selectable) {
    const path = resolvePath(entity, text, (_, message) => {
      throw new TypeError(message);
    });
    if (!path) continue;
    const { relations, column } = path;
    if (!mayFollow(relations, caller) || !maySelect(column.rules, caller)) throw selectionDenial(caller, text);
    const key = column.property.name;
    relations.reduce(wishRelation, wish).columns.set(key, { key, column, form: 'native' });
  }
  const groups = { facets: new Map(), summaries: new Map() };
  return { record: settle(wish), copies: 1, rows: true, cursors: [], total, estimate: false, ...groups };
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
  const plan = planPage({ list: resolved, request, wanted: wantedPage(resolved.entity, options), access, cursors });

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
    reply: { records: 0 },
    openSession: () => recorder,
  });
  return {
    statements,
    page: (source, pageOptions) => query.page(source as Parameters<CheckedQuery['page']>[0], pageOptions),
  };
}
