import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../model/entity.js';
import type { PropertyName } from '../../model/property-paths.js';
import { signalOf } from '../../orm/entity-manager.js';
import type { Access } from '../../plan/access.js';
import type { ListObserver } from '../../plan/events.js';
import { memberOf } from '../../plan/write/plan-key.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { InputField } from '../../plan/write/row-shape.js';
import { writeRefusal } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { WriteAction, WriteArguments } from '../../request/writes.js';
import type { OperationTransaction } from '../../sql/run/operation-transaction.js';
import type { Session } from '../../sql/run/session.js';
import type { Transaction } from '../../sql/run/transaction.js';
import { withTransaction } from '../../sql/run/with-transaction.js';
import { learnCatalog } from '../learn-catalog.js';
import { openSource } from '../open-source.js';
import type { QueryBuilderOf } from '../open-source.js';
import { createPageReader } from '../page-reader.js';
import type { PageReader } from '../page-reader.js';
import { startJob } from './job.js';
import { runWrite } from './run-write.js';
import type { Hooks, WriteResult } from './run-write.js';
import { asWriteFault } from './write-faults.js';

type Values<T> = Readonly<Partial<Record<PropertyName<T>, unknown>>>;

/** One row of a write, as the client sent it. */
export interface WriteRow<T extends object = object> {
  /** Missing for a new row, an upsert and a bulk write. */
  readonly key?: Values<T>;
  readonly values: Values<T>;
  readonly add: Values<T>;
  /** Refuses the whole write with `value.rule`, pointing at this row's field. The client sees the message. */
  refuse(property: PropertyName<T>, message: string): never;
}

export interface WriteStep<T extends object = object> {
  /** It is in the write's transaction, and is flushed when the step ends. */
  readonly em: EntityManager;
  readonly keys: readonly Values<T>[];
}

export interface WriteRunOptions<T extends object = object> {
  /** Aborting it, by default the EntityManager's own, cancels the write and rolls it back. */
  signal?: AbortSignal;
  /** Runs once the rows are locked, before any is changed. A create or an upsert has no keys yet. */
  before?: (step: WriteStep<T>) => unknown;
  /** Runs after the change, before the records are read. If it throws, nothing is stored. */
  after?: (step: WriteStep<T>) => unknown;
}

/** A write that has passed its list's whitelist. */
export interface CheckedWrite<T extends object = object> {
  readonly action: WriteAction;
  /** Where `action` is `action`: its name under `writes.actions`. */
  readonly actionName?: string;
  readonly rows: readonly WriteRow<T>[];
  /**
   * Stores it, in the open transaction or in a new one. Given a QueryBuilder, it changes only rows that the builder
   * finds.
   */
  run(source: EntityManager | QueryBuilderOf<T>, options?: WriteRunOptions<T>): Promise<WriteResult>;
}

export interface WriteSetting {
  readonly access: Access;
  readonly prepare: boolean;
  readonly reply: { records: number };
  readonly observer?: ListObserver;
  /** The server's, which takes the place of any other. */
  readonly transaction?: OperationTransaction;
  /** No other mutation comes after it in its operation. */
  readonly isLast: boolean;
}

function hooksIn(em: EntityManager, { before, after }: WriteRunOptions): Hooks {
  const hookFor = (step: WriteRunOptions['before']): Hooks['before'] =>
    step &&
    (async (keys) => {
      await step({ em, keys });
      await em.flush();
    });
  return { before: hookFor(before), after: hookFor(after) };
}

export function writeRowsOf({ write, rows }: WritePlan, args: WriteArguments): WriteRow[] {
  const { key, shape } = write;
  const sentAt = (at: InputPath): unknown => at.reduce<unknown>((holder, step) => memberOf(holder, String(step)), args);
  const byProperty = (fields: readonly InputField[], at: InputPath): Record<string, unknown> =>
    Object.fromEntries(
      fields
        .map(({ name, property }) => [property, sentAt([...at, name])] as const)
        .filter(([, value]) => value !== undefined),
    );
  // The rows of an action share its values.
  const valuesAt = (row: RowPlan): InputPath => (write.named ? ['values'] : row.valuesAt);
  return rows.map((row) => ({
    key: row.key && byProperty(key, row.keyAt ?? []),
    values: byProperty(shape.fields, valuesAt(row)),
    add: byProperty(shape.add, [...row.at, 'add']),
    refuse(property: string, message) {
      const name = [...shape.fields, ...shape.add].find((field) => field.property === property)?.name ?? property;
      const isAdded = sentAt([...row.at, 'add', name]) !== undefined;
      throw writeRefusal('value.rule', isAdded ? [...row.at, 'add', name] : [...valuesAt(row), name], message, name);
    },
  }));
}

/** `check` plans the write. It runs again if the catalog was not known the first time. */
export function checkedWrite(
  check: () => WritePlan,
  args: WriteArguments,
  setting: WriteSetting,
): CheckedWrite & { outcome: { records: number; written: number } } {
  const { access, prepare, reply, observer, transaction } = setting;
  let plan = check();
  const { list, action } = plan.write;
  const { database } = list.entity;
  const wasKnown = database.catalog !== undefined;
  const outcome = { records: 0, written: 0 };

  async function run(
    source: EntityManager | QueryBuilderOf<object>,
    options: WriteRunOptions = {},
  ): Promise<WriteResult> {
    const { em, chosenKeys } = await openSource(source, list);
    const running = {
      timeoutMs: list.timeoutMs,
      prepare,
      signal: options.signal ?? signalOf(em),
      onIncident: observer?.incident.bind(observer),
    };
    if (!database.catalog) await learnCatalog(database, em, running);
    if (!wasKnown) plan = check();
    if (transaction && (options.before ?? options.after))
      throw new TypeError("The server's transaction has no EntityManager for an author's steps.");

    const isFollowed =
      (transaction ? !setting.isLast : em.isInTransaction() || options.after !== undefined) ||
      plan.rows.some(({ children }) => children.length > 0);
    let written = 0;
    const types = (transaction?.types ?? new Set<Entity>()).add(list.entity);
    async function store(outer: Transaction, hooks: Hooks = {}): Promise<WriteResult> {
      const readerOn = (session: Session): PageReader =>
        createPageReader({ em, access, session, reply, chosenKeys, observer, signal: running.signal });
      const job = startJob(outer, { readerOn, isPrepared: prepare && transaction !== undefined, isFollowed, types });
      const stored = await runWrite(job, plan, chosenKeys !== undefined, hooks);
      await job.reader.announceEntities();
      outcome.records += job.reader.records;
      written = job.progress.written;
      if (observer?.committed) outer.afterCommit(observer.committed.bind(observer, written));
      return stored;
    }

    try {
      const result = await (transaction?.write(em, running, store) ??
        withTransaction(em, running, (opened, inner) => store(opened, hooksIn(inner, options))));
      outcome.written += written;
      return result;
    } catch (error) {
      // What is left is a key that PostgreSQL could not read, or a constraint that waited for the commit.
      throw asWriteFault(error, { at: [] }, [...types]);
    }
  }

  let rows: WriteRow[] | undefined;
  return {
    action,
    actionName: plan.write.named?.name,
    get rows() {
      return (rows ??= writeRowsOf(plan, args));
    },
    run,
    outcome,
  };
}
