import type pg from 'pg';
import type { Column } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import type { Cipher } from '../../values/cipher.js';

export interface ColumnJob {
  readonly client: pg.Client;
  /** As SQL. */
  readonly table: string;
  /** It has rows on other servers. */
  readonly isRemote: boolean;
  readonly key: readonly Column[];
  readonly column: Column;
  readonly cipher: Cipher;
  readonly batchSize: number;
  readonly isDryRun: boolean;
  readonly onProgress: (done: number, total: number) => void;
}

/** One row's value, before and after. */
export interface Change {
  /** Each part as text. */
  readonly key: readonly string[];
  readonly stored: string;
  readonly fresh: string;
}

/** Changes as the table `u`, and the condition that joins each to its row `t`. `more` names further text columns. */
export function sentRows({ key, column }: ColumnJob, more: readonly string[] = []): { sent: string; isSent: string } {
  const lists = ['fresh', 'stored', ...key.map((_, index) => `k${index}`), ...more];
  // Each tenant's schema may have its own copy of an enum.
  const matches = key.map(({ name, type }, index) =>
    type.kind === 'enum'
      ? `t.${quoteName(name)}::text = u.k${index}`
      : `t.${quoteName(name)} = u.k${index}::${type.name}`,
  );
  return {
    sent: `unnest(${lists.map((_, index) => `$${index + 1}::text[]`).join(', ')}) as u(${lists.join(', ')})`,
    isSent: `${matches.join(' and ')} and t.${quoteName(column.name)}::text collate "C" = u.stored`,
  };
}

/** The parameters of `sentRows`. */
export function sentValues({ key }: ColumnJob, changes: readonly Change[]): unknown[][] {
  return [
    changes.map(({ fresh }) => fresh),
    changes.map(({ stored }) => stored),
    ...key.map((_, index) => changes.map((change) => change.key[index])),
  ];
}
