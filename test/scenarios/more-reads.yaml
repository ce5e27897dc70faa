# Other forms of what reads.yaml shows.
- name: containers
  schema: |
    create schema ext; create extension hstore schema ext;
    create type mood as enum ('low', 'so-so'); create type floatrange as range (subtype = float8);
    create table thing(id int primary key, codes varchar(5)[], moods mood[], ats timestamptz[], prices money[], doc json, prefs ext.hstore,
      nums int4range, during tstzrange, free datemultirange, heat floatrange, title text,
      words tsvector generated always as (to_tsvector('german', title)) stored);
    insert into thing values
      (1, '{a,"b\"c"}', '{low}', '{2026-01-31 23:00Z}', '{1.50}', '{"a?": 1, "list": ["x", 2]}', 'k=>1, "?"=>2', '[1,)', '[2026-01-31Z,2026-02-01Z)', '{[2026-01-01,2026-01-05),[2026-03-01,)}', '[0.5,1.5]', 'Die Häuser'),
      (2, '{""}', '{so-so,low}', '{2026-01-30 23:00Z,2026-02-02Z}', '{2}', '["a?"]', 'j=>1', '[5,9)', '[2026-01-31 12:00Z,2026-02-05Z)', '{}', '[2,3]', 'Ein Baum'),
      (3, null, null, null, null, null, null, null, null, null, null, null);
  config:
    types: { Thing: { table: thing, fields: { id, codes, moods, ats, prices, doc, prefs, nums, during, free, heat, words, first: { column: doc, json: [list, 0], as: text } } } }
    lists:
      things:
        type: Thing
        filters:
          { codes: [HAS], moods: [HAS_ALL], ats: [HAS, HAS_ALL], prices: [HAS], doc: [HAS, HAS_ALL, CONTAINS], prefs: [HAS, HAS_ANY], first: all,
            nums: [CONTAINS, OVERLAPS], during: [CONTAINS, OVERLAPS], free: [CONTAINS, OVERLAPS], heat: [CONTAINS, OVERLAPS], words: [MATCHES] }
        facets: [first]
  steps:
    - { list: things, request: { query: { filters: [{ field: codes, op: HAS, value: 'b"c' }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: codes, op: HAS, value: '' }] } }, rows: select 2 }
    - { list: things, request: { query: { filters: [{ field: codes, op: HAS }] } }, rows: 'values (1), (2), (3)' }
    - { list: things, request: { query: { filters: [{ field: moods, op: HAS_ALL, value: [LOW, so-so] }] } }, rows: select 2 }
    - { ask: '{ things(request: {query: {filters: [{field: "moods", op: HAS_ALL, value: ["high"]}]}}) { total } }', error: { reason: value.convert } }
    - { list: things, request: { query: { filters: [{ field: ats, op: HAS, value: '2026-01-31' }] } }, rows: select 1 }
    - { list: things, request: { timeZone: europe/berlin, query: { filters: [{ field: ats, op: HAS_ALL, value: ['2026-01-31', '2026-02-02T00:00Z'] }] } }, rows: select 2 }
    - { list: things, request: { query: { filters: [{ field: prices, op: HAS, value: $1.50 }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: doc, op: HAS_ALL, value: ['a?', list] }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: doc, op: CONTAINS, value: { list: [2] } }] } }, rows: select 1 }
    - { ask: '{ things(request: {query: {filters: [{field: "doc", op: CONTAINS, value: {a: "\u0000"}}]}}) { total } }', error: { reason: value.convert } }
    - { ask: '{ things(request: {query: {filters: [{field: "doc", op: CONTAINS, value: {a: 1e999999}}]}}) { total } }', error: { reason: value.convert } }
    - { list: things, request: { query: { filters: [{ field: first, op: LIKE, value: X, ignoreCase: true }] } }, rows: select 1 }
    - { ask: '{ things { facet(field: "first") { value count } } }', data: { things: { facet: [{ value: null, count: 2 }, { value: x, count: 1 }] } } }
    - { list: things, request: { query: { filters: [{ field: prefs, op: HAS, value: '?' }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: prefs, op: HAS_ANY, value: [j, k] }] } }, rows: 'values (1), (2)' }
    - { list: things, request: { query: { filters: [{ field: nums, op: CONTAINS, value: 2147483647 }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: nums, op: OVERLAPS, value: [9, 2147483647] }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: nums, op: OVERLAPS, value: [-10, '5'] }] } }, rows: 'values (1), (2)' }
    - { ask: '{ things(request: {query: {filters: [{field: "nums", op: OVERLAPS, value: [10, 9]}]}}) { total } }', error: { reason: value.convert } }
    - { ask: '{ things(request: {query: {filters: [{field: "nums", op: OVERLAPS, value: [1]}]}}) { total } }', error: { reason: value.convert } }
    - { list: things, request: { query: { filters: [{ field: during, op: CONTAINS, value: '2026-01-31' }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: during, op: CONTAINS, value: '2026-01-31 12:00' }] } }, rows: 'values (1), (2)' }
    - { list: things, request: { query: { filters: [{ field: during, op: OVERLAPS, value: ['2026-01-31', '2026-01-31'] }] } }, rows: 'values (1), (2)' }
    - { list: things, request: { query: { filters: [{ field: free, op: CONTAINS, value: '2026-03-09' }] } }, rows: select 1 }
    - { list: things, request: { query: { filters: [{ field: free, op: OVERLAPS, value: ['2026-01-05', '2026-02-28'] }] } }, rows: select where false }
    - { list: things, request: { query: { filters: [{ field: heat, op: OVERLAPS, value: [1.5, 2] }] } }, rows: 'values (1), (2)' }
    - { list: things, request: { query: { filters: [{ field: heat, op: CONTAINS, value: 2.5 }] } }, rows: select 2 }
    - { list: things, request: { query: { filters: [{ field: words, op: MATCHES, value: Häusern }] } }, rows: select 1 }
    - { ask: '{ things(request: {query: {filters: [{field: "words", op: MATCHES, value: "----------------------------------------a"}]}}) { total } }', error: { reason: value.convert } }

- name: the remaining scalars
  schema: |
    create table gear(id uuid primary key, n int, opens timetz, lasts interval, price money, net cidr, host inet, mac macaddr, flags bit(3));
    insert into gear values
      ('00000000-0000-0000-0000-000000000001', 1, '09:00+02', '1 mon -1 day', 1234.5, '2001:db8::/32', '10.0.0.1/8', '08:00:2b:01:02:03', '101'),
      ('00000000-0000-0000-0000-000000000002', 2, '09:00Z', '-90 minutes', -2, '10.0.0.0/8', '::1', '08:00:2b:01:02:04', '011');
  config:
    types: { Gear: { table: gear, fields: [id, n, opens, lasts, price, net, host, mac, flags] } }
    lists:
      gears:
        type: Gear
        filters: { id: all, opens: all, lasts: all, price: all, net: [EQ, IN, CONTAINS], host: all, mac: all, flags: all }
        orders: [price, host, lasts]
        metrics: { price: [SUM, MAX], lasts: [MIN] }
  steps:
    - name: results keep their form
      ask: '{ gears(request: {size: 1}) { records { opens lasts price net host mac flags } } }'
      data: { gears: { records: [{ opens: '09:00:00+02', lasts: 1 mon -1 days, price: '$1,234.50', net: '2001:db8::/32', host: 10.0.0.1/8, mac: '08:00:2b:01:02:03', flags: '101' }] } }
    - name: and find their own row
      list: gears
      field: n
      request:
        query:
          filters:
            - { field: opens, op: EQ, value: '09:00:00+02' }
            - { field: lasts, op: IN, value: [1 mon -1 days] }
            - { field: price, op: IN, value: ['$1,234.50', 7] }
            - { field: net, op: IN, value: ['2001:db8::/32'] }
            - { field: host, op: EQ, value: 10.0.0.1/8 }
            - { field: mac, op: EQ, value: 0800.2B01.0203 }
            - { field: flags, op: IN, value: ['101'] }
      rows: select 1
    - { list: gears, field: n, request: { query: { filters: [{ field: id, op: GT, value: 00000000-0000-0000-0000-000000000001 }] } }, rows: select 2 }
    - { list: gears, field: n, request: { query: { filters: [{ field: price, op: BETWEEN, value: [-$2.00, 0] }, { field: opens, op: EQ, value: '9:00 AM' }] } }, rows: select 2 }
    - { list: gears, field: n, request: { query: { filters: [{ field: net, op: CONTAINS, value: '2001:DB8::5' }] } }, rows: select 1 }
    - { list: gears, field: n, request: { size: 1, orders: [{ column: price }] }, rows: 'values (2), (1)' }
    - { list: gears, field: n, request: { size: 1, orders: [{ column: host }] }, rows: 'values (1), (2)' }
    - { ask: '{ gears(request: {query: {filters: [{field: "price", op: EQ, value: 1.005}]}}) { total } }', error: { reason: value.convert } }
    - ask: '{ gears { summary(metrics: [{field: "price", fn: SUM}, {field: "price", fn: MAX}, {field: "lasts", fn: MIN}]) { values } } }'
      data: { gears: { summary: [{ values: ['1232.50', '$1,234.50', '-01:30:00'] }] } }

- name: rules hold for parts of JSON, aggregates and child pages
  schema: |
    create table shelf(id int primary key, secret jsonb, contact jsonb);
    create table box(id int primary key, shelf_id int references shelf, tenant text, weight numeric, cost int, phone text, open boolean);
    create table label(id int primary key, n int); create table shelf_label(shelf_id int references shelf, label_id int references label);
    insert into shelf values (1, '{"pin": "1234"}', '{"phone": "13800000001", "age": 47}'), (2, null, null);
    insert into box values (1, 1, 'a', 1.5, 5, '13800000002', true), (2, 1, 'a', 2, 7, null, false), (3, 1, 'b', 100, 9, null, true), (4, 2, 'b', 1, 1, null, true);
    insert into label values (1, 10), (2, 20); insert into shelf_label values (1, 1), (1, 1), (1, 2);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Shelf:
        table: shelf
        fields:
          id:
          secret: { roles: [admin] }
          pin: { column: secret, json: [pin], as: text }
          contact: { mask: { as: phone, exceptRoles: [admin] } }
          phone: { column: contact, json: [phone], as: text }
          age: { column: contact, json: [age], as: decimal }
          weight: { aggregate: { relation: boxes, fn: SUM, field: weight } }
          usualWeight: { aggregate: { relation: boxes, fn: AVG, field: weight } }
          topCost: { aggregate: { relation: boxes, fn: MAX, field: cost } }
          firstPhone: { aggregate: { relation: boxes, fn: MIN, field: phone } }
          labelSum: { aggregate: { relation: labels, fn: SUM, field: n } }
        relations:
          boxes: { type: Box, foreignColumn: shelf_id, list: openBoxes }
          all: { type: Box, foreignColumn: shelf_id, list: boxes }
          audited: { type: Box, foreignColumn: shelf_id, list: boxes, roles: [admin] }
          labels: { type: Label, through: shelf_label, list: labels }
      Box:
        table: box
        scope: [{ column: tenant, claim: tenant }]
        fields: { id, weight, open, cost: { roles: [admin] }, phone: { mask: { as: phone, exceptRoles: [admin] } } }
        relations: { shelf: { type: Shelf, column: shelf_id } }
      Label: { table: label, fields: [id, n] }
    lists:
      shelves:
        type: Shelf
        record: shelf
        filters: { pin: all, phone: all, weight: all, topCost: all }
        orders: [weight]
        facets: [weight]
        limits: { querySize: 3 }
      boxes: { type: Box, record: box, filters: { id: all }, facets: [open], writes: { update: { fields: [weight] } } }
      openBoxes: { type: Box, where: { filters: [{ field: open, op: EQ, value: true }] } }
      labels: { type: Label, roles: [labeller] }
  as: { tenant: a }
  steps:
    - { ask: '{ shelves { records { pin } } }', error: { code: FORBIDDEN } }
    - { ask: '{ shelves(request: {query: {filters: [{field: "pin", op: EQ, value: "1"}]}}) { total } }', error: { reason: field.unknown } }
    - { ask: '{ shelves(request: {query: {filters: [{field: "phone", op: LIKE, value: "1"}]}}) { total } }', error: { reason: field.unknown } }
    - { ask: '{ shelf(key: {id: 1}) { phone } }', data: { shelf: { phone: 138****0001 } } }
    - { ask: '{ shelves { records { weight labelSum } } }', data: { shelves: { records: [{ weight: '3.5', labelSum: '30' }, { weight: null, labelSum: null }] } } }
    - { ask: '{ shelf(key: {id: 1}) { age } }', lacks: '"47"' }
    - { ask: '{ shelves { records { usualWeight } } }', has: '"1.75' }
    - { as: { tenant: b }, list: shelves, request: { size: 1, orders: [{ column: weight }] }, rows: 'values (2), (1)' }
    - { ask: '{ shelves { facet(field: "weight") { value count } } }', data: { shelves: { facet: [{ value: '3.5', count: 1 }, { value: null, count: 1 }] } } }
    - { ask: '{ shelves { records { topCost } } }', error: { code: FORBIDDEN } }
    - { ask: '{ shelves { records { firstPhone } } }', error: { code: FORBIDDEN } }
    - { as: {}, ask: '{ shelves { records { weight } } }', error: { code: FORBIDDEN } }
    - as: { tenant: a, roles: [admin] }
      ask: '{ shelf(key: {id: 1}) { pin topCost firstPhone auditedPage { total } } }'
      data: { shelf: { pin: '1234', topCost: 7, firstPhone: '13800000002', auditedPage: { total: 2 } } }
    - ask: '{ shelves { records { boxesPage { records { id phone } } allPage(request: {page: 2, size: 2}) { total pages hasPrevious facet(field: "open") { value count } } } } }'
      data:
        shelves:
          records:
            - boxesPage: { records: [{ id: 1, phone: 138****0002 }] }
              allPage: { total: 2, pages: 1, hasPrevious: true, facet: [{ value: false, count: 1 }, { value: true, count: 1 }] }
            - { boxesPage: { records: [] }, allPage: { total: 0, pages: 0, hasPrevious: true, facet: [] } }
    - { ask: '{ shelves { records { auditedPage { total } } } }', error: { code: FORBIDDEN } }
    - { ask: '{ shelves { records { labelsPage { total } } } }', error: { code: FORBIDDEN } }
    - { ask: '{ shelves { records { boxesPage { records { cost } } } } }', error: { code: FORBIDDEN } }
    - as: { tenant: a, roles: [labeller] }
      ask: '{ shelf(key: {id: 1}) { labelsPage { total records { id } } } }'
      data: { shelf: { labelsPage: { total: 2, records: [{ id: 1 }, { id: 2 }] } } }
    - name: nested conditions count toward the outer limit
      ask: 'query($r: BasePageRequest) { shelves { records { a: allPage(request: $r) { total } b: allPage(request: $r) { total } } } }'
      variables: { r: { query: { filters: [{ field: id, op: GT, value: 0 }, { field: id, op: LT, value: 9 }] } } }
      error: { reason: query.size }
    - name: under a write, a child page sees it
      ask: 'mutation { updateBox(key: {id: 1}, values: {weight: "4"}) { shelf { weight boxesPage { records { weight } } } } }'
      data: { updateBox: { shelf: { weight: '6', boxesPage: { records: [{ weight: '4' }] } } } }
    - ask: '{ lists { name children { name list { name } } } }'
      has: '{"name":"shelves","children":[{"name":"boxesPage","list":{"name":"openBoxes"}},{"name":"allPage","list":{"name":"boxes"}}]}'

- name: calendars across clock changes
  schema: |
    create table tick(id int primary key, at timestamptz, local timestamp, day date);
    insert into tick(id, at) values
      -- New York repeats 01:00 to 02:00.
      (1, '2026-11-01 05:30Z'), (2, '2026-11-01 06:30Z'), (3, '2026-11-02 04:59:59Z'), (4, '2026-11-02 05:00Z'),
      -- Havana skips 00:00 to 01:00, and later repeats it.
      (5, '2026-03-08 04:59:59Z'), (6, '2026-03-08 05:00Z'), (7, '2026-11-01 03:59:59Z'), (8, '2026-11-01 04:30Z'),
      -- Santiago goes from midnight back to 23:00.
      (9, '2026-04-05 02:30Z'), (10, '2026-04-05 03:30Z'), (11, '2026-04-05 04:00Z'), (12, null);
    update tick set local = at at time zone 'Asia/Tokyo', day = (at at time zone 'UTC')::date;
  config:
    timeZone: Asia/Tokyo
    types: { Tick: { table: tick, fields: [id, at, local, day] } }
    lists: { ticks: { type: Tick, filters: { id: all, at: all, local: all }, facets: [at, local, day, id] } }
  steps:
    - name: a repeated hour is two buckets, and its day one
      ask: &by 'query($zone: String, $ids: FilterValue, $by: [String!]) { ticks(request: {timeZone: $zone, query: {filters: [{field: "id", op: IN, value: $ids}]}}) { summary(by: $by) { keys count } } }'
      variables: { zone: America/New_York, ids: [1, 2], by: [at.HOUR, at.day] }
      data: { ticks: { summary: [{ keys: ['2026-11-01T05:00:00.000000Z', '2026-11-01'], count: 1 }, { keys: ['2026-11-01T06:00:00.000000Z', '2026-11-01'], count: 1 }] } }
    - ask: *by
      variables: { zone: America/New_York, ids: [1, 2, 3, 4], by: [at.WEEK, local.DAY] }
      data: { ticks: { summary: [{ keys: ['2026-10-26', '2026-11-01'], count: 3 }, { keys: ['2026-11-02', '2026-11-02'], count: 1 }] } }
    - name: a day with no midnight, and one with two
      ask: *by
      variables: { zone: America/Havana, ids: [5, 6, 7, 8, 1], by: [at.DAY] }
      data: { ticks: { summary: [{ keys: ['2026-03-07'], count: 1 }, { keys: ['2026-03-08'], count: 1 }, { keys: ['2026-10-31'], count: 1 }, { keys: ['2026-11-01'], count: 2 }] } }
    - { list: ticks, request: { timeZone: America/Havana, query: { filters: [{ field: at, op: IN, value: ['2026-03-08', '2026-11-01'] }] } }, rows: 'values (1), (2), (3), (6), (8)' }
    - { list: ticks, request: { timeZone: America/Havana, query: { filters: [{ field: local, op: IN, value: ['2026-03-08', '2026-11-01'] }] } }, rows: 'values (1), (2), (3), (6), (8)' }
    - name: a day whose last hour repeats
      ask: *by
      variables: { zone: America/Santiago, ids: [9, 10, 11], by: [at.DAY] }
      data: { ticks: { summary: [{ keys: ['2026-04-04'], count: 2 }, { keys: ['2026-04-05'], count: 1 }] } }
    - { list: ticks, request: { timeZone: America/Santiago, query: { filters: [{ field: at, op: EQ, value: '2026-04-04' }] } }, rows: 'values (9), (10)' }
    - name: hours of a zone that is off the hour
      ask: *by
      variables: { zone: Asia/Kathmandu, ids: [1], by: [at.HOUR, day.HOUR] }
      data: { ticks: { summary: [{ keys: ['2026-11-01T05:15:00.000000Z', '2026-10-31T18:15:00.000000Z'], count: 1 }] } }
    - name: a date has no zone
      ask: '{ ticks(request: {timeZone: "Pacific/Kiritimati"}) { facet(field: "day.QUARTER") { value label count } year: summary(by: ["day.YEAR"]) { keys } } }'
      data:
        ticks:
          facet: [{ value: '2026-10-01', label: null, count: 6 }, { value: '2026-04-01', label: null, count: 3 }, { value: '2026-01-01', label: null, count: 2 }, { value: null, label: null, count: 1 }]
          year: [{ keys: ['2026-01-01'] }, { keys: [null] }]
    - { ask: '{ ticks { facet(field: "id.DAY") { count } } }', error: { reason: facet.unknown } }
    - { ask: '{ ticks { facet(field: "at.DECADE") { count } } }', error: { reason: facet.unknown } }
    - { ask: '{ ticks(request: {timeZone: "+03:00"}) { total } }', error: { reason: value.convert, inputPath: [timeZone] } }

- name: containers of other items
  schema: |
    create extension citext; create type tone as enum ('low', 'so-so'); create domain tone_d as tone; create domain small as int check (value < 10);
    create domain names as text[] check (cardinality(value) > 1); create domain doc as jsonb check (value ? 'a'); create domain stay as daterange check (not lower_inf(value));
    create domain lan as inet check (family(value) = 4); create type shift as range (subtype = time);
    create table bag(id int primary key, tones tone_d[], smalls small[], names names, ids uuid[], words citext[], pads char(3)[], shorts int2[], reals real[], days date[], locals timestamp[],
      spans interval[], hosts inet[], doc doc, stay stay, lan lan, shift shift, bigs int8multirange, nums numrange, local tsrange, title citext, code char(9));
    insert into bag values
      (1, '{low}', '{1}', '{a,NULL,"NULL"}', '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}', '{Red}', '{a}', '{1}', '{0.1}', '{2026-01-31}', '{2026-01-31 23:00}', '{1 day}', '{10.0.0.1}',
        '{"a": 12345678901234567890.5, "t": "running dogs"}', '[2026-01-01,2026-01-05)', '10.0.0.0/8', '[09:00,10:00]', '{[1,3),[9223372036854775800,)}', '[0.1,0.2)', '[2026-01-31 23:00,2026-01-31 23:30]', 'Dogs', 'cats');
    insert into bag(id) values (2);
  config:
    types:
      Bag:
        table: bag
        fields: { id, tones, smalls, names, ids, words, pads, shorts, reals, days, locals, spans, hosts, doc, stay, lan, shift, bigs, nums, local, title, code,
          a: { column: doc, json: [a], as: decimal }, t: { column: doc, json: [t], as: text } }
    lists:
      bags:
        type: Bag
        filters:
          { tones: &has [HAS, HAS_ANY], smalls: *has, names: *has, ids: *has, words: *has, pads: *has, shorts: *has, reals: *has, days: *has, locals: *has, spans: *has, hosts: *has,
            doc: [HAS, CONTAINS], lan: [CONTAINS], stay: &range [CONTAINS, OVERLAPS], shift: *range, bigs: *range, nums: *range, local: *range, a: all,
            title: &text { ops: [MATCHES], language: english }, code: *text, t: *text }
  steps:
    - { ask: &find 'query($f: FilterCondition!, $zone: String) { bags(request: {timeZone: $zone, query: {filters: [$f]}}) { total } }', variables: { f: { field: tones, op: HAS, value: LOW } }, data: &one { bags: { total: 1 } } }
    - { ask: *find, variables: { f: { field: smalls, op: HAS_ANY, value: [1, 50] } }, data: *one }
    - { ask: *find, variables: { f: { field: names, op: HAS, value: 'NULL' } }, data: *one }
    - { ask: *find, variables: { f: { field: ids, op: HAS, value: A0EEBC999C0B4EF8BB6D6BB9BD380A11 } }, data: *one }
    - { ask: *find, variables: { f: { field: ids, op: HAS, value: x } }, error: &refused { reason: value.convert } }
    - { ask: *find, variables: { f: { field: words, op: HAS, value: RED } }, data: *one }
    - { ask: *find, variables: { f: { field: pads, op: HAS_ANY, value: [a, too long] } }, data: *one }
    - { ask: *find, variables: { f: { field: shorts, op: HAS, value: 70000 } }, error: *refused }
    - { ask: *find, variables: { f: { field: reals, op: HAS, value: 0.1 } }, data: *one }
    - { ask: *find, variables: { f: { field: days, op: HAS, value: 2026/01/31 } }, data: *one }
    - { ask: *find, variables: { zone: Asia/Tokyo, f: { field: locals, op: HAS, value: '2026-02-01' } }, data: *one }
    - { ask: *find, variables: { f: { field: spans, op: HAS, value: PT24H } }, data: *one }
    - { ask: *find, variables: { f: { field: hosts, op: HAS, value: 10.0.0.1 } }, data: *one }
    - { ask: *find, variables: { f: { field: doc, op: CONTAINS, value: { t: running dogs } } }, data: *one }
    - { ask: *find, variables: { f: { field: doc, op: CONTAINS, value: { "\ud800": 1 } } }, error: *refused }
    - { ask: *find, variables: { f: { field: doc, op: CONTAINS, value: 0.12345678901234567890123 } }, error: *refused }
    - { ask: *find, variables: { f: { field: doc, op: HAS, value: "a\0" } }, error: *refused }
    - { ask: *find, variables: { f: { field: a, op: EQ, value: '12345678901234567890.50' } }, data: *one }
    - { ask: *find, variables: { f: { field: lan, op: CONTAINS, value: '::1' } }, data: &none { bags: { total: 0 } } }
    - { ask: *find, variables: { f: { field: stay, op: OVERLAPS, value: [null, '2026-01-01'] } }, data: *one }
    - { ask: *find, variables: { f: { field: stay, op: OVERLAPS, value: ['0001-01-01', '9999-12-31'] } }, data: *one }
    - { ask: *find, variables: { f: { field: stay, op: CONTAINS, value: '2026-01-05' } }, data: *none }
    - { ask: *find, variables: { f: { field: shift, op: OVERLAPS, value: ['9:30:00.50', '9:30:00.5'] } }, data: *one }
    - { ask: *find, variables: { f: { field: bigs, op: OVERLAPS, value: ['9223372036854775807', '9223372036854775807'] } }, data: *one }
    - { ask: *find, variables: { f: { field: bigs, op: CONTAINS, value: 3 } }, data: *none }
    - { ask: *find, variables: { f: { field: nums, op: OVERLAPS, value: ['-0', '1e-1'] } }, data: *one }
    - { ask: *find, variables: { zone: Asia/Tokyo, f: { field: local, op: OVERLAPS, value: ['2026-02-01', null] } }, data: *one }
    - { ask: *find, variables: { f: { field: local, op: OVERLAPS, value: ['0001-01-01T00:00+14:00', '9999-12-31T23:00-12:00'] } }, data: *one }
    - { ask: *find, variables: { f: { field: title, op: MATCHES, value: dog } }, data: *one }
    - { ask: *find, variables: { f: { field: code, op: MATCHES, value: cat } }, data: *one }
    - { ask: *find, variables: { f: { field: t, op: MATCHES, value: '"run dog" -cat' } }, data: *one }
    - { ask: *find, variables: { f: { field: t, op: MATCHES, value: 'the' } }, data: *none }
    - { ask: *find, variables: { f: { field: t, op: MATCHES, value: '-a1 -a2 -a3 -a4 -a5 -a6 -a7 -a8 -a9 -b1 -b2 -b3 -b4 -b5 -b6 -b7 -b8 -b9 -c1 -c2 -c3 -c4 -c5 -c6 -c7 -c8 -c9 -d1 -d2 -d3 -d4 -d5 -d6 -d7' } }, data: *one }

- name: children by composite keys, of their own type, and behind a relation's condition
  schema: |
    create extension citext;
    create table node(org citext, no int, up int, code text unique, gone boolean not null default false, at timestamp, day date, price money, big int8, ratio real, meta jsonb, name citext,
      primary key (org, no), foreign key (org, up) references node);
    create table edge(org citext, a int, org2 citext, b int, tenant text, foreign key (org, a) references node, foreign key (org2, b) references node);
    create table memo(id int primary key, code text references node(code));
    insert into node values ('A', 1, null, 'x', false, null, null, null, null, null, null, null),
      ('a', 2, 1, null, false, '2026-01-31 23:30:00.000001', '2026-01-31', 1.5, 9007199254740993, 0.1, '{"n": 1}', 'b'),
      ('a', 3, 1, null, false, 'infinity', '2026-02-01', 2, 1, 0.2, '{"n": 2.5}', 'C'), ('a', 4, 1, null, true, null, null, 9, 9, 9, '{"n": 9}', 'z'),
      ('b', 1, null, null, false, null, null, null, null, null, null, null), ('b', 5, 1, null, false, '2026-01-01', null, 7, 0, 1, '{"n": "7"}', 'a');
    insert into edge values ('a', 1, 'b', 5, 't'), ('a', 1, 'a', 4, 't'), ('a', 1, 'a', 2, 'other'); insert into memo values (1, 'x'), (2, null);
  config:
    timeZone: Asia/Tokyo
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Node:
        table: node
        softDelete: { column: gone, active: false }
        fields:
          { org, no, at, day, price, big, ratio, name, n: { column: meta, json: [n], as: decimal }, kidCount: { aggregate: { relation: kids, fn: COUNT } }, dearCount: { aggregate: { relation: dear, fn: COUNT } },
            peerCount: { aggregate: { relation: peers, fn: COUNT } }, memoCount: { aggregate: { relation: memos, fn: COUNT } }, nSum: { aggregate: { relation: kids, fn: SUM, field: n } },
            firstAt: { aggregate: { relation: kids, fn: MIN, field: at } }, lastDay: { aggregate: { relation: kids, fn: MAX, field: day } }, topPrice: { aggregate: { relation: kids, fn: MAX, field: price } },
            topBig: { aggregate: { relation: kids, fn: MAX, field: big } }, ratios: { aggregate: { relation: kids, fn: SUM, field: ratio } }, lastName: { aggregate: { relation: kids, fn: MAX, field: name } } }
        relations:
          parent: { type: Node, column: [org, up] }
          kids: { type: Node, foreignColumn: [org, up], list: nodes }
          dear: { type: Node, foreignColumn: [org, up], list: nodes, where: { filters: [{ field: price, op: GE, value: 2 }] } }
          binned: { type: Node, foreignColumn: [org, up], list: bin }
          peers: { type: Node, through: { table: edge, from: [org, a], to: [org2, b] }, list: nodes }
          memos: { type: Memo, foreignColumn: code, list: memos }
      Edge: { table: edge, key: [org, a, org2, b], fields: [org, a, org2, b], scope: [{ column: tenant, claim: tenant }] }
      Memo: { table: memo, fields: [id] }
    lists:
      nodes:
        type: Node
        record: node
        public: true
        filters: { no: all, kidCount: all, parent.kidCount: all, kids.n: all, firstAt: all, topPrice: all, lastName: all, peerCount: all }
        orders: [n, firstAt, topPrice, topBig, ratios, lastName, parent.kidCount]
        facets: [at, firstAt, kidCount]
        metrics: { kidCount: [SUM], n: [AVG] }
      bin: { type: Node, deleted: only }
      memos: { type: Memo }
  as: { tenant: t }
  steps:
    - ask: '{ node(key: {org: "a", no: 1}) { kidCount dearCount peerCount memoCount nSum firstAt lastDay topPrice topBig ratios lastName } }'
      data: { node: { kidCount: 2, dearCount: 1, peerCount: 1, memoCount: 1, nSum: '3.5', firstAt: '2026-01-31T14:30:00.000001Z', lastDay: '2026-02-01', topPrice: $2.00, topBig: '9007199254740993', ratios: '0.3', lastName: C } }
    - ask: '{ nodes(request: {query: {filters: [{field: "no", op: EQ, value: 1}]}}) { records { kidsPage { records { no } } dearPage { total } peersPage { total records { no } } memosPage { total } binnedPage { records { no } } } } }'
      data:
        nodes:
          records:
            - { kidsPage: { records: [{ no: 2 }, { no: 3 }] }, dearPage: { total: 1 }, peersPage: { total: 1, records: [{ no: 5 }] }, memosPage: { total: 1 }, binnedPage: { records: [{ no: 4 }] } }
            - { kidsPage: { records: [{ no: 5 }] }, dearPage: { total: 1 }, peersPage: { total: 0, records: [] }, memosPage: { total: 0 }, binnedPage: { records: [] } }
    - ask: '{ node(key: {org: "a", no: 2}) { parent { kidsPage(request: {timeZone: "Pacific/Kiritimati"}) { facet(field: "at.DAY") { value count } summary(metrics: [{field: "kidCount", fn: SUM}]) { count values } } } } }'
      data: { node: { parent: { kidsPage: { facet: [{ value: '2026-02-01', count: 1 }, { value: infinity, count: 1 }], summary: [{ count: 2, values: ['0'] }] } } } }
    - { ask: '{ nodes { records { peersPage { estimatedTotal } memosPage { estimatedTotal } dearPage { estimatedTotal } } } }', lacks: 'null' }
    - { ask: '{ nodes { summary(by: ["firstAt.MONTH"]) { keys count } } }', data: { nodes: { summary: [{ keys: ['2026-01-01'], count: 2 }, { keys: [null], count: 3 }] } } }
    - { list: nodes, field: no, request: { size: 1, orders: [{ column: firstAt, direction: DESC, nulls: LAST }] }, rows: 'values (1), (1), (5), (3), (2)' }
    - { list: nodes, field: topPrice, request: { size: 1, orders: [{ column: topPrice }] }, rows: "values ('$2.00'), ('$7.00'), (null), (null), (null)" }
    - { list: nodes, field: ratios, request: { size: 1, orders: [{ column: ratios }] }, rows: 'values (0.3), (1), (null), (null), (null)' }
    - { list: nodes, field: lastName, request: { size: 1, orders: [{ column: lastName }] }, rows: "values ('a'), ('C'), (null), (null), (null)" }
    - name: a missing parent has no count
      list: nodes
      field: no
      request: { size: 1, orders: [{ column: parent.kidCount }] }
      rows: values (5), (2), (3), (1), (1)
    - { list: nodes, field: no, request: { query: { filters: [{ field: parent.kidCount, op: EQ, value: 0 }] } }, rows: select where false }
    - { list: nodes, field: org, request: { query: { filters: [{ field: lastName, op: EQ, value: c }, { field: topPrice, op: IN, value: [2] }, { field: firstAt, op: EQ, value: '2026-01-31' }, { field: kids.n, op: GT, value: 2 }] } }, rows: select 'A' }
    - { name: a public list opens no other, as: null, ask: '{ nodes { records { memosPage { total } } } }', error: { code: UNAUTHENTICATED } }
    - { as: null, ask: '{ node(key: {org: "a", no: 1}) { binnedPage { total } } }', error: { code: UNAUTHENTICATED } }
    - { as: {}, ask: '{ nodes { records { peerCount } } }', error: { code: FORBIDDEN } }
    - { as: {}, ask: '{ nodes { records { peersPage { total } } } }', error: { code: FORBIDDEN } }

- name: init names the searches that an index serves
  schema: |
    create table post(id int primary key, tags text[], plain text[], corners point[], attrs jsonb, open daterange, net cidr, words tsvector);
    create index on post using gin (tags); create index on post using gin (attrs jsonb_path_ops); create index on post using gist (open);
    create index on post using gist (net inet_ops); create index on post using gin (words);
    insert into post values (1, '{a}', '{a}', null, '{"a": 1}', '[2026-01-01,)', '10.0.0.0/8', 'fox');
  init: []
  steps:
    - list: postPage
      request:
        query:
          filters:
            - { field: tags, op: HAS_ANY, value: [a] }
            - { field: tags, op: IS_NOT_NULL }
            - { field: attrs, op: CONTAINS, value: { a: 1 } }
            - { field: open, op: OVERLAPS, value: ['2026-02-01', null] }
            - { field: net, op: CONTAINS, value: 10.0.0.1 }
            - { field: net, op: EQ, value: 10.0.0.0/8 }
            - { field: words, op: MATCHES, value: fox }
      rows: select 1
    - { ask: '{ postPage(request: {query: {filters: [{field: "plain", op: HAS, value: "a"}]}}) { total } }', error: { code: QUERY_CONDITION_NOT_SUPPORT } }
    - { ask: '{ postPage(request: {query: {filters: [{field: "attrs", op: HAS, value: "a"}]}}) { total } }', error: { code: QUERY_CONDITION_NOT_SUPPORT } }

- name: a relation's condition that leads back to its type
  schema: |
    create table board(id int primary key);
    create table card(id int primary key, board_id int, tenant text, after_id int, done boolean);
    insert into board values (1);
    insert into card values (1, 1, 'a', null, true), (2, 1, 'b', null, true), (3, 1, 'a', 1, false), (4, 1, 'a', 2, false);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Board:
        table: board
        fields: { id: null, readyCount: { aggregate: { relation: ready, fn: COUNT } } }
        relations:
          ready: { type: Card, foreignColumn: board_id, where: { filters: [{ field: after.done, op: EQ, value: true }] } }
      Card:
        table: card
        fields: [id, done]
        scope: [{ column: tenant, claim: tenant }]
        relations: { after: { type: Card, column: after_id } }
    lists: { boards: { type: Board } }
  as: { tenant: a }
  steps:
    - name: sees only the rows in scope
      ask: '{ boards { records { readyCount ready { id } } } }'
      data: { boards: { records: [{ readyCount: 1, ready: [{ id: 3 }] }] } }
