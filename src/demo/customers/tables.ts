export const customerTables = `
create table customer (
  id int primary key,
  name text not null,
  tenant text not null,
  tier smallint not null,
  phone text not null,
  credit_limit numeric(10, 2) not null
);

insert into customer
select n, pick(n, 'Customer ', '客户') || lpad(n::text, 3, '0'), pick(roll(n, 'tenant', 2), 'north', 'south'),
  greatest(1, roll(n, 'tier', 5) - 1), '139' || lpad(roll(n, 'phone', 10000)::text, 4, '0') || lpad(n::text, 4, '0'),
  roll(n, 'credit', 100) * 500
from generate_series(1, 400) as n;
`;
