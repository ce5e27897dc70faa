create table brand (code text primary key, id int, name text not null);
create type state as enum ('DRAFT', 'LIVE');
create table product (
  id serial primary key, sku varchar(8) not null unique, name text not null, note text default 'none',
  price numeric(8, 2) check (price <> 13), cost numeric(8, 2), stock int, contact text, pin text, state state,
  active boolean not null default true, tags text[], attrs jsonb, born date, seen timestamptz,
  brand_code text references brand, version int not null default 1
);
create table colour (id int primary key, name text not null);
create table product_colour (product_id int references product on delete cascade, colour_id int references colour, primary key (product_id, colour_id));
create table size (id serial primary key, product_id int not null references product on delete cascade, label varchar(4) not null, width int, rev int not null default 1);
create table shelf (aisle int, place text, load int, primary key (aisle, place));
create table event (id bigint primary key, title text not null);
create table memo (id int primary key, body text, days date[], hour time, brand_code text references brand);
create table counter (id int primary key, n int);
