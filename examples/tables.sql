create table author (id serial primary key, name text not null);
create table book (id serial primary key, title text not null, price numeric not null, author_id int not null references author, is_deleted boolean not null default false);
create table review (id serial primary key, book_id int not null, stars int not null);

insert into author (name) values ('Ada');
insert into book (title, price, author_id) values ('Cheap', 5, 1), ('Dear', 50.5, 1);
insert into review (book_id, stars) values (1, 3), (2, 5);
