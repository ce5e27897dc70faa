# Times inside other values, stored values with unusual spellings, and the language that a tsvector is searched in.
- name: times inside ranges, arrays and composites are in the configured zone
  schema: |
    do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'Asia/Tokyo'); end $$;
    create domain instant as timestamptz;
    create domain period as tstzrange;
    create type instant_range as range (subtype = instant);
    create type visit as (note text, at timestamptz, spans tstzrange[]);
    create table stay(id int primary key, span tstzrange, many tstzmultirange, spans tstzrange[], period period,
      own instant_range, owns instant_range[], instants instant[], local tsrange, days daterange, visit visit, filled tstzrange);
    create table slot(span tstzrange primary key, n int);
  data: |
    truncate stay, slot;
    insert into stay(id, period, many, instants) values (9, '[2026-07-01 13:00Z,2026-07-01 13:01Z)', '{[2026-07-01 13:00Z,2026-07-01 13:01Z)}', '{2026-07-01 13:00Z}');
    insert into slot values ('[2026-07-01 13:00Z,)', 1);
  config:
    timeZone: America/New_York
    types:
      Stay:
        table: stay
        fill: { filled: { on: create, value: '[2026-07-01 09:00,)' } }
        fields: &all [id, span, many, spans, period, own, owns, instants, local, days, visit]
      Slot: { table: slot, fields: [span, n] }
    lists:
      stayPage: { type: Stay, record: stay, filters: { period: [CONTAINS], many: [OVERLAPS], instants: [HAS] }, writes: { create: { fields: *all } } }
      slotPage: { type: Slot, record: slot }
  steps:
    - name: with no offset
      ask: |
        mutation { createStay(values: { id: 1, span: " [ 2026/07/01 09:00 ,\"2026-07-02\") ", many: "{empty, [2026-07-01T09:00,)}",
          spans: ["[2026-07-01 09:00,)", null], period: "[2026-07-01 09:00,)", own: "[2026-07-01 09:00,)",
          owns: [["[2026-07-01 09:00,)"]], instants: ["2026-07-01 09:00"],
          visit: "(2026-07-01 09:00,2026-07-01 09:00,\"{\"\"[2026-07-01 09:00,)\"\",NULL}\")" }) { id } }
      sql: |
        select array[lower(span), lower(many), lower(spans[1]), lower(period), lower(own), lower(owns[1][1]), instants[1],
            (visit).at, lower((visit).spans[1]), lower(filled)]::timestamptz[] = array_fill('2026-07-01 13:00Z'::timestamptz, '{10}'),
          upper(span) at time zone 'UTC', (visit).note from stay where id = 1
      gives: t|2026-07-02 04:00:00|2026-07-01 09:00
    - name: an offset is not dropped where the column keeps none
      ask: 'mutation { createStay(values: { id: 1, local: "[2026-07-01T13:00Z,2026-07-01 10:00)", days: "[2026-07-02T00:00+20:00,)" }) { local days } }'
      data: { createStay: { local: '["2026-07-01 09:00:00","2026-07-01 10:00:00")', days: '[2026-07-01,)' } }
    - name: other spellings that need no zone are PostgreSQL's to read
      ask: 'mutation { createStay(values: { id: 1, span: "[July 1 2026 09:00 Europe/Paris,)", days: "[July 1 2026,)" }) { span days } }'
      data: { createStay: { span: '["2026-07-01 07:00:00+00",)', days: '[2026-07-01,)' } }
    - name: those that would be read in the session's zone are refused
      ask: 'mutation { createStay(values: { id: 1, span: "[July 1 2026 09:00,)" }) { id } }'
      error: { reason: value.convert }
      has: each date or time in it
    - { ask: 'mutation { createStay(values: { id: 1, days: "[today,)" }) { id } }', error: { reason: value.convert } }
    - { ask: 'mutation { createStay(values: { id: 1, span: "[2026-07-01" }) { id } }', error: { reason: value.convert } }
    - { name: in a condition, list: stayPage, request: { query: { filters: [{ field: period, op: CONTAINS, value: '2026-07-01 09:00' }] } }, rows: select 9 }
    - { list: stayPage, request: { query: { filters: [{ field: instants, op: HAS, value: '2026-07-01 09:00' }] } }, rows: select 9 }
    - list: stayPage
      request: { timeZone: Europe/Paris, query: { filters: [{ field: many, op: OVERLAPS, value: ['2026-07-01 14:59', '2026-07-01 15:00'] }] } }
      rows: select 9
    - { name: in a key, ask: '{ slot(key: { span: "[2026-07-01 09:00,)" }) { n } }', data: { slot: { n: 1 } } }

- name: the ends of the calendar, and numbers that are none
  schema: create table era(id int primary key, at timestamptz, local timestamp, day date, days daterange, n numeric(6, 2), f float4)
  data: |
    truncate era;
    insert into era values (1, 'infinity', '2026-03-08 02:30', '0044-03-15 BC', '[0100-01-01 BC,0050-01-01 BC)', 1),
      (2, '10000-01-01Z', '2026-03-08 03:30', '-infinity', '[10000-01-01,)', 1);
  config:
    timeZone: America/New_York
    types: { Era: { table: era, fields: [id, at, local, day, days, n, f] } }
    lists:
      eraPage:
        type: Era
        record: era
        filters: { at: all, local: all, day: all, days: [OVERLAPS] }
        writes: { update: { fields: [at, day, n, f], add: [n] } }
  steps:
    - name: a skipped time is the same instant as the one after it, but keeps its own spelling
      ask: '{ eraPage { records { local } } }'
      data: { eraPage: { records: [{ local: '2026-03-08T02:30:00.000000-05:00' }, { local: '2026-03-08T07:30:00.000000Z' }] } }
    - { name: conditions, list: eraPage, request: { query: { filters: [{ field: local, op: EQ, value: '2026-03-08T02:30:00.000000-05:00' }] } }, rows: select 1 }
    - { list: eraPage, request: { query: { filters: [{ field: at, op: LT, value: ' Infinity' }] } }, rows: select 2 }
    - { list: eraPage, request: { query: { filters: [{ field: at, op: IN, value: [infinity, '9999-12-31'] }] } }, rows: 'values (1), (2)' }
    - { list: eraPage, request: { query: { filters: [{ field: day, op: EQ, value: 0044-03-15 BC }] } }, rows: select 1 }
    - { list: eraPage, request: { query: { filters: [{ field: days, op: OVERLAPS, value: [0060-01-01 BC, 0010-01-01 BC] }] } }, rows: select 1 }
    - { list: eraPage, request: { query: { filters: [{ field: days, op: OVERLAPS, value: ['-infinity', '5874897-12-31'] }] } }, rows: 'values (1), (2)' }
    - { name: beyond the calendar, ask: &sought 'query ($f: String!, $v: FilterValue) { eraPage(request: { query: { filters: [{ field: $f, op: EQ, value: $v }] } }) { total } }',
        variables: { f: at, v: '294276-12-31 23:00' }, error: { reason: value.convert } }
    - { ask: *sought, variables: { f: day, v: 4714-11-23 BC }, error: { reason: value.convert } }
    - { ask: *sought, variables: { f: day, v: '5874898-01-01' }, error: { reason: value.convert } }
    - { ask: *sought, variables: { f: day, v: 0004-02-29 BC }, error: { reason: value.convert } }
    - { ask: *sought, variables: { f: day, v: 0000-01-01 BC }, error: { reason: value.convert } }
    - { name: NaN is not added, ask: 'mutation { updateEra(key: { id: 1 }, add: { n: "NaN" }) { id } }', error: { reason: value.convert } }
    - { name: a precision leaves no room for Infinity, ask: 'mutation { updateEra(key: { id: 1 }, values: { n: "Infinity" }) { id } }', error: { reason: value.convert }, has: be finite }
    - { name: a float is still not rounded, ask: 'mutation { updateEra(key: { id: 1 }, values: { f: 16777217 }) { id } }', error: { reason: value.convert } }

- name: MATCHES finds the language in any generating expression
  schema: |
    create schema "Such e";
    create text search configuration "Such e"."it's, ""de""?" (copy = german);
    create text search configuration "GermanText" (copy = german);
    create function words_of(regconfig, text) returns tsvector immutable language sql return to_tsvector($1, $2);
    create table advert(id int primary key, body text, lang regconfig, is_german boolean, gone boolean default false,
      qualified tsvector generated always as (to_tsvector('"Such e"."it''s, ""de""?"', body)) stored,
      weighted tsvector generated always as (setweight(to_tsvector('"GermanText"', coalesce(body, '')), 'A')) stored,
      decoy tsvector generated always as (case when body <> 'to_tsvector(''simple''::regconfig, x)' then to_tsvector('german', body) end) stored,
      document tsvector generated always as (jsonb_to_tsvector('"GermanText"', ('"' || body || '"')::jsonb, '["string"]')) stored,
      wrapped tsvector generated always as (words_of('"GermanText"', body)) stored,
      own tsvector generated always as (to_tsvector(lang, body)) stored,
      chosen tsvector generated always as (to_tsvector(case when is_german then 'german'::regconfig else 'english' end, body)) stored);
    create table reply(id int primary key, advert_id int references advert);
    insert into advert values (1, 'Blick auf Wohnungen', 'german', true), (2, 'Wohnungen', 'english', false), (3, 'Garten', 'german', true);
    insert into reply values (7, 1), (8, 3), (9, null);
  config:
    types:
      Advert: { table: advert, softDelete: { column: gone, active: false }, fields: [id, body, qualified, weighted, decoy, document, wrapped, own, chosen] }
      Reply: { table: reply, fields: [id], relations: { advert: { type: Advert, column: advert_id } } }
    lists:
      advertPage:
        type: Advert
        filters:
          { qualified: &m [MATCHES], weighted: *m, decoy: *m, document: *m, wrapped: *m, own: *m, chosen: *m,
            body: { ops: *m, language: '"Such e"."it''s, ""de""?"' }, named: { path: body, ops: *m, language: 'PUBLIC."GermanText"' } }
      replyPage: { type: Reply, filters: { own: { path: advert.own, ops: *m } } }
  steps:
    - { name: qualified, list: advertPage, request: { query: { filters: [{ field: qualified, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: weighted, list: advertPage, request: { query: { filters: [{ field: weighted, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: decoy, list: advertPage, request: { query: { filters: [{ field: decoy, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: document, list: advertPage, request: { query: { filters: [{ field: document, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: wrapped, list: advertPage, request: { query: { filters: [{ field: wrapped, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: own, list: advertPage, request: { query: { filters: [{ field: own, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: chosen, list: advertPage, request: { query: { filters: [{ field: chosen, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: body, list: advertPage, request: { query: { filters: [{ field: body, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: named, list: advertPage, request: { query: { filters: [{ field: named, op: MATCHES, value: Wohnungen }] } }, rows: 'values (1), (2)' }
    - { name: through a relation, list: replyPage, request: { query: { filters: [{ field: own, op: MATCHES, value: Wohnungen }] } }, rows: select 7 }

- name: an update keeps what a reply does not show
  schema: create table sheet(id int primary key, doc jsonb, raw json, cells int[], docs jsonb[])
  data: |
    truncate sheet;
    insert into sheet values (1, 'null', ' null', '[0:1]={1,NULL}', '{{"null",NULL},{1,2}}'), (2, '1', '1', '[0:0]={1}', null);
  config:
    types: { Sheet: { table: sheet, fields: [id, doc, raw, cells, docs] } }
    lists: { sheetPage: { type: Sheet, record: sheet, writes: { update: { fields: [doc, raw, cells, docs] } } } }
  steps:
    - name: one row
      ask: 'mutation { updateSheet(key: { id: 1 }, values: { doc: null, raw: null, cells: [1, null], docs: [[null, null], [1, 2]] }) { id } }'
      sql: select * from sheet where id = 1
      gives: '1|null| null|[0:1]={1,NULL}|{{"null",NULL},{1,2}}'
    - name: a batch, in which other values are still replaced
      ask: 'mutation { updateSheetMany(changes: [{ key: { id: 1 }, values: { doc: null, cells: [1, null] } }, { key: { id: 2 }, values: { doc: null, cells: [2] } }]) { id } }'
      sql: select doc, cells from sheet order by id
      gives: 'null|[0:1]={1,NULL} ; |{2}'
