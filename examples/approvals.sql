-- The tables of the README's approval flow. `manager` and `owner` hold the `sub` claim of a token.
create table dept (id int primary key, name text not null, manager text, parent_id int references dept);

create table expense (
  id int generated always as identity primary key,
  dept_id int not null references dept,
  owner text not null,
  title text not null,
  amount numeric(12, 2) not null,
  status text not null default 'draft',
  comment text
);

create table audit_log (
  id bigint generated always as identity primary key,
  at timestamptz not null,
  actor text,
  type text not null,
  key jsonb not null,
  action text not null,
  changes jsonb not null
);

create index on expense (owner);
create index on expense (dept_id);
create index on audit_log (type, key, id);

insert into dept values (1, 'Head office', 'director', null), (2, 'Sales', 'sales-manager', 1), (3, 'Legal', 'legal-manager', 1);
