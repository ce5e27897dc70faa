import { GraphQLError } from 'graphql';
import type { QueryError } from '../request/query-error.js';
import { createSlot } from '../request/slot.js';

// The core announces what it does through these, and never passes a client's value or an unlisted name.

export interface RequestOutline {
  filterCount: number;
  filterFields: ReadonlySet<string>;
  filterOps: ReadonlySet<string>;
  droppedCount: number;
  orderCount: number;
  orderColumns: ReadonlySet<string>;
  orderDirections: ReadonlySet<string>;
  unpaged: boolean;
}

export type StatementKind =
  | 'records'
  | 'children'
  | 'count'
  | 'estimate'
  | 'facet'
  | 'summary'
  | 'labels'
  | 'lookup'
  | 'lock'
  | 'insert'
  | 'update'
  | 'delete'
  | 'call'
  | 'audit';

export interface StatementOutline {
  kind: StatementKind;
  /** A hash of `sql`. */
  shape: string;
  /** With placeholders for values. */
  sql: string;
}

/** Why a server could not be used. The message is there only when it is of a kind that quotes no value. */
export interface FaultCause {
  readonly code?: string;
  readonly message?: string;
}

/** A fault that the reply does not show: a cancel request failed, or a replica was passed over. */
export interface Incident {
  readonly kind: 'cancel' | 'replica';
  readonly cause: FaultCause;
}

const causes = new WeakMap<QueryError, FaultCause>();

export function withCause(fault: QueryError, cause: FaultCause): QueryError {
  causes.set(fault, cause);
  return fault;
}

export function causeOf(fault: QueryError): FaultCause | undefined {
  return causes.get(fault);
}

export interface ListObserver {
  checked(outline: RequestOutline): void;
  /** Returns what to call when the statement ends. */
  statement(outline: StatementOutline): (outcome: { rows: number } | { error: unknown }) => void;
  /** It may come after the list has ended. */
  incident(incident: Incident): void;
  /** The rows that a write changed are now stored for good. It may come after the write has ended. */
  readonly committed?: (rows: number) => void;
  /** `records` counts children too, and `written` every row that a write changed. */
  ended(outcome: { records: number; written?: number } | { refusal: QueryError } | Failure): void;
}

export interface Failure {
  readonly failure: unknown;
  /** The property whose column the database lacks, such as `Book.title`. */
  readonly property?: string;
}

/** What a client gets for a failure of a list or a write, whose own message can hold SQL and values. */
export class HiddenFailure extends GraphQLError {
  constructor(message: string, cause: unknown) {
    super(message, { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
    Object.defineProperty(this, 'cause', { value: cause });
  }
}

export interface OperationObserver {
  list(name: string): ListObserver;
  /** `name` is the mutation's. */
  write(list: string, name: string): ListObserver;
}

const observers = createSlot<OperationObserver>('observer');

export function observeOperation(context: object, observer: OperationObserver): void {
  observers.set(context, observer);
}

export function observerOf(context: unknown): OperationObserver | undefined {
  return observers.get(context);
}
