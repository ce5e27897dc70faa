// Every value is a function of its row number, so the data is the same in every run.

export const INVOICES_PER_ACCOUNT = 400;
export const STATUSES = ['draft', 'sent', 'overdue', 'settled'];
export const PERIODS = ['Weekly', 'Monthly', 'Quarterly', 'Yearly'];
export const SERVICES = ['hosting', 'support', 'licence', 'training'];

const FIRST_SECOND = Date.UTC(2020, 0, 1) / 1000;
const SPAN_SECONDS = 5 * 365 * 86_400;

export const accountCount = (rows) => Math.floor(rows / INVOICES_PER_ACCOUNT);
/** Two lines to an invoice on average, which makes 200 lines to a product. */
export const skuCount = (rows) => Math.floor(rows / 100);
/** The moment by which this share of the invoices had been issued. */
export const momentAt = (share) => new Date(Math.floor(FIRST_SECOND + share * SPAN_SECONDS) * 1000).toISOString();

const below = (bound, salt, of = 'i') => `((hashint4extended(${of}, ${salt}) & 2147483647)::int % ${bound})`;
const oneOf = (words, salt) => `('{${words.join()}}'::text[])[1 + ${below(words.length, salt)}]`;

/**
 * The statements that load the data, in stages; those of one stage can run side by side.
 * `slim` leaves out the lines, and the indexes that plain pages do not use.
 */
export function loadStages(rows, slim) {
  const second = `(${FIRST_SECOND} + i::bigint * ${SPAN_SECONDS} / ${rows})`;
  // A table that is filled in the transaction that creates it needs no WAL.
  const accounts = `
    create table account (id int primary key, name text not null unique, region text not null);
    insert into account
    select i, 'Account ' || i, ${oneOf(['north', 'south', 'east', 'west'], 1)}
    from generate_series(1, ${accountCount(rows)}) i`;
  const invoices = `
    create table invoice (
      id int not null, account_id int not null, issued_at timestamptz not null, due_on date not null,
      priority int not null, paid boolean not null, amount numeric(12, 2) not null,
      number text not null, title text not null, status text not null, note text);
    insert into invoice
    select i, 1 + ${below(accountCount(rows), 2)}, to_timestamp(${second}),
      date '1970-01-31' + (${second} / 86400)::int, 1 + ${below(5, 3)}, ${below(2, 4)} = 0,
      ${below(1_000_000, 5)} * 0.01, 'INV-' || (1000000000 + i)::text,
      ${oneOf(PERIODS, 6)} || ' ' || ${oneOf(SERVICES, 7)} || ' fee', ${oneOf(STATUSES, 8)},
      case when ${below(2, 9)} = 0 then 'Purchase order ' || i::text end
    from (select generate_series(1, ${rows}) i) numbers`;
  const lines = `
    create table invoice_line (
      id int not null, invoice_id int not null, quantity int not null, price numeric(10, 2) not null,
      sku text not null);
    insert into invoice_line
    select id, i, 1 + ${below(10, 10, 'id')}, ${below(50_000, 11, 'id')} * 0.01,
      'SKU-' || (1 + ${below(skuCount(rows), 12, 'id')})::text
    from (
      select i, i * 4 + generate_series(0, ${below(3, 13)}) id from generate_series(1, ${slim ? 0 : rows}) i
    ) numbers`;
  const unlessSlim = (...statements) => (slim ? [] : statements);
  return [
    { name: 'rows', statements: [accounts, invoices, lines] },
    {
      name: 'indexes',
      statements: [
        'create unique index invoice_pkey on invoice (id)',
        'create index on invoice (account_id, issued_at, id)',
        'create index on invoice (issued_at, id)',
        'alter table invoice_line add primary key (id)',
        ...unlessSlim(
          'create index on invoice (account_id, status)',
          'create index on invoice_line (invoice_id, id)',
          'create index on invoice_line (sku, quantity, invoice_id)',
        ),
      ],
    },
    {
      name: 'keys',
      statements: [
        `alter table invoice add primary key using index invoice_pkey;
         alter table invoice add foreign key (account_id) references account ${slim ? 'not valid' : ''};
         alter table invoice_line add foreign key (invoice_id) references invoice`,
      ],
    },
    {
      name: 'vacuum',
      statements: ['account', 'invoice', 'invoice_line'].map((table) => `vacuum (freeze, analyze) ${table}`),
    },
  ];
}

export const READER_ROLE = 'querygate_bench_reader';

export const POLICY_SQL = `
  do $$ begin create role ${READER_ROLE}; exception when duplicate_object then null; end $$;
  grant ${READER_ROLE} to current_user;
  grant select on account, invoice, invoice_line to ${READER_ROLE};
  alter table invoice enable row level security;
  create policy own_account on invoice using (account_id = current_setting('app.account')::int)`;
