create table team (id integer primary key, name text not null);
create table person (
  id integer primary key, name text not null, age integer, kind integer not null, active boolean not null,
  joined timestamptz not null, team_id integer references team
);
create table tag (id integer primary key, person_id integer references person, label text, weight integer);
create table reading (id integer primary key, is_odd boolean not null);

insert into team values (1, 'Red'), (2, '<img src=/markup onerror=alert(1)><b>Blue</b>');
insert into person
select n, 'Person ' || lpad(n::text, 2, '0'), nullif(20 + n, 50), 1 + n % 3, n % 2 = 0,
       timestamptz '2026-01-01 12:00Z' + (n - 1) * interval '1 day', case when n = 3 then 2 when n <> 4 then 1 end
from generate_series(1, 30) n;
insert into tag values (1, 1, 'a', 1), (2, 1, 'b', 9), (3, 2, 'a', 9);
insert into reading select n, n % 2 = 1 from generate_series(1, 120000) n;

create table item (id integer primary key, sizes integer[], attrs jsonb, open daterange, net cidr, lasts interval, body text, at timestamptz);
create table review (id integer primary key, item_id integer references item, stars integer);
insert into item values
  (1, '{1,2}', '{"n":912345678901234567,"new":true}', '[2026-01-01,2026-02-01)', '10.1.0.0/16', '90 minutes', 'Cats were running', '2026-01-31 20:00Z'),
  (2, '{2,3}', '{"n":912345678901234568}', '[2026-02-01,)', '192.168.0.0/24', '2 days', 'A dog runs', '2026-02-28 12:00Z'),
  (3, '{}', '[1,2]', 'empty', null, null, 'Quiet cat', '2026-04-01 12:00Z');
insert into review select n, case when n <= 2 then 1 else 2 end, 1 + n % 5 from generate_series(1, 25) n;
analyze;
