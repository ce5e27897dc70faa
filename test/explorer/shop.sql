create type state as enum ('draft', 'live');
create table brand (id integer primary key, name text not null);
create table colour (id integer primary key, name text not null);
create table product (
  id serial primary key, sku varchar(8) not null unique, name text not null, note text default 'none',
  state state not null default 'draft', price numeric(22, 2), serial bigint, stock integer, fragile boolean,
  launch date, shipped timestamptz, attrs jsonb, tags text[], cost numeric(8, 2), contact text, pin text,
  brand_id integer references brand, version integer not null default 1, deleted_at timestamptz
);
create table product_colour (product_id integer references product on delete cascade, colour_id integer references colour, primary key (product_id, colour_id));
create table size (id serial primary key, product_id integer not null references product on delete cascade, label varchar(4) not null, weight integer);
create table shelf (aisle text, place integer, product_id integer references product, primary key (aisle, place));
create table sale (id integer primary key, channel text not null, amount numeric(10, 2) not null, at timestamptz not null);
create table kit (id integer primary key, name text, spec xml);
create table box (id serial primary key, kit_id integer not null references kit, name text, version integer not null default 1);
create table bolt (id serial primary key, box_id integer not null references box on delete cascade, name text, version integer not null default 1);
create table seal (box_id integer references box on delete cascade, phone text, primary key (box_id, phone));
create table norm (body text, code bigint, primary key (body, code));
create table box_norm (box_id integer references box on delete cascade, body text, code bigint, foreign key (body, code) references norm, primary key (box_id, body, code));

create procedure refill() language sql as $$
  -- The last test's page may still be reading, and TRUNCATE could deadlock with its joins.
  delete from shelf; delete from product; delete from brand; delete from colour; delete from sale;
  delete from box; delete from kit; delete from norm;
  insert into brand values (1, 'Acme'), (2, '<img src=/markup onerror=alert(1)><b>Bold</b>');
  insert into colour values (1, 'red'), (2, 'blue'), (3, 'green');
  insert into product (id, sku, name, note, price, stock, shipped, attrs, tags, contact, pin, brand_id) values
    (1, 'A1', 'Lamp', E'two\r\nlines', 10, 5, '2026-01-31 20:00:00.123456Z', '{"n": 912345678901234567}', '{a,b}', '13800000001', 'p1', 1);
  insert into product (id, sku, name, stock, brand_id) select n, 'A' || n, 'Chair ' || n, n, 1 from generate_series(2, 25) n;
  insert into product (id, sku, name, deleted_at) values (30, 'Z1', 'Stool', now()), (31, 'Z2', 'Bench', now());
  insert into product_colour values (1, 1), (1, 2);
  insert into size values (1, 1, 'S', 1), (2, 1, 'M', 2);
  insert into shelf values ('a/b, c', 7, 1);
  insert into sale values
    (1, 'web', 10.10, '2026-01-10Z'), (2, 'web', 20.20, '2026-01-31 20:00Z'),
    (3, '<img src=/markup onerror=alert(1)>', -5, '2026-04-02Z');
  insert into kit values (1, 'Bed', E'<a>\n<b/>\n</a>');
  insert into box values (1, 1, 'top', 4), (2, 1, 'base', 7);
  insert into bolt values (1, 1, 'M4', 2), (2, 1, 'M5', 3), (3, 2, 'M6', 1);
  insert into seal values (2, '13800000002');
  insert into norm values ('ISO', 1), ('DIN', 9223372036854775807);
  insert into box_norm values (1, 'ISO', 1);
  select setval('product_id_seq', 100), setval('size_id_seq', 100), setval('box_id_seq', 100), setval('bolt_id_seq', 100);
$$;
call refill();
analyze;
