export const userTables = `
create table app_user (id int primary key, phone text not null, created_time timestamptz not null);

insert into app_user
select n, '1380000' || lpad(n::text, 4, '0'), moment(n, 'user', '2024-06-01') from generate_series(1, 1000) as n;

create table user_info (
  id int primary key,
  user_id int not null unique references app_user,
  name text not null,
  register_type text not null,
  identity text not null,
  discriminator text not null
);

insert into user_info
select id, id, pick(id, 'User ', '用户') || lpad(id::text, 4, '0'), register_type,
  case register_type when 'PHONE' then phone when 'EMAIL' then 'user' || id || '@example.com' else 'wx_' || left(md5(phone), 10) end,
  pick(roll(id, 'kind', 5), 'customer', 'customer', 'customer', 'staff', 'partner')
from app_user, pick(roll(id, 'register', 4), 'PHONE', 'PHONE', 'EMAIL', 'WECHAT') as register_type
where id % 25 > 0;
`;
