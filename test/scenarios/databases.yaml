# Ordinary databases on which a wrong answer is easy to give. test/support/scenarios.ts explains the keys.
- name: floats sent with fewer digits, as a large hosting service sets
  schema: |
    do $$ begin execute format('alter database %I set extra_float_digits = 0', current_database()); end $$;
    create table reading(id int primary key, score float8 not null, r real);
    insert into reading values (1, 1/3::float8, 1234567), (2, 0.9, 2);
  config:
    types: { Reading: { table: reading, fields: [id, score, r] } }
    lists: { readingPage: { type: Reading, orders: [score] } }
  steps:
    - { list: readingPage, request: { size: 1, orders: [{ column: score }] }, rows: select id from reading order by score }
    - { ask: '{ readingPage(request: {size: 1}) { records { r } } }', data: { readingPage: { records: [{ r: 1234567 }] } } }

- name: a foreign key narrower than its key
  schema: |
    create table term(id bigint primary key);
    create table course(id int primary key, term_id int references term);
    insert into term values (1), (3000000000); insert into course values (10, 1);
  init: []
  steps:
    - ask: '{ termPage { records { courses { id } } } }'
      data: { termPage: { records: [{ courses: [{ id: 10 }] }, { courses: [] }] } }

- name: a collation that ignores case
  schema: |
    create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    create table team(code text collate ci primary key, title text collate ci);
    create table player(id int primary key, team_code text collate ci references team);
    insert into team values ('red', 'Red Foxes'), ('sky', 'Blue Jays'); insert into player values (1, 'red'), (2, 'RED');
  config:
    types:
      Team: { table: team, fields: [code, title], relations: { players: { type: Player, foreignColumn: team_code } } }
      Player: { table: player, fields: [id] }
    lists: { teamPage: { type: Team, filters: { title: all }, keyword: [title] } }
  steps:
    - { ask: '{ teamPage(request: {size: 1}) { records { players { id } } } }', data: { teamPage: { records: [{ players: [{ id: 1 }, { id: 2 }] }] } } }
    - { list: teamPage, field: code, request: { query: { filters: [{ field: title, op: LIKE, value: Fox }] } }, rows: select 'red' }
    - { list: teamPage, field: code, request: { query: { keyword: jay } }, rows: select 'sky' }

- name: citext in a schema off the search path
  schema: |
    create schema ext; create extension citext schema ext;
    create table member(id int primary key, login ext.citext not null);
    insert into member values (1, 'adam'), (2, 'Bea'), (3, 'carl'), (4, 'Dora'), (5, 'emil');
  config:
    types: { Member: { table: member, fields: [id, login] } }
    lists: { memberPage: { type: Member, filters: { login: all }, orders: [login] } }
  steps:
    - { list: memberPage, request: { size: 2, orders: [{ column: login }] }, rows: select id from member order by login }
    - { list: memberPage, request: { query: { filters: [{ field: login, op: EQ, value: bea }] } }, rows: select 2 }

- name: long numbers inside JSON
  schema: |
    create table event(id int primary key, payload jsonb);
    insert into event values (1, '{"userId": 912345678901234567}');
  init: []
  steps:
    - { ask: '{ eventPage { records { payload } } }', has: '"userId":912345678901234567' }

- name: a materialized view whose unique column holds NULL
  schema: |
    create table sale(id int primary key, region text);
    insert into sale values (1, 'east'), (2, 'west'), (3, null);
    create materialized view tally as select region, count(*) as sales from sale group by region;
    create unique index on tally(region);
  init: []
  steps:
    - { list: tallyPage, field: region, request: { size: 1 }, rows: select region from tally order by region }

- name: table inheritance repeats a key
  schema: |
    create table doc(id int primary key, title text not null);
    create table memo(primary key (id)) inherits (doc);
    create table remark(id int primary key, doc_id int not null references doc);
    insert into doc values (1, 'plan'); insert into memo values (1, 'lunch'); insert into remark values (1, 1);
  init: []
  steps:
    - { ask: '{ remarkPage { total records { doc { title } } } }', data: { remarkPage: { total: 1, records: [{ doc: { title: plan } }] } } }

- name: a composite column with a NULL part
  schema: |
    create type addr as (street text, flat text);
    create table shop(id int primary key, address addr);
    insert into shop values (1, row('High St', '2')), (2, row('Low St', null)), (3, null);
  config:
    types: { Shop: { table: shop, fields: [id, address] } }
    lists: { shopPage: { type: Shop, filters: { address: all } } }
  steps:
    - { list: shopPage, request: { query: { filters: [{ field: address, op: IS_NOT_NULL }] } }, rows: 'values (1), (2)' }

- name: values that JSON has no number for
  schema: |
    create table reading(id int primary key, score float8, series float8[]);
    insert into reading values (1, 'Infinity', '{1,NaN}'), (2, 'Infinity', null), (3, null, null);
  config:
    types: { Reading: { table: reading, fields: [id, score, series] } }
    lists: { readingPage: { type: Reading, facets: [score] } }
  steps:
    - { ask: '{ readingPage { facet(field: "score") { value count } } }', data: { readingPage: { facet: [{ value: Infinity, count: 2 }, { value: null, count: 1 }] } } }
    - { ask: '{ readingPage(request: {size: 1}) { records { series } } }', data: { readingPage: { records: [{ series: [1, NaN] }] } } }

- name: a link stored twice, and a range without case
  schema: |
    create table post(id int primary key, title text); create table label(id int primary key);
    create table post_label(post_id int references post, label_id int references label);
    insert into post values (1, 'adam'), (2, 'Zoe'); insert into label values (1); insert into post_label values (1, 1), (1, 1);
  config:
    types:
      Post: { table: post, fields: [id, title], relations: { labels: { type: Label, through: post_label } } }
      Label: { table: label, fields: [id] }
    lists: { postPage: { type: Post, filters: { title: all } } }
  steps:
    - { ask: '{ postPage(request: {size: 1}) { records { labels { id } } } }', data: { postPage: { records: [{ labels: [{ id: 1 }] }] } } }
    - { list: postPage, request: { query: { filters: [{ field: title, op: GT, value: m, ignoreCase: true }] } }, rows: select 2 }

- name: a token from a clock two seconds ahead
  schema: create table note(id int primary key)
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types: { Note: { table: note, fields: [id] } }
    lists: { notePage: { type: Note } }
  steps:
    - { as: { nbfIn: 2 }, ask: '{ notePage { total } }', data: { notePage: { total: 0 } } }
    - { as: { nbfIn: 300 }, ask: '{ notePage { total } }', error: { code: UNAUTHENTICATED } }
