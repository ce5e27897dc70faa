export const rentalTables = `
create table apartment (id int primary key, name text not null, region text not null);

insert into apartment
select n,
  pick(n, 'Maple', '青竹', 'Harbour', '临江', 'Linden', '望山', 'Meadow', '桂花') || pick(n, ' Court ', '公寓 ') || n,
  pick(roll(n, 'region', 6), 'Downtown', 'Riverside', 'Old Town', '朝阳区', '海淀区', '浦东新区')
from generate_series(1, 60) as n;

create table room (
  id int primary key,
  apartment_id int not null references apartment,
  room_number text not null,
  rent numeric(8, 2) not null,
  is_released boolean not null
);

insert into room
select n, apartment_id, (100 + row_number() over (partition by apartment_id order by n))::text,
  800 + roll(n, 'rent', 85) * 50, roll(n, 'released', 8) > 0
from generate_series(1, 1500) as n, lateral (select 1 + roll(n, 'apartment', 60) as apartment_id) as placed;

create table lease (id int primary key, room_id int not null references room, status text not null);

insert into lease
select n, 1 + roll(n, 'room', 1500), pick(roll(n, 'lease', 4), 'ACTIVE', 'ACTIVE', 'ENDED', 'CANCELLED')
from generate_series(1, 1800) as n;

create table label (id int primary key, name text not null);

insert into label
values (1, 'Balcony'), (2, 'Furnished'), (3, 'Pets allowed'), (4, '近地铁'), (5, '朝南'), (6, '独立卫浴');

create table room_label (room_id int references room, label_id int references label, primary key (room_id, label_id));

insert into room_label select room.id, label.id from room, label where roll(room.id, label.name, 3) = 0;

create index on room (apartment_id);
create index on lease (room_id);
`;
