import pg from 'pg';
import { TENANTS } from '../../test/production/support/shop.js';

// The tables that the soak writes to. Each operation changes entries in a way that no other does, and adds 1 to its
// tenant's counter, so the tables alone tell whether it was stored.

export const LEDGER_SQL = `
  create table entry (
    id int primary key, tenant text not null, amount int not null check (amount >= 0), deleted boolean not null
  );
  create table counter (id int primary key, tenant text not null, total int not null);
  insert into counter values ${TENANTS.map((tenant, id) => `(${String(id)}, '${tenant}', 0)`).join()};
  create table audit_log (
    at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null,
    changes jsonb not null
  )`;

const rules = { scope: [{ column: 'tenant', claim: 'tenant' }], audit: 'audit_log' };

export const LEDGER_TYPES = {
  Entry: { table: 'entry', ...rules, softDelete: { column: 'deleted', active: false }, fields: ['id', 'amount'] },
  Counter: { table: 'counter', ...rules, fields: ['id', 'total'] },
};

export const LEDGER_LISTS = {
  entryPage: {
    type: 'Entry',
    record: 'entry',
    writes: { create: { fields: ['id', 'amount'] }, update: { fields: ['amount'] }, delete: {} },
  },
  counterPage: { type: 'Counter', record: 'counter', writes: { update: { add: ['total'] } } },
};

export interface Operation {
  tenant: string;
  action: 'create' | 'update' | 'delete';
  ids: number[];
  /** `unknown` is `WRITE_UNCERTAIN`, or a reply that was lost. */
  outcome: 'acknowledged' | 'refused' | 'unknown';
}

export interface Findings {
  /** Acknowledged, and not there. */
  lost: number;
  /** Refused, and there. */
  leaked: number;
  /** Operations that are there in part, counters that disagree, and entries that nobody sent. */
  torn: number;
  /** Audit rows that are missing, or that no stored change accounts for. */
  misaudited: number;
  unknownStored: number;
  auditRows: number;
}

interface Ledger {
  entries: { id: number; tenant: string; amount: number; deleted: boolean }[];
  counters: { id: number; tenant: string; total: number }[];
  audit: { type: string; key: { id: number }; action: string; changes: { total?: [number, number] } }[];
}

async function readLedger(url: string): Promise<Ledger> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return {
      entries: (await client.query<Ledger['entries'][number]>('table entry')).rows,
      counters: (await client.query<Ledger['counters'][number]>('table counter')).rows,
      audit: (await client.query<Ledger['audit'][number]>('table audit_log')).rows,
    };
  } finally {
    await client.end();
  }
}

/** Compares what the writers were told with what the database holds. */
export async function checkLedger(url: string, operations: readonly Operation[]): Promise<Findings> {
  const { entries, counters, audit } = await readLedger(url);
  const entryOf = new Map(entries.map((entry) => [entry.id, entry]));
  const findings: Findings = { lost: 0, leaked: 0, torn: 0, misaudited: 0, unknownStored: 0, auditRows: audit.length };
  const owed = new Map<string, number>();
  const owe = (count: number, ...row: unknown[]): void =>
    void owed.set(row.join(), (owed.get(row.join()) ?? 0) + count);
  const storedBy: string[] = [];
  let created = 0;

  for (const { tenant, action, ids, outcome } of operations) {
    const there = ids.filter((id) => {
      const entry = entryOf.get(id);
      return entry?.tenant === tenant && { create: true, update: entry.amount === 1, delete: entry.deleted }[action];
    });
    for (const id of there) owe(1, 'Entry', id, action, '');
    if (action === 'create') created += there.length;
    if (there.length === 0) {
      if (outcome === 'acknowledged') findings.lost++;
      continue;
    }
    storedBy.push(tenant);
    if (there.length < ids.length) findings.torn++;
    if (outcome === 'refused') findings.leaked++;
    if (outcome === 'unknown') findings.unknownStored++;
  }
  findings.torn += entries.length - created;
  for (const { id, tenant, total } of counters) {
    if (total !== storedBy.filter((each) => each === tenant).length) findings.torn++;
    for (let before = 0; before < total; before++) owe(1, 'Counter', id, 'update', [before, before + 1]);
  }
  for (const { type, key, action, changes } of audit) owe(-1, type, key.id, action, changes.total ?? '');
  for (const count of owed.values()) findings.misaudited += Math.abs(count);
  return findings;
}
