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
] as const;
export type WriteAction = (typeof WRITE_ACTIONS)[number];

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

/** Such as `createProduct` and `createProductMany`. */
export function mutationsOf(record: string, action: WriteAction): WriteMutation[] {
  const [verb = '', where] = action.split(/(?=Where)/);
  const name = verb + typePrefixOf(record) + (where ?? '');
  const [one, many] = [
    { name, action, isBatch: false },
    { name: `${name}Many`, action, isBatch: true },
  ];
  if (action === 'upsert') return [many];
  return action === 'create' || action === 'update' ? [one, many] : [one];
}
