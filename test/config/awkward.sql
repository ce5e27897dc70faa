create extension citext;
create schema "Sales Dept";
create type mood as enum ('happy', 'so-so', '2nd', '开心', 'true', '');
create type pair as (a int, b text);
create domain positive as int check (value > 0);
create domain small_positive as positive check (value < 100);
create domain mood_domain as mood;

create table "user" (
  id uuid primary key, "Full Name" text not null, "createdAt" timestamp, email citext unique, "order" small_positive,
  "select" char(4), mood mood not null, last_mood mood_domain, password_hash text, "apiToken" text,
  manager_id uuid references "user"
);
comment on table "user" is 'People who sign in.';
comment on column "user".email is 'Case does not matter.';
create index on "user" (mood);
create index on "user" ("createdAt" desc, "order");
create index on "user" (lower("Full Name"));
create index on "user" ("select") where "order" > 1;
insert into "user" values
  ('00000000-0000-4000-8000-000000000001', 'One', '2026-01-02 03:04:05.000006', 'One@Example.com', 1, 'ab', 'so-so', '开心', 'h', 't', null),
  ('00000000-0000-4000-8000-000000000002', 'Two', null, 'two@example.com', 2, 'abcd', '', null, 'h', 't', '00000000-0000-4000-8000-000000000001'),
  ('00000000-0000-4000-8000-000000000003', 'Three', '2025-01-01', null, null, null, 'true', '2nd', 'h', 't', '00000000-0000-4000-8000-000000000001');

create table profile (user_id uuid primary key references "user", bio text);
insert into profile values ('00000000-0000-4000-8000-000000000002', 'second');

create table message (id bigint primary key, sender_id uuid not null references "user", recipient citext references "user" (email));
insert into message values
  (9007199254740993, '00000000-0000-4000-8000-000000000001', 'TWO@example.com'),
  (9007199254740992, '00000000-0000-4000-8000-000000000002', null);

create table follow (follower_id uuid references "user", followed_id uuid references "user", primary key (follower_id, followed_id));
insert into follow values
  ('00000000-0000-4000-8000-000000000001', '00000000-0000-4000-8000-000000000002'),
  ('00000000-0000-4000-8000-000000000001', '00000000-0000-4000-8000-000000000003');

create table kinds (
  id smallint primary key, at_time time, at_timetz timetz, span interval, words text[], numbers int[], amounts numeric[],
  moods mood[], moments timestamptz[], doc json, docb jsonb not null, bytes bytea, search tsvector, during int4range,
  address inet, cash money, bits bit(3), spot point, both_parts pair, ratio real, wide double precision,
  exact numeric(30, 10), day date, moment timestamptz, flag boolean, object_id oid
);
create index on kinds (span);
create index on kinds (docb);
create index on kinds (ratio);
create index on kinds (bytes);
create index on kinds (words);
create index on kinds using gin (search);
insert into kinds values
  (1, '10:30', '10:30+02', '1 day 02:00', '{a,"b c"}', '{1,2}', '{12345678901234567.8901}', '{happy,so-so}',
   '{2026-01-01 00:00:00.000001+00}', '{"a": [1]}', '{"b": true}', '\x00ff', 'fat cat', '[1,5)', '192.0.2.1', 1.5, '101',
   '(1,2)', (1, 'x'), 0.1, 0.1, 12345678901234567890.0123456789, '2026-02-03', '2026-02-03 04:05:06.000007+00', true, 7);
insert into kinds (id, docb) values (2, 'null'), (3, '"123"');

create table "Sales Dept"."Order" (region text, "No" int, note text, primary key ("No", region));
create table "Sales Dept"."Order Line" (
  region text, order_no int, line int, primary key (region, order_no, line),
  foreign key (region, order_no) references "Sales Dept"."Order" (region, "No")
);
create table "Sales Dept"."user" (code text primary key);
create table "Sales Dept".label (name text primary key);
create table "Sales Dept".order_label (
  region text, order_no int, label text references "Sales Dept".label, since date, primary key (region, order_no, label),
  foreign key (order_no, region) references "Sales Dept"."Order"
);
insert into "Sales Dept"."Order" values ('east', 1, 'e1'), ('west', 1, 'w1'), ('east', 2, null);
insert into "Sales Dept"."Order Line" values ('east', 1, 1), ('east', 1, 2), ('west', 1, 1);
insert into "Sales Dept"."user" values ('a,b'), ('"'), ('');
insert into "Sales Dept".label values ('rush'), ('gift');
insert into "Sales Dept".order_label values ('west', 1, 'rush', null), ('east', 1, 'gift', null);

create table event (id int, day date, primary key (id, day)) partition by range (day);
create table event_2025 partition of event for values from ('2025-01-01') to ('2026-01-01');
create table event_2026 partition of event for values from ('2026-01-01') to ('2027-01-01');
create table event_note (id int primary key, event_id int, day date, foreign key (event_id, day) references event);
insert into event values (1, '2025-05-05'), (1, '2026-05-05');
insert into event_note values (1, 1, '2026-05-05');

create table "订单" ("编号" int primary key, "名称" text, "größe" int, "2fa" boolean);
create table "客户" (id int primary key, "订单" int references "订单");
create table "a.b?" ("c.d" int primary key, "what?" text, "say ""hi""" text, "$1" text, "new
line" text, "back\slash" text, "it's" text);
create table wiki (id int primary key, "constructor" text, "__proto__" text, "toString" text, "null" text, a_b int, "aB" int, "then" text);
create table wiki_page (id int primary key, wiki int references wiki, parent_id int references wiki_page);
create table query (id int primary key);
create table facet (id int primary key);
create table "date" (id int primary key, at timestamptz);
create table "object" (id int primary key, date_id int references "date");
create table session (token text primary key, started date);
create table coded (code text not null unique, note text);
insert into "订单" values (1, '合同', 3, true);
insert into "客户" values (1, 1);
insert into "a.b?" values (1, 'a', 'b', 'c', 'd', 'e', 'f'), (2, null, null, null, null, null, null);
insert into wiki values (1, 'a', 'b', 'c', 'd', 1, 2, 'e');
insert into wiki_page values (1, 1, null), (2, 1, 1);
insert into query values (1);
insert into facet values (1);
insert into "date" values (1, '2026-01-01 00:00+00');
insert into "object" values (1, 1);
insert into session values ('s1', '2026-01-01'), ('s2', '2026-01-01');
insert into coded values ('x', null), ('y', 'why');

create table mood_note (mood mood_domain primary key, sizes small_positive[]);
insert into mood_note values ('happy', '{1,2}'), ('so-so', null);

create table log (line text);
create view happy_user as select id, "Full Name" from "user" where mood <> '';
create materialized view mood_count as select mood, count(*) as total from "user" group by mood;
create unique index on mood_count (mood);
create materialized view unfilled as select 1 as id with no data;
