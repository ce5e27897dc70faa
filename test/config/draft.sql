create type stage as enum ('open', 'paid');
create table tenants (id int primary key, name text not null);
create table app_user (
  id int primary key, tenant_id int not null references tenants, username text not null, email text, mobile text,
  last_ip_address text, password text, deleted smallint not null default 0
);
create table app_api_keys (id int primary key, user_id int references app_user, key text);
create table app_category (id int primary key, name text not null, del_flag char(1) default '0');
create table app_order (
  id int primary key, tenant_id int not null references tenants, user_id int not null references app_user,
  category_id int references app_category, title text, remark text, stage stage not null, is_gift boolean,
  total numeric(10, 2), fee_cents int, weight int, placed_at timestamptz, shop_id int, owner_type text, owner_id int,
  deleted_at timestamptz
);
create table app_order_line (id int primary key, order_id int not null references app_order, price numeric(8, 2));
create table app_shop (id bigint primary key, parent_id bigint, name text, is_deleted int);
create table app_owner (id int primary key, deleted boolean default true);
create table app_tag (id int primary key, label text, deleted_at timestamptz not null);
create table order_tags (order_id int not null references app_order, tag_id int not null references app_tag);
create table follows (id int primary key, user_id int references app_user, tag_id int references app_tag, created_at date);
create table app_shop_tag (shop_id int, tag_id int, primary key (shop_id, tag_id));
create schema sales;
create table sales.lead (id int primary key);

insert into tenants values (1, 'North'), (2, 'South');
insert into app_user values
  (1, 1, 'ann', 'ann@example.com', null, null, 'p', 0), (2, 2, 'bob', null, null, null, 'p', 0),
  (3, 1, 'gone', null, null, null, 'p', 1);
insert into app_category values (1, 'Books', '0'), (2, 'Games', '0'), (3, 'Old', '2');
insert into app_order (id, tenant_id, user_id, category_id, title, stage, deleted_at)
  select n, 2 - n % 2, 2 - n % 2, case when n < 4 then 1 else 2 end, 'Order ' || n, 'open', case when n = 3 then now() end
  from generate_series(1, 12000) n;
insert into app_order_line values (1, 1, 5), (2, 2, 7);
insert into app_shop values (1, null, 'Main', null);
insert into app_tag values (1, 'rush', now());
insert into order_tags values (2, 1), (2, 1);
insert into follows values (1, 1, 1);
insert into app_shop_tag values (1, 1);
analyze;
