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
    insert into shelf values (1, '{"pin": "1234"}', '{"phone": "13800000001"}'), (2, null, null);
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
