// Writes in no server's dialect. Every value is a function of its number, so every run sends the same.

export interface Payment {
  reference: string;
  amount: string;
  status: string;
  note: string | null;
}

export interface Write {
  kind: 'create' | 'update' | 'batch';
  /** The row that an update changes. */
  id?: number;
  rows: Payment[];
}

export const FIRST_ROWS = 5000;
const BATCH_ROWS = 100;

/** `create_payments` is PostGraphile's batch: it has none of its own, and a function is how it is given one. */
export const PAYMENTS_SQL = `
  create table payment (
    id serial primary key, reference text not null, amount numeric(12, 2) not null, status text not null, note text);
  create function create_payments(payments payment[]) returns setof payment language sql volatile strict as $$
    insert into payment (reference, amount, status, note)
    select reference, amount, status, note from unnest(payments) returning * $$`;

export const RESET_SQL = `
  truncate payment restart identity;
  insert into payment (reference, amount, status) select 'first', 0, 'new' from generate_series(1, ${FIRST_ROWS});
  analyze payment`;

const paymentOf = (number: number): Payment => ({
  reference: `PAY-${1_000_000 + number}`,
  amount: ((1 + ((number * 7919) % 100_003)) / 100).toFixed(2),
  status: number % 3 === 0 ? 'pending' : 'settled',
  note: number % 2 === 0 ? `Transfer ${number}` : null,
});

const times = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

export const WRITE_WORKLOADS: Record<Write['kind'], { title: string; writes: () => Write[] }> = {
  create: { title: 'Create one row', writes: () => times(2000, (n) => ({ kind: 'create', rows: [paymentOf(n)] })) },
  update: {
    title: 'Update one row by key',
    // Each row has two sets of values in turn, so that no update leaves it as it was.
    writes: () => times(2 * FIRST_ROWS, (n) => ({ kind: 'update', id: 1 + (n % FIRST_ROWS), rows: [paymentOf(n)] })),
  },
  batch: {
    title: `Create ${BATCH_ROWS} rows`,
    writes: () =>
      times(100, (n) => ({ kind: 'batch', rows: times(BATCH_ROWS, (at) => paymentOf(n * BATCH_ROWS + at)) })),
  },
};

/** What the table must hold after `count` of these writes, sent round and round. */
export function totalsAfter(writes: readonly Write[], count: number): { rows: number; cents: number } {
  const totals = { rows: FIRST_ROWS, cents: 0 };
  const updated = new Map<number, number>();
  for (let sent = 0; sent < count; sent++) {
    const { id, rows = [] } = writes[sent % writes.length] ?? {};
    const cents = rows.reduce((sum, { amount }) => sum + Math.round(Number(amount) * 100), 0);
    totals.cents += cents - (updated.get(id ?? 0) ?? 0);
    if (id === undefined) totals.rows += rows.length;
    else updated.set(id, cents);
  }
  return totals;
}
