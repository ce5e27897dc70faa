import type { QueryFilters } from './types.js';

export const WRITE_ACTIONS = [
  'create',
  'upsert',
  'update',
  'delete',
  'restore',
  'purge',
  'updateWhere',
  'deleteWhere',
  'action',
] as const;
export type WriteAction = (typeof WRITE_ACTIONS)[number];

/** What can happen to one row. */
export type RowAction = 'create' | 'update' | 'delete' | 'restore' | 'purge';
export type WriteKind = RowAction | 'upsert';

interface WriteTraits {
  readonly kind: WriteKind;
  /** How it names its rows. */
  readonly by: 'values' | 'key' | 'query';
  /** What ends the name of each of its mutations. */
  readonly suffixes: readonly ('' | 'Many' | 'Where')[];
}

export const WRITES: Readonly<Record<WriteAction, WriteTraits>> = {
  create: { kind: 'create', by: 'values', suffixes: ['', 'Many'] },
  upsert: { kind: 'upsert', by: 'values', suffixes: ['Many'] },
  update: { kind: 'update', by: 'key', suffixes: ['', 'Many'] },
  delete: { kind: 'delete', by: 'key', suffixes: [''] },
  restore: { kind: 'restore', by: 'key', suffixes: [''] },
  purge: { kind: 'purge', by: 'key', suffixes: [''] },
  updateWhere: { kind: 'update', by: 'query', suffixes: ['Where'] },
  deleteWhere: { kind: 'delete', by: 'query', suffixes: ['Where'] },
  action: { kind: 'update', by: 'key', suffixes: ['', 'Many'] },
};

// A schema cannot make these inputs non-null without breaking the documents that declare them nullable. So their
// descriptions say that they are needed, and the code generator goes by these exact words.
export const KEY_DESCRIPTION = 'Send every field.';
export const VERSION_DESCRIPTION = 'The version that was read. Only an update with no `values` may leave it out.';
export const ACTION_DESCRIPTION = 'Returns null for a record that the caller can no longer read afterwards.';
/** On an action's `values`. The names follow, with commas between them. */
export const REQUIRED_DESCRIPTION = 'These must be sent, and be neither null nor blank: ';

/** Values by the names of their input fields. One that is left out is absent, and null clears. */
export type InputValues = Readonly<Record<string, unknown>>;

export interface Change {
  key: InputValues;
  version?: unknown;
  values?: InputValues | null;
  add?: InputValues | null;
}

/** The arguments of any write's mutation. */
export interface WriteArguments extends Partial<Omit<Change, 'values'>> {
  values?: InputValues | readonly InputValues[] | null;
  changes?: readonly Change[];
  keys?: readonly InputValues[];
  query?: QueryFilters;
  atMost?: number;
  dryRun?: boolean | null;
}

export interface WriteMutation {
  readonly name: string;
  readonly action: WriteAction;
  /** It takes and returns a list of rows. */
  readonly isBatch: boolean;
}

export function typePrefixOf(record: string): string {
  return record.charAt(0).toUpperCase() + record.slice(1);
}

/** Such as `createProduct` and `createProductMany`. An action's own name takes the place of the verb. */
export function mutationsOf(record: string, action: WriteAction, actionName?: string): WriteMutation[] {
  const { kind, suffixes } = WRITES[action];
  return suffixes.map((suffix) => ({
    name: (actionName ?? kind) + typePrefixOf(record) + suffix,
    action,
    isBatch: suffix === 'Many',
  }));
}
