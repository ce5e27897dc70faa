create table org (id int primary key, name text);
create table member (org_id int references org, who text, role text not null, left_at timestamptz, primary key (org_id, who));
create table dept (id int primary key, parent_id int references dept, manager text);
create table expense (
  id serial primary key, org_id int not null references org, dept_id int references dept, owner text not null,
  title text not null, amount int not null, status text not null default 'draft', is_public boolean not null default false,
  account text, comment text, decided_by text, decided_at timestamptz, extra jsonb,
  doubled int generated always as (amount * 2) stored, version int not null default 1
);
create table item (id serial primary key, expense_id int not null references expense, who text, label text, locked boolean not null default false);
create table ledger (expense_id int);
create table audit_log (
  id bigint generated always as identity primary key, at timestamptz not null, actor text, type text not null,
  key jsonb not null, action text not null, changes jsonb not null
);
create function book_expense(p_id int) returns void language sql as 'insert into ledger values (p_id)';

insert into org values (1, 'North'), (2, 'South');
insert into member values (1, 'ann', 'staff'), (1, 'bob', 'finance'), (2, 'zed', 'staff');
insert into dept values (1, null, 'bob'), (2, 1, 'ann');
insert into expense (org_id, dept_id, owner, title, amount) values (1, 2, 'ann', 'Taxi', 30), (2, null, 'zed', 'Books', 40);
insert into item (expense_id, who) values (1, 'ann'), (1, 'bob'), (2, 'zed');
