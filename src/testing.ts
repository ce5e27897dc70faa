import { Utils } from '@mikro-orm/core';
import { checkedQuery } from './execute/checked-query.js';
import type { CheckedQuery } from './execute/checked-query.js';
import { openSource } from './execute/open-source.js';
import { writeRowsOf } from './execute/write/checked-write.js';
import type { CheckedWrite } from './execute/write/checked-write.js';
import { readTypeMetadata } from './graphql/type-metadata.js';
import type { List } from './list/define-list.js';
import type { ResolvedList } from './list/resolve-list.js';
import type { Entity } from './model/entity.js';
import { resolvePath } from './model/resolve-path.js';
import { shownColumn } from './model/rule-columns.js';
import type { Caller } from './model/type-options.js';
import { mayFollow, maySelect } from './model/visibility.js';
import { createAccess, selectionDenial } from './plan/access.js';
import type { Access } from './plan/access.js';
import { createBinder } from './plan/bind-lists.js';
import type { Orm } from './plan/bind-lists.js';
import { cursorCodecFor } from './plan/cursor.js';
import { closeSelection, openSelection, selectRelation } from './plan/open-selection.js';
import { checkListAccess, planPage } from './plan/plan-page.js';
import type { PageSelection } from './plan/selection.js';
import { withCreateFills } from './plan/write/complete-row.js';
import { checkWriteAccess, isDryRun, planWrite } from './plan/write/plan-write.js';
import type { WritePlan } from './plan/write/plan-write.js';
import type { ResolvedRecord } from './plan/write/resolve-writes.js';
import { createWriteChecker } from './plan/write/write-checker.js';
import { assignmentsFor } from './policy/policy.js';
import { alternatives, quoted } from './request/suggest.js';
import type { BasePageRequest } from './request/types.js';
import type { WriteAction, WriteArguments } from './request/writes.js';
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

export type CheckWriteOptions = Omit<CheckRequestOptions, 'select' | 'total'>;

/** Its `run` stores nothing. It calls `before` and `after` with the keys that were sent, and notes that it ran. */
export interface RecordedWrite<T extends object = object> extends CheckedWrite<T> {
  /** For each row, the values that its columns would get, fills included. What the database computes is left out. */
  readonly columns: readonly Readonly<Record<string, unknown>>[];
  readonly hasRun: boolean;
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
    relations.reduce(selectRelation, open).columns.set(key, { key, column: shownColumn(column), form: 'native' });
  }
  const groups = { facets: new Map(), summaries: new Map() };
  return { record: closeSelection(open), copies: 1, rows: true, cursors: [], total, estimate: false, ...groups };
}

function bind(
  list: List,
  options: CheckWriteOptions,
): { resolved: ResolvedList; record: ResolvedRecord | undefined; access: Access } {
  const { orm, caller, context = {}, timeZone = 'UTC' } = options;
  const { findEnum, fieldNameOf } = readTypeMetadata();
  const binder = createBinder([orm], timeZone, findEnum);
  const resolved = binder.list(`${Utils.className(list.entity)} list`, list);
  binder.finish(fieldNameOf);
  if (!resolved) throw new TypeError('The list could not be resolved.');
  return { resolved, record: binder.recordOf(resolved)?.record, access: createAccess(caller, context) };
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
  const { orm } = options;
  const { resolved, access } = bind(list as unknown as List, options);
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

function columnsOf({ kind, write, rows }: WritePlan, caller: Caller | undefined): Record<string, unknown>[] {
  const { entity } = write.list;
  return rows.map(({ shape, assignments: sent, valuesAt }) => {
    const all =
      kind === 'create' || kind === 'upsert'
        ? withCreateFills(createWriteChecker(entity, caller), shape, sent, valuesAt)
        : kind === 'update'
          ? assignmentsFor(entity, kind, sent, caller, write.named)
          : sent;
    return Object.fromEntries(
      [...all].flatMap(([name, assignment]) => (assignment.kind === 'value' ? [[name, assignment.value]] : [])),
    );
  });
}

/**
 * Checks a write as the middleware would, with no database and no HTTP, and throws the same QueryError. `args` are
 * those of its mutation. An action goes by its name. What only stored rows can tell, such as a stale version, a taken
 * value or a rule that fails, is not found.
 */
export function checkWrite<T extends object>(
  list: List<T>,
  name: WriteAction | (string & {}),
  args: WriteArguments,
  options: CheckWriteOptions,
): RecordedWrite<T> {
  const { resolved, record, access } = bind(list as unknown as List, options);
  const writes = new Map(record?.writes.map((each) => [each.named?.name ?? each.action, each]));
  const write = writes.get(name);
  if (!write)
    throw new TypeError(`The ${resolved.name} has no write ${quoted(name)}. ${alternatives(name, [...writes.keys()])}`);
  checkWriteAccess(write, name, access);
  const plan = planWrite({
    write,
    args,
    selection: closeSelection(openSelection(resolved.entity)),
    access,
    isOffline: true,
  });
  const rows = writeRowsOf(plan, args);
  const recorded: RecordedWrite & { hasRun: boolean } = {
    action: write.action,
    actionName: write.named?.name,
    rows,
    columns: columnsOf(plan, access.caller),
    hasRun: false,
    async run(source, { before, after } = {}) {
      const step = { em: (await openSource(source, resolved)).em, keys: rows.flatMap(({ key }) => key ?? []) };
      for (const hook of isDryRun(plan) ? [] : [before, after]) await hook?.(step);
      recorded.hasRun = true;
      if (write.atMost !== undefined) return { count: 0 };
      const records = rows.map(({ key, values }) => ({ ...key, ...values }));
      return plan.isBatch ? records : (records[0] ?? {});
    },
  };
  return recorded as unknown as RecordedWrite<T>;
}
