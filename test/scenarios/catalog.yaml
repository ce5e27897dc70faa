# What only the catalog tells: heirs, collations, extensions, and types whose text depends on the session.
- name: heirs
  schema: |
    create table doc(id int primary key, title text not null, gone boolean not null default false);
    create table memo(primary key (id)) inherits (doc);
    create table remark(id int primary key, doc_id int not null references doc, loose_id int);
    create table topic(id int primary key); create table doc_topic(doc_id int references doc, topic_id int references topic);
    insert into doc values (1, 'plan'), (2, 'budget'); insert into memo values (1, 'lunch'), (3, 'party');
    insert into remark values (1, 1, 1), (2, 2, 3); insert into topic values (1); insert into doc_topic values (1, 1);
  config:
    types:
      Doc:
        table: doc
        softDelete: { column: gone, active: false }
        fields: { id: , title: , loud: { formula: upper($row.title) } }
        relations: { remarks: { type: Remark, foreignColumn: doc_id } }
      Remark:
        table: remark
        fields: [id]
        relations: { doc: { type: Doc, column: doc_id }, loose: { type: Doc, column: loose_id } }
      Topic: { table: topic, fields: [id], relations: { docs: { type: Doc, through: doc_topic } } }
    lists:
      docPage: { type: Doc, orders: [id], relations: { remarks: {} } }
      remarkPage: { type: Remark, filters: { doc.title: all } }
      topicPage: { type: Topic, filters: { docs.title: all } }
  steps:
    - { name: a cursor passes no row that shares a key, list: docPage, field: title, request: { size: 1 }, rows: "values ('plan'), ('lunch'), ('budget'), ('party')" }
    - { list: docPage, field: loud, request: { size: 1, orders: [{ column: id, direction: DESC }] }, rows: "values ('PARTY'), ('BUDGET'), ('LUNCH'), ('PLAN')" }
    - name: a foreign key leads to the table's own row, and back from that alone
      ask: '{ docPage(request: {size: 2}) { records { title remarks { id } } } }'
      data: { docPage: { records: [{ title: plan, remarks: [{ id: 1 }] }, { title: lunch, remarks: [] }] } }
    - { list: docPage, field: title, request: { query: { group: { relation: remarks } } }, rows: "values ('plan'), ('budget')" }
    - { list: remarkPage, request: { query: { filters: [{ field: doc.title, op: EQ, value: lunch }] } }, rows: select where false }
    - { ask: '{ topicPage { records { docs { title } } } }', data: { topicPage: { records: [{ docs: [{ title: plan }] }] } } }
    - { list: topicPage, request: { query: { filters: [{ field: docs.title, op: EQ, value: lunch }] } }, rows: select where false }
    - name: without a foreign key an heir's row is found, and only one
      ask: '{ remarkPage { total records { loose { title } } } }'
      data: { remarkPage: { total: 2, records: [{ loose: { title: plan } }, { loose: { title: party } }] } }

- name: keys that hold NULL
  schema: |
    create table sale(id int primary key, region text, kind text);
    insert into sale values (1, 'east', 'a'), (2, 'east', null), (3, null, 'a'), (4, null, null), (5, null, null), (6, 'west', 'b');
    create materialized view copy as select * from sale; create unique index on copy(region, kind);
    create view tally as select region, count(*) as sales from sale group by region;
  config:
    types:
      Copy: { table: copy, fields: [id] }
      Tally: { table: tally, key: region, fields: [region, sales] }
    lists: { copyPage: { type: Copy }, tallyPage: { type: Tally, orders: [sales] } }
  steps:
    - { name: two rows with the same NULLs, list: copyPage, request: { size: 1 }, rows: 'select id from sale order by region, kind, id' }
    - { name: a view, list: tallyPage, field: region, request: { size: 1 }, rows: select region from tally order by region }

- name: collations
  schema: |
    create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    create table city(id int primary key, name text collate ci not null, code text collate "C", turkish text collate "tr-x-icu");
    insert into city values (1, 'Évora', 'É1', 'ISPARTA'), (2, 'évora', 'b2', 'İzmir'), (3, 'Oslo', 'C3', null);
  config:
    types: { City: { table: city, fields: { id: , name: , code: , turkish: , full: { formula: "$row.name || '!'" } } } }
    lists: { cityPage: { type: City, filters: { name: all, code: all, turkish: all, full: all }, orders: [name], keyword: [full], facets: [name] } }
  steps:
    - { name: ILIKE, list: cityPage, request: { query: { filters: [{ field: name, op: LIKE_RIGHT, value: ÉV, ignoreCase: true }] } }, rows: 'values (1), (2)' }
    - { list: cityPage, request: { query: { filters: [{ field: name, op: NOT_LIKE, value: vor }] } }, rows: select 3 }
    - { name: a formula over such a column, list: cityPage, request: { query: { keyword: 'OSLO!' } }, rows: select 3 }
    - { name: ties under a cursor, list: cityPage, request: { size: 1, orders: [{ column: name }] }, rows: 'values (1), (2), (3)' }
    - { ask: '{ cityPage { facet(field: "name") { count } } }', data: { cityPage: { facet: [{ count: 2 }, { count: 1 }] } } }
    - { name: a value is folded as its column is, list: cityPage, request: { query: { filters: [{ field: code, op: EQ, value: É1, ignoreCase: true }] } }, rows: select 1 }
    - { list: cityPage, request: { query: { filters: [{ field: turkish, op: IN, value: [ISPARTA, izmir], ignoreCase: true }] } }, rows: 'values (1), (2)' }
    - { list: cityPage, request: { query: { filters: [{ field: code, op: BETWEEN, value: [B, d], ignoreCase: true }] } }, rows: 'values (2), (3)' }

- name: extensions off the search path
  schema: |
    create schema "my ext?"; create extension citext schema "my ext?"; create extension hstore schema "my ext?";
    create table member(login "my ext?".citext primary key, rank int not null, prefs "my ext?".hstore);
    create table post(id int primary key, login "my ext?".citext references member);
    insert into member values ('adam', 1, 'a=>1'), ('Bea', 1, null), ('carl', 1, 'b=>1'), ('Dora', 2, 'a=>1');
    insert into post values (1, 'BEA'), (2, 'adam');
  config:
    types:
      Member: { table: member, fields: [login, rank, prefs], relations: { posts: { type: Post, foreignColumn: login } } }
      Post: { table: post, fields: [id], relations: { member: { type: Member, column: login } } }
    lists:
      memberPage: { type: Member, filters: { login: all, prefs: all }, orders: [rank, prefs], metrics: { login: [MIN, MAX] } }
      postPage: { type: Post }
  steps:
    - { list: memberPage, field: login, request: { size: 1, orders: [{ column: rank }] }, rows: 'select login from member order by rank, login' }
    - { list: memberPage, field: login, request: { size: 1, orders: [{ column: prefs }] }, rows: 'select login from member order by prefs, login' }
    - { list: memberPage, field: login, request: { query: { filters: [{ field: login, op: BETWEEN, value: [b, CARL] }] } }, rows: "values ('Bea'), ('carl')" }
    - { list: memberPage, field: login, request: { query: { filters: [{ field: login, op: NOT_IN, value: [ADAM, bea] }] } }, rows: "values ('carl'), ('Dora')" }
    - { list: memberPage, field: login, request: { query: { filters: [{ field: login, op: LIKE_RIGHT, value: be }] } }, rows: select 'Bea' }
    - { list: memberPage, field: login, request: { query: { filters: [{ field: prefs, op: IS_NULL }] } }, rows: select 'Bea' }
    - ask: '{ memberPage { summary(metrics: [{field: "login", fn: MIN}, {field: "login", fn: MAX}], having: [{field: "login.MAX", op: EQ, value: "dora"}]) { values } } }'
      data: { memberPage: { summary: [{ values: [adam, Dora] }] } }
    - ask: '{ postPage(request: {size: 1}) { records { member { login posts { id } } } } }'
      data: { postPage: { records: [{ member: { login: Bea, posts: [{ id: 1 }] } }] } }

- name: composites, arrays and JSON in a session with other settings
  schema: |
    do $$ declare setting text; begin
      foreach setting in array array['timezone = ''America/Los_Angeles''', 'extra_float_digits = -3', 'intervalstyle = sql_standard', 'bytea_output = escape', 'datestyle = ''German, DMY'''] loop
        execute format('alter database %I set %s', current_database(), setting);
      end loop;
    end $$;
    create type visit as (place text, at timestamptz); create type mood as enum ('low', 'high'); create domain feeling as mood;
    create table thing(id int primary key, visit visit, during tstzrange, ats timestamptz[], at timestamptz, born date, lasts interval,
      bytes bytea, amounts numeric[], docs jsonb[], doc json, score real, feeling feeling);
    insert into thing values
      (1, ('Rome', '2026-01-01 01:00Z'), '[2026-01-01 01:00Z,)', '{2026-07-01 00:00:00.5Z}', '0001-01-01Z', '2026-02-03', '-1 day +2 hours',
        '\x41ff', '{10,0.12345678901234567890}', array['[9007199254740993]'::jsonb], '{"a":1e400,"b":1.50,"c":"12345678901234567890"}', 'NaN', 'high'),
      (2, ('Oslo', null), null, null, null, null, '1 day', null, '{9}', null, null, '-Infinity', 'low'),
      (3, (null, null), null, null, null, null, '24 hours', null, null, null, null, 0.1234567, 'low'),
      (4, null, null, null, null, null, null, null, null, null, null, null, null);
  config:
    types: { Thing: { table: thing, fields: [id, visit, during, ats, at, born, lasts, bytes, amounts, docs, doc, score, feeling] } }
    lists:
      thingPage:
        type: Thing
        filters: { visit: all, feeling: all }
        orders: [visit, lasts, amounts, score, feeling]
        facets: [lasts, score]
        metrics: { score: [MIN, MAX, SUM] }
  steps:
    - ask: '{ thingPage(request: {size: 1}) { records { visit during ats at born lasts bytes amounts } } }'
      data:
        thingPage:
          records:
            - visit: (Rome,"2026-01-01 01:00:00+00")
              during: '["2026-01-01 01:00:00+00",)'
              ats: ['2026-07-01 00:00:00.5+00']
              at: '0001-01-01T00:00:00.000000Z'
              born: '2026-02-03'
              lasts: '-1 days +02:00:00'
              bytes: \x41ff
              amounts: ['10', '0.12345678901234567890']
    - { ask: '{ thingPage { records { docs } } }', has: '[[9007199254740993]]' }
    - { ask: '{ thingPage { records { doc } } }', has: '{"a":1e400,"b":1.5,"c":"12345678901234567890"}' }
    - { list: thingPage, request: { query: { filters: [{ field: visit, op: IS_NULL }] } }, rows: select 4 }
    - { list: thingPage, request: { size: 1, orders: [{ column: visit }] }, rows: 'values (2), (1), (3), (4)' }
    - { list: thingPage, request: { size: 1, orders: [{ column: lasts }] }, rows: 'values (1), (2), (3), (4)' }
    - { list: thingPage, request: { size: 1, orders: [{ column: amounts }] }, rows: 'values (2), (1), (3), (4)' }
    - { list: thingPage, request: { size: 1, orders: [{ column: score }] }, rows: 'values (2), (3), (1), (4)' }
    - { list: thingPage, request: { size: 1, orders: [{ column: feeling }] }, rows: 'values (2), (3), (1), (4)' }
    - { list: thingPage, request: { query: { filters: [{ field: feeling, op: IN, value: [high] }] } }, rows: select 1 }
    - { ask: '{ thingPage { facet(field: "lasts") { count } } }', data: { thingPage: { facet: [{ count: 2 }, { count: 1 }, { count: 1 }] } } }
    - ask: '{ thingPage { keys: summary(by: ["score"]) { keys } summary(metrics: [{field: "score", fn: MIN}, {field: "score", fn: MAX}, {field: "score", fn: SUM}]) { values } } }'
      data:
        thingPage:
          keys: [{ keys: [-Infinity] }, { keys: [0.1234567] }, { keys: [NaN] }, { keys: [null] }]
          summary: [{ values: [-Infinity, NaN, NaN] }]

- name: links that a foreign key converts, and keys that are arrays
  schema: |
    create schema ext; create extension citext schema ext; create domain positive as int check (value > 0);
    create table kind(id int primary key, ratio real unique, amount numeric unique, code char(3) unique, word varchar(3) unique,
      tags ext.citext[] unique, sizes positive[] unique, doc jsonb unique);
    create table item(id int primary key, ratio numeric references kind(ratio), amount int references kind(amount),
      code text references kind(code), word char(3) references kind(word), tags ext.citext[] references kind(tags),
      sizes positive[] references kind(sizes), doc jsonb references kind(doc));
    create index on item(amount); create index on item(code); create index on item(word);
    insert into kind values (1, 0.1, 1.0, 'a', 'a', '{a}', '{1}', 'null'), (2, 0.2, 1.2, 'b', 'a ', '{b}', '{2}', '2'), (3, null, 'NaN', null, null, null, null, null);
    insert into item values (1, 0.1, 1, 'a    ', 'a', '{A}', '{1}', 'null');
  config:
    types:
      Kind:
        table: kind
        fields: [id]
        relations:
          a: { type: Item, foreignColumn: ratio }
          b: { type: Item, foreignColumn: amount }
          c: { type: Item, foreignColumn: code }
          d: { type: Item, foreignColumn: word }
          e: { type: Item, foreignColumn: tags }
          f: { type: Item, foreignColumn: sizes }
      Item:
        table: item
        fields: [id]
        relations: { a: { type: Kind, column: ratio }, b: { type: Kind, column: word }, c: { type: Kind, column: doc } }
    lists: { kindPage: { type: Kind }, itemPage: { type: Item } }
  steps:
    - ask: '{ kindPage { records { a { id } b { id } c { id } d { id } e { id } f { id } } } }'
      data:
        kindPage:
          records:
            - { a: &one [{ id: 1 }], b: *one, c: *one, d: *one, e: *one, f: *one }
            - &none { a: [], b: [], c: [], d: [], e: [], f: [] }
            - *none
    - ask: '{ itemPage { records { a { id } b { id } c { id } } } }'
      data: { itemPage: { records: [{ a: { id: 1 }, b: { id: 1 }, c: { id: 1 } }] } }

- name: formulas, and an heir with no key of its own
  schema: |
    create type mood as enum ('low', 'high'); create domain feeling as mood;
    create table doc(id int primary key, title text, feeling feeling, gone boolean default false); create table memo() inherits (doc);
    create function heading(doc) returns text stable language sql as 'select upper($1.title)';
    create table remark(id int primary key, doc_id int);
    insert into doc values (1, '1', 'high'), (2, '2', 'low'); insert into memo values (3, 'a', 'low'), (3, 'b', 'low');
    insert into remark values (1, 3);
  config:
    types:
      Doc:
        table: doc
        softDelete: { column: gone, active: false }
        fields:
          id:
          felt: { formula: $row.feeling }
          whole: { formula: to_jsonb($row) }
          heading: { formula: heading($row) }
          number: { formula: $row.title::int }
      Remark: { table: remark, fields: [id], relations: { doc: { type: Doc, column: doc_id } } }
    lists: { docPage: { type: Doc, filters: { felt: all } }, remarkPage: { type: Remark } }
  steps:
    - { name: a domain over an enum, list: docPage, request: { query: { filters: [{ field: felt, op: EQ, value: high }] } }, rows: select 1 }
    - name: the whole row has the table's columns alone
      ask: '{ docPage(request: {size: 1}) { records { whole } } }'
      data: { docPage: { records: [{ whole: { id: 1, title: '1', feeling: high, gone: false } }] } }
    - { name: a to-one relation repeats no row, ask: '{ remarkPage { records { doc { heading } } } }', data: { remarkPage: { records: [{ doc: { heading: A } }] } } }

- name: heirs that repeat a key within themselves
  schema: |
    create table doc(id int primary key, title text not null, rank int);
    create table memo(primary key (id)) inherits (doc); create table draft() inherits (memo);
    create table letter(unique (id, title)) inherits (doc);
    insert into doc values (1, 'a', 1); insert into memo values (1, 'b', 1);
    insert into draft values (1, 'c', 1), (1, 'd', 1), (2, 'g', 1), (2, 'h', null), (2, 'i', null);
    insert into letter values (1, 'e', 1), (1, 'f', 1);
  config:
    types: { Doc: { table: doc, fields: [id, title, rank] } }
    lists: { docPage: { type: Doc, orders: [rank] } }
  steps:
    - { list: docPage, field: title, request: { size: 1 }, rows: select title from doc order by title }
    - { list: docPage, field: title, request: { size: 2, orders: [{ column: rank, direction: DESC }] }, rows: select title from doc order by title desc }

- name: text that looks like an instant, beside one
  schema: |
    do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'Asia/Kolkata'); end $$;
    create type entry as (gap int, old int, note text, at timestamptz); alter type entry drop attribute old;
    create type diary as (entries entry[], during tstzrange, note text);
    create table log(id int primary key, entry entry, entries entry[], diary diary);
    insert into log select 1, e, array[e], (array[e, null], '[2026-01-01Z,)', (e).note)::diary
      from (select (null, 'said "a,b)" \ at 2026-01-01 00:00:00+05', '2026-01-01Z')::entry as e) as made;
  config:
    types: { Log: { table: log, fields: [id, entry, entries, diary] } }
    lists: { logPage: { type: Log } }
  steps:
    - { list: logPage, field: entry, rows: "select entry::text from log where set_config('timezone', 'UTC', true) = 'UTC'" }
    - { list: logPage, field: entries, rows: "select entries[1]::text from log where set_config('timezone', 'UTC', true) = 'UTC'" }
    - { list: logPage, field: diary, rows: "select diary::text from log where set_config('timezone', 'UTC', true) = 'UTC'" }
