# A named step starts from `data`. After each refusal the tables must be unchanged.
- name: keys
  schema: |
    create extension citext;
    create table pair(a int, b text, note text, primary key (a, b));
    create table tag(name citext primary key, note text);
    create table token(id uuid primary key, note text);
    create table big(id bigint primary key, note text);
    create table slot(at timestamptz, code char(4), note text, primary key (at, code));
    create table invoice(tenant text, no int, note text, primary key (tenant, no));
    create table post(id serial primary key, state text not null default 'draft', note text);
    create view draft as select * from post where state = 'draft' with check option;
    create table reading(id int, year int, code text, n int check (n > 0), primary key (id, year), unique (code, year)) partition by list (year);
    create table reading_25 partition of reading for values in (2025);
    create table reading_26 partition of reading for values in (2026);
    create table "Odd ""T?"("I?d" int primary key, "a$1 b" text unique);
  data: |
    truncate pair, tag, token, big, slot, invoice, post, reading, "Odd ""T?" restart identity;
    insert into pair values (1, 'x', 'one'), (1, 'y', 'two'), (2, 'NULL', 'three'), (2, 'a"b,{c}\', 'four');
    insert into tag values ('Red', 'one');
    insert into token values ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'one');
    insert into big values (9007199254740992, 'even'), (9007199254740993, 'odd');
    insert into slot values ('2026-01-01 00:00:00.000001Z', 'ab', 'one'), ('2026-01-01 00:00:00.000002Z', 'ab', 'two');
    insert into invoice values ('n', 1, 'ours'), ('s', 1, 'theirs');
    insert into post(state, note) values ('draft', 'one'), ('live', 'two');
    insert into reading values (1, 2025, 'a', 1), (1, 2026, 'a', 1);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Pair: { table: pair, fields: [a, b, note] }
      Tag: { table: tag, fields: [name, note] }
      Token: { table: token, fill: { id: { on: create, generate: uuid } }, fields: [id, note] }
      Big: { table: big, fields: [id, note] }
      Slot: { table: slot, fields: [at, code, note] }
      Invoice: { table: invoice, key: 'no', scope: [{ column: tenant, claim: tenant }], fields: ['no', note] }
      Post: { table: post, fields: [id, state, note] }
      Draft: { table: draft, key: id, fields: [id, state, note] }
      Reading: { table: reading, fields: [id, year, code, 'n'] }
      Odd: { table: 'Odd "T?', fields: { id: { column: 'I?d' }, text: { column: 'a$1 b' } } }
    lists:
      pairPage: { type: Pair, record: pair, writes: &plain { update: { fields: [note] }, delete: {} } }
      tagPage: { type: Tag, record: tag, writes: { <<: *plain, upsert: { on: [name], fields: [name, note] } } }
      tokenPage: { type: Token, record: token, writes: { <<: *plain, create: { fields: [note] } } }
      bigPage: { type: Big, record: big, writes: *plain }
      slotPage: { type: Slot, record: slot, writes: *plain }
      invoicePage:
        type: Invoice
        record: invoice
        filters: { 'no': all }
        writes: { <<: *plain, create: { fields: ['no', note] }, upsert: { on: ['no'], fields: ['no', note] }, where: { atMost: 5 } }
      postPage:
        type: Post
        record: post
        public: true
        where: { filters: [{ field: state, op: EQ, value: draft }] }
        writes: { create: { fields: [note], public: true }, update: { fields: [state] }, delete: { roles: [editor] } }
      staffPage: { type: Post, record: staffPost, roles: [staff], writes: { delete: { roles: [editor] } } }
      draftPage: { type: Draft, record: draft, writes: { create: { fields: [note, state] }, update: { fields: [note, state] }, delete: {} } }
      readingPage:
        type: Reading
        record: reading
        writes: { create: { fields: [id, year, code, 'n'] }, upsert: { on: [id, year], fields: [id, year, code] }, update: { fields: [code] }, delete: {} }
      oddPage: { type: Odd, record: odd, writes: { upsert: { on: [id], fields: [id, text] }, update: { fields: [text] }, delete: {} } }
  as: { tenant: n }
  steps:
    - name: a composite key, with text that an array would misread
      ask: 'mutation($b: String) { updatePairMany(changes: [{key: {a: 2, b: $b}, values: {note: "4"}}, {key: {a: 2, b: "NULL"}, values: {note: "3"}}]) { note } deletePair(key: {a: 1, b: "y"}) { note } }'
      variables: { b: 'a"b,{c}\' }
      data: { updatePairMany: [{ note: '4' }, { note: '3' }], deletePair: { note: two } }
      sql: select note from pair order by 1
      gives: 3 ; 4 ; one
    - { name: half a key, ask: '{ pair(key: {a: 1}) { note } }', error: { reason: value.convert, inputPath: [key, b] } }
    - { ask: '{ pair(key: {a: null, b: "x"}) { note } }', error: { reason: value.convert, inputPath: [key, a] } }
    - { ask: '{ tag(key: {name: ""}) { note } }', error: { reason: value.convert } }
    - { ask: '{ big(key: {id: " "}) { note } }', error: { reason: value.convert } }
    - { ask: 'mutation { deleteTag(key: {}) { note } }', error: { code: WRITE_REFUSED, reason: value.convert, inputPath: [key, name] } }
    - { ask: 'mutation { deleteToken(key: {id: "nonsense"}) { note } }', error: { reason: value.convert, inputPath: [key, id] } }
    - { ask: 'mutation { deleteTag(key: {name: "a\u0000"}) { note } }', error: { reason: value.convert, inputPath: [key, name] } }
    - { name: citext, ask: '{ tag(key: {name: "RED"}) { name } }', data: { tag: { name: Red } } }
    - { ask: 'mutation { upsertTagMany(values: [{name: "rED", note: "2"}]) { name note } }', data: { upsertTagMany: [{ name: Red, note: '2' }] } }
    - { ask: 'mutation { upsertTagMany(values: [{name: "blue"}, {name: "BLUE"}]) { name } }', error: { reason: unique.conflict, inputPath: [values, 1, name] } }
    - ask: 'mutation { updateTagMany(changes: [{key: {name: "red"}, values: {note: "a"}}, {key: {name: "RED"}, values: {note: "b"}}]) { note } }'
      error: { reason: unique.conflict, inputPath: [changes, 1, key] }
    - { name: uuid, ask: 'mutation { deleteToken(key: {id: "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"}) { note } }', data: { deleteToken: { note: one } } }
    - { ask: 'mutation { createTokenMany(values: [{}, {}]) { id } }', sql: select count(*) from token, gives: 2 }
    - { name: bigint, ask: 'mutation { deleteBig(key: {id: "9007199254740993"}) { id note } }', data: { deleteBig: { id: '9007199254740993', note: odd } } }
    - name: microseconds and padded text
      ask: 'mutation { updateSlot(key: {at: "2026-01-01T00:00:00.000002Z", code: "ab"}, values: {note: "2"}) { note } }'
      sql: select note from slot order by at
      gives: one ; 2
    - name: a key that is unique within a tenant
      ask: 'mutation { updateInvoice(key: {no: 1}, values: {note: "a"}) { note } upsertInvoiceMany(values: [{no: 1, note: "b"}, {no: 2, note: "c"}]) { note } }'
      sql: select * from invoice order by 1, 2
      gives: n|1|b ; n|2|c ; s|1|theirs
    - { as: { tenant: [n, s] }, ask: 'mutation { deleteInvoice(key: {no: 1}) { note } }', error: { reason: unique.conflict, inputPath: [key] } }
    - ask: 'mutation { deleteInvoiceWhere(query: {filters: [{field: "no", op: GE, value: 1}]}, atMost: 5) { count } }'
      sql: select * from invoice
      gives: s|1|theirs
    - { name: "the list's where", as: null, ask: '{ a: post(key: {id: 1}) { id } b: post(key: {id: 2}) { id } }', data: { a: { id: 1 }, b: null } }
    - { ask: 'mutation { updatePost(key: {id: 2}, values: {state: "draft"}) { id } }', error: { code: NOT_FOUND } }
    - { ask: 'mutation { updatePost(key: {id: 1}, values: {state: "live"}) { state } }', data: { updatePost: { state: live } } }
    - { name: public and roles, as: null, ask: 'mutation { createPost(values: {}) { state } }', data: { createPost: { state: draft } } }
    - { as: null, ask: 'mutation { updatePost(key: {id: 1}, values: {state: "x"}) { id } }', error: { code: UNAUTHENTICATED } }
    - { as: null, ask: '{ tag(key: {name: "red"}) { name } }', error: { code: UNAUTHENTICATED } }
    - { ask: '{ staffPost(key: {id: 1}) { id } }', error: { code: FORBIDDEN } }
    - { as: { roles: [editor] }, ask: &staff 'mutation { deleteStaffPost(key: {id: 1}) { id } }', error: { code: FORBIDDEN } }
    - { as: { roles: [staff] }, ask: *staff, error: { code: FORBIDDEN } }
    - { as: { roles: [staff, editor] }, ask: *staff, data: { deleteStaffPost: { id: 1 } } }
    - { as: { sub: x }, ask: 'mutation { deleteInvoice(key: {no: 1}) { note } }', error: { code: FORBIDDEN } }
    - name: a view
      ask: 'mutation { createDraftMany(values: [{note: "3"}, {state: "draft"}]) { id state } updateDraft(key: {id: 1}, values: {note: "1"}) { note } deleteDraft(key: {id: 4}) { id } }'
      sql: select id, note from post order by 1
      gives: 1|1 ; 2|two ; 3|3
    - { ask: 'mutation { updateDraft(key: {id: 1}, values: {state: "live"}) { id } }', error: { code: WRITE_REFUSED } }
    - { ask: 'mutation { createDraft(values: {state: null}) { id } }', error: { reason: value.required, inputPath: [values, state] } }
    - name: partitions
      ask: 'mutation { upsertReadingMany(values: [{id: 2, year: 2026, code: "c"}, {id: 1, year: 2026, code: "b"}]) { code } deleteReading(key: {id: 1, year: 2025}) { code } }'
      sql: select id, year, code from reading order by 1
      gives: 1|2026|b ; 2|2026|c
    - { ask: 'mutation { updateReading(key: {id: 1, year: 2026}, values: {code: "c"}) { id } }', error: { reason: unique.conflict, inputPath: [values, code] } }
    - { ask: 'mutation { createReading(values: {id: 9, year: 2026, n: 0}) { id } }', error: { reason: check.failed, inputPath: [values, 'n'] } }
    - { ask: 'mutation { createReadingMany(values: [{id: 9, year: 2026}, {id: 9, year: 1999}]) { id } }', error: { reason: check.failed, inputPath: [values, 1] } }
    - name: awkward names
      ask: 'mutation { upsertOddMany(values: [{id: 1, text: "?"}, {id: 2, text: "$1"}]) { id } updateOddMany(changes: [{key: {id: 1}, values: {text: "a"}}, {key: {id: 2}, values: {text: "b"}}]) { text } }'
      has: '[{"text":"a"},{"text":"b"}]'
    - { ask: 'mutation { updateOdd(key: {id: 1}, values: {text: "b"}) { id } }', error: { reason: unique.conflict, inputPath: [values, text] } }

- name: values
  schema: |
    create extension btree_gist;
    create type mood as enum ('so so', 'glad');
    create domain positive as int check (value > 0);
    create domain short as varchar(3) not null default 'abc';
    create table thing(
      id int generated always as identity primary key, i2 int2, i8 int8, num numeric, cents numeric(5,2), f4 real, f8 float8,
      yes boolean, day date, at timestamptz, at0 timestamptz(0), local timestamp(3), clock time(0), span interval, fixed char(3),
      ints int[], words varchar(3)[], moods mood[], doc jsonb, raw json, mood mood, pos positive, short short, bytes bytea,
      ip inet, spot point, range int4range, bits bit(3), price money, status smallint, twice int generated always as (i2 * 2) stored);
    create table form(
      id serial primary key, name text, age int, score numeric(4,1), phone text, secret text, version timestamptz(0), rev int);
    create table rule(
      id serial primary key, code text, low int, high int, during int4range, must text, late int, parent int references rule deferrable initially deferred,
      check (low <= high), exclude using gist (during with &&), unique (late) deferrable initially deferred);
    create unique index on rule (lower(code));
    create function judge() returns trigger language plpgsql as $$ begin
      if new.must = 'raise-me' then raise exception 'no %', new.must; end if;
      if new.must = 'own-code' then raise exception 'no %', new.must using errcode = 'U0001'; end if;
      if new.must = 'skip' then return null; end if;
      new.must := upper(new.must); return new; end $$;
    create trigger judge before insert or update on rule for each row execute function judge();
    create table stamp(id int primary key, note text, at timestamptz not null default now(), day date, local timestamp, kind text);
  data: |
    truncate thing, form, rule, stamp restart identity;
    insert into thing(i2) values (1), (2);
    insert into form(name, age, phone, secret, version) values ('Ann', 30, '13800000001', 'hush', '2100-01-01Z'), ('Bo', null, null, null, null);
    insert into rule(code, during, late, parent) values ('a', '[1,5)', 1, null), ('b', null, 2, 1);
    insert into stamp values (1, 'one', '2026-01-01 00:00:00.123456Z');
  config:
    timeZone: Asia/Shanghai
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Thing:
        table: thing
        fields: { id, i2, i8, num, cents, f4, f8, 'yes', day, at, at0, local, clock, span, fixed, ints, words, moods, doc, raw, mood, pos, short, bytes, ip, spot, range, bits, price, twice, status: { enum: { OPEN: 1, SHUT: 2 }, labels: { OPEN: Open } } }
      Form:
        table: form
        version: version
        fields:
          id:
          version:
          name: { rules: { minLength: 2, maxLength: 3, pattern: '^\P{Ll}' } }
          age: { rules: { min: 0, max: 150 } }
          score: { rules: { max: '9.5' } }
          phone: { mask: { as: phone, exceptRoles: [admin] }, rules: { pattern: '^\d+$' } }
          secret: { writeOnly: true, rules: { maxLength: 8 } }
      Revised: { table: form, version: rev, fields: [id, name, rev] }
      Rule: { table: rule, fields: [id, code, low, high, during, must, late, parent] }
      Stamp:
        table: stamp
        version: at
        fill: { day: { on: create, value: now }, local: { on: write, value: now }, kind: { on: update, value: edited } }
        fields: [id, note, at]
    lists:
      thingPage:
        type: Thing
        record: thing
        writes:
          create: { fields: &all [i2, i8, num, cents, f4, f8, 'yes', day, at, at0, local, clock, span, fixed, ints, words, moods, doc, raw, mood, pos, short, bytes, ip, spot, range, bits, price, status] }
          update: { fields: *all, add: [i2, i8, cents, f8, pos] }
      formPage: { type: Form, record: form, writes: { create: { fields: &form [name, age, score, phone, secret] }, update: { fields: *form, add: [age, score] }, delete: {} } }
      revisedPage: { type: Revised, record: revised, writes: { update: { fields: [name] } } }
      rulePage: { type: Rule, record: rule, writes: { create: { fields: &rule [code, low, high, during, must, late, parent] }, update: { fields: *rule }, delete: {} } }
      stampPage: { type: Stamp, record: stamp, writes: { create: { fields: [id] }, update: { fields: [note] } } }
  as: { sub: u1 }
  steps:
    - name: every type, in a create, an update and a batch of updates
      ask: 'mutation($c: ThingCreate!, $u: ThingUpdate) { createThing(values: $c) { twice statusLabel } updateThingMany(changes: [{key: {id: 1}, values: $u}, {key: {id: 2}, values: {i2: 3}}]) { id } updateThing(key: {id: 2}, values: $u) { id } }'
      variables:
        c: &every { i2: 7, i8: '9223372036854775807', num: '0.12345678901234567890', cents: '1.500', f4: 0.1, f8: 1.0e+300, 'yes': false, day: '2026-02-28', at: '2026-01-01T00:00:00.000001Z', at0: '2026-01-02', local: '2026-01-01T00:00:00.12Z', clock: '10:00', span: P1DT2H, fixed: a, ints: [1, null], words: ['a,"', 'NUL'], doc: { a: [1, null] }, raw: text, mood: glad, pos: 1, short: xy, bytes: '\x00ff', ip: 10.0.0.1, spot: '(1,2)', range: '[1,3)', bits: '101', price: '1.25', status: OPEN }
        u: *every
      has: '{"twice":14,"statusLabel":"Open"}'
      sql: set timezone = 'UTC'; select count(*), i8, num, cents, f4, f8, yes, day, at, at0, local, clock, span, fixed, ints, words, doc, raw::text, mood, pos, short, bytes, ip, spot::text, range, bits, price::numeric, status from thing group by 2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28
      gives: '3|9223372036854775807|0.12345678901234567890|1.50|0.1|1e+300|f|2026-02-28|2026-01-01 00:00:00.000001+00|2026-01-01 16:00:00+00|2026-01-01 08:00:00.12|10:00:00|1 day 02:00:00|a  |{1,NULL}|{"a,\"",NUL}|{"a": [1, null]}|"text"|glad|1|xy|\x00ff|10.0.0.1|(1,2)|[1,3)|101|1.25|1'
    - name: JSON keeps its digits, and null is SQL's
      ask: 'mutation($n: JSON) { createThingMany(values: [{doc: {a: 0.1234567890123456789, b: $n}}, {doc: null}, {doc: [1, "?"]}, {doc: false}]) { id } }'
      variables: { n: [1] }
      sql: select coalesce(doc::text, '-') from thing where id > 2 order by id
      gives: '{"a": 0.1234567890123456789, "b": [1]} ; - ; [1, "?"] ; false'
    - name: a variable that is one long number may have been rounded
      ask: 'mutation($n: JSON) { createThing(values: {doc: $n}) { id } }'
      variables: &long { n: 0.12345678901234567890123 }
      error: &rounded { reason: value.convert, inputPath: [values, doc] }
    - { ask: 'mutation($n: JSON) { createThing(values: {doc: {a: $n}}) { id } }', variables: *long, error: *rounded }
    - { ask: 'mutation($n: JSON) { createThing(values: {doc: {a: [1, $n]}}) { id } }', variables: *long, error: *rounded }
    - { ask: 'mutation($v: ThingCreate!) { createThing(values: $v) { id } }', variables: { v: { doc: 0.12345678901234567890123 } }, error: *rounded }
    - ask: 'mutation($n: JSON, $short: JSON) { createThingMany(values: [{doc: 0.12345678901234567890123}, {doc: [$n, $short]}, {doc: $short}]) { id } }'
      variables: { n: [0.30000000000000004], short: 0.25 }
      sql: select doc::text from thing where id > 2 order by id
      gives: '0.12345678901234567890123 ; [[0.30000000000000004], 0.25] ; 0.25'
    - { name: an empty array and an enum array, ask: 'mutation { createThing(values: {ints: [], moods: ["so so"]}) { ints moods short } }', data: { createThing: { ints: [], moods: [so so], short: abc } } }
    - { name: nothing is rounded or cut, ask: 'mutation { createThing(values: {i2: 40000}) { id } }', error: { reason: value.convert, inputPath: [values, i2] } }
    - { ask: 'mutation { createThing(values: {i8: "9223372036854775808"}) { id } }', error: { reason: value.convert, inputPath: [values, i8] } }
    - { ask: 'mutation { createThing(values: {i8: "1.5"}) { id } }', error: { reason: value.convert, inputPath: [values, i8] } }
    - { ask: 'mutation { createThing(values: {cents: "1000"}) { id } }', error: { reason: value.convert, inputPath: [values, cents] } }
    - { ask: 'mutation { createThing(values: {cents: "1e-3"}) { id } }', error: { reason: value.convert, inputPath: [values, cents] } }
    - { ask: 'mutation { createThing(values: {cents: " "}) { id } }', error: { reason: value.convert, inputPath: [values, cents] } }
    - { ask: 'mutation { createThing(values: {f4: 0.123456789}) { id } }', error: { reason: value.convert, inputPath: [values, f4] } }
    - { ask: 'mutation { createThing(values: {f4: 1e39}) { id } }', error: { reason: value.convert, inputPath: [values, f4] } }
    - { ask: 'mutation { createThing(values: {day: "2026-02-30"}) { id } }', error: { reason: value.convert, inputPath: [values, day] } }
    - { ask: 'mutation { createThing(values: {day: "2026-02-03T10:00:00Z"}) { id } }', error: { reason: value.convert, inputPath: [values, day] } }
    - { ask: 'mutation { createThing(values: {at0: "2026-01-01T00:00:00.5Z"}) { id } }', error: { reason: value.convert, inputPath: [values, at0] } }
    - { ask: 'mutation { createThing(values: {at: "2026-01-01T00:00:00.1234567Z"}) { id } }', error: { reason: value.convert, inputPath: [values, at] } }
    - { ask: 'mutation { createThing(values: {clock: "10:00:00.5"}) { id } }', error: { reason: value.convert, inputPath: [values, clock] } }
    - { ask: 'mutation { createThing(values: {fixed: "abcd"}) { id } }', error: { reason: value.length, inputPath: [values, fixed] } }
    - { ask: 'mutation { createThing(values: {short: "abc "}) { id } }', error: { reason: value.length, inputPath: [values, short] } }
    - { ask: 'mutation { createThing(values: {words: ["a", "abcd"]}) { id } }', error: { reason: value.length, inputPath: [values, words, 1] } }
    - { ask: 'mutation { createThing(values: {fixed: "\u0000"}) { id } }', error: { reason: value.convert, inputPath: [values, fixed] } }
    - { ask: 'mutation { createThing(values: {doc: {a: "\u0000"}}) { id } }', error: { reason: value.convert, inputPath: [values, doc] } }
    - { ask: 'mutation { createThing(values: {short: null}) { id } }', error: { reason: value.required, inputPath: [values, short] } }
    - { name: what only PostgreSQL can read, ask: 'mutation { createThingMany(values: [{i2: 1}, {i2: 1, spot: "zebra"}]) { id } }', error: { reason: value.convert, inputPath: [values, 1, spot] }, lacks: zebra }
    - { ask: 'mutation { updateThing(key: {id: 1}, values: {i2: 1, range: "zebra"}) { id } }', error: { reason: value.convert, inputPath: [values, range] }, lacks: zebra }
    - { ask: 'mutation { createThing(values: {i2: 1, moods: ["zebra"]}) { id } }', error: { reason: value.convert }, lacks: zebra }
    - { ask: 'mutation { createThing(values: {i2: 1, pos: 0}) { id } }', error: { reason: check.failed, inputPath: [values, pos] } }
    - { ask: 'mutation { updateThingMany(changes: [{key: {id: 1}, values: {pos: 1}}, {key: {id: 2}, values: {i2: 1, pos: 0}}]) { id } }', error: { reason: check.failed, inputPath: [changes, 1, values, pos] } }
    - { ask: 'mutation { createThing(values: {i2: 1, bits: "1"}) { id } }', error: { reason: value.length, inputPath: [values, bits] } }
    - name: adding, beside setting
      ask: 'mutation { updateThingMany(changes: [{key: {id: 1}, add: {i2: 5, cents: "0.25", i8: "9007199254740993", f8: 0.5, pos: 2}}, {key: {id: 2}, values: {i2: 9}}]) { i2 cents i8 f8 } }'
      data: { updateThingMany: [{ i2: 6, cents: '0.25', i8: '9007199254740993', f8: 0.5 }, { i2: 9, cents: null, i8: null, f8: null }] }
    - { ask: 'mutation { updateThing(key: {id: 1}, add: {pos: -1}) { pos } }', data: { updateThing: { pos: 1 } } }
    - { ask: 'mutation { updateThing(key: {id: 1}, add: {i2: 32767}) { id } }', error: { reason: value.convert, inputPath: [add, i2] } }
    - { ask: 'mutation { updateThing(key: {id: 1}, add: {cents: "0.001"}) { id } }', error: { reason: value.convert, inputPath: [add, cents] } }
    - { ask: 'mutation { updateThing(key: {id: 1}, add: {i2: null}) { id } }', error: { reason: value.convert, inputPath: [add, i2] } }
    - { ask: 'mutation { updateThing(key: {id: 1}, values: {i2: 1}, add: {i2: 1}) { id } }', error: { reason: value.convert, inputPath: [add, i2] } }
    - { ask: 'mutation { updateThing(key: {id: 1}, version: 1, values: {i2: 1}) { id } }', error: { reason: value.convert, inputPath: [version] } }
    - { ask: 'mutation { createThingMany(values: []) { id } }', error: { reason: write.empty } }

    - { name: rules, ask: 'mutation { createForm(values: {name: "😀😀😀", age: 150, score: "9.50"}) { name } }', data: { createForm: { name: 😀😀😀 } } }
    - { ask: 'mutation { createForm(values: {name: "A"}) { id } }', error: { reason: value.rule, inputPath: [values, name] } }
    - { ask: 'mutation { createForm(values: {name: "éa"}) { id } }', error: { reason: value.rule } }
    - { ask: 'mutation { createForm(values: {score: "9.6"}) { id } }', error: { reason: value.rule } }
    - { ask: 'mutation { createForm(values: {age: -1, secret: "zebra-zebra"}) { id } }', error: { inputPath: [values, age] }, has: '["values","secret"]', lacks: zebra }
    - { ask: 'mutation { updateForm(key: {id: 1}, add: {age: 121}) { id } }', error: { reason: value.rule, inputPath: [add, age] } }
    - { name: masks, ask: 'mutation { createForm(values: {phone: "138****0001"}) { id } }', error: { reason: value.convert, inputPath: [values, phone] } }
    - { ask: 'mutation { updateForm(key: {id: 1}, version: "2100-01-01T00:00:00Z", values: {phone: "139****0001"}) { id } }', error: { reason: value.convert, inputPath: [values, phone] } }
    - { ask: 'mutation { updateForm(key: {id: 1}, version: "2100-01-01T00:00:00Z", values: {phone: "138****0001"}) { id } }', sql: select phone from form where id = 1, gives: '13800000001' }
    - { ask: 'mutation { updateForm(key: {id: 2}, version: null, values: {phone: "13900000002"}) { phone } }', data: { updateForm: { phone: 139****0002 } } }
    - name: a timestamp version moves on even when the clock is behind it
      ask: &first 'mutation { updateForm(key: {id: 1}, version: "2100-01-01T00:00:00Z", values: {age: 1}) { id } }'
      sql: select version = '2100-01-01 00:00:01Z' from form where id = 1
      gives: t
    - { ask: *first, error: { code: STALE_VERSION } }
    - { ask: 'mutation { deleteForm(key: {id: 1}, version: null) { id } }', error: { code: STALE_VERSION } }
    - { ask: 'mutation { deleteForm(key: {id: 1}, version: "soon") { id } }', error: { reason: value.convert, inputPath: [version] } }
    - { ask: 'mutation { updateForm(key: {id: 1}, version: "2100-01-01T00:00:00Z", add: {age: 1}) { id } }', error: { code: STALE_VERSION } }
    - { name: an integer version that is NULL, ask: &unversioned 'mutation { updateRevised(key: {id: 1}, version: null, values: {name: "x"}) { rev } }', data: { updateRevised: { rev: 1 } } }
    - { ask: *unversioned, error: { code: STALE_VERSION } }
    - { name: the version that was read is current, ask: '{ stamp(key: {id: 1}) { at } }', has: '00:00.123456' }
    - ask: 'mutation { updateStamp(key: {id: 1}, version: "2026-01-01T00:00:00.123456Z", values: {note: "x"}) { id } createStamp(values: {id: 2}) { id } }'
      sql: select id, day = (at at time zone 'Asia/Shanghai')::date, abs(extract(epoch from local - (at at time zone 'Asia/Shanghai'))) < 60, kind from stamp order by 1
      gives: 1||t|edited ; 2|t|t|

    - { name: an index on an expression, ask: 'mutation { createRuleMany(values: [{code: "x"}, {code: "y"}, {code: "A"}, {code: "z"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 2, code] } }
    - { name: twice in one batch, ask: 'mutation { createRuleMany(values: [{code: "zebra"}, {code: "y"}, {code: "ZEBRA"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 2, code] }, lacks: zebra }
    - { name: an exclusion, ask: 'mutation { createRuleMany(values: [{}, {code: "x", during: "[4,6)"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, during] } }
    - { name: a check, ask: 'mutation { createRuleMany(values: [{}, {code: "zebra", low: 2, high: 1}]) { id } }', error: { reason: check.failed, inputPath: [values, 1, low] }, lacks: zebra }
    - { name: triggers, ask: 'mutation { createRule(values: {must: "up"}) { must } }', data: { createRule: { must: UP } } }
    - { ask: 'mutation { createRuleMany(values: [{}, {must: "raise-me"}]) { id } }', error: { reason: check.failed, inputPath: [values, 1] }, lacks: raise-me }
    - { ask: 'mutation { createRule(values: {must: "own-code"}) { id } }', error: { reason: check.failed }, lacks: own-code }
    - { ask: 'mutation { createRuleMany(values: [{}, {must: "skip"}]) { id } }', error: { reason: check.failed } }
    - name: a deferred constraint waits for the commit
      ask: 'mutation { a: updateRule(key: {id: 1}, values: {late: 2}) { id } b: updateRule(key: {id: 2}, values: {late: 1}) { id } }'
      sql: select late from rule order by id
      gives: 2 ; 1
    - { ask: 'mutation { createRule(values: {late: 1}) { id } }', error: { code: WRITE_REFUSED, reason: unique.conflict }, data: null }
    - { ask: 'mutation { deleteRule(key: {id: 1}) { id } }', error: { code: WRITE_REFUSED, reason: reference.used }, data: null }

- name: related rows
  schema: |
    create table account(tenant text, id int, name text, primary key (tenant, id));
    create table folder(id int primary key, tenant text not null, parent_id int references folder, gone boolean not null default false);
    create table label(id int primary key, tenant text not null, gone boolean not null default false);
    create table bill(id serial primary key, tenant text not null, note text, account_id int, folder_id int references folder, loose_id int, gone timestamptz, foreign key (tenant, account_id) references account);
    create table bill_label(bill_id int references bill, label_id int references label);
    create table line(id serial primary key, bill_id int not null references bill, tenant text not null, item text not null, rev int not null, unique (bill_id, item));
    create table part(line_id int references line, code text, n int, primary key (line_id, code));
    create table remark(id serial primary key, bill_id int not null references bill, text text, gone boolean not null default false);
    create table member(id serial primary key, tenant text not null, email text not null, name text not null, active boolean not null default true);
    create unique index on member(tenant, lower(email)) where active;
    create table team(id int primary key, name text);
    create table team_label(team_id int references team, label_id int references label, gone boolean not null, primary key (team_id, label_id));
    create table log(id bigint generated always as identity, at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
    create table card(id int primary key, title text, price numeric(6,2), doc jsonb, phone text, pin text, team_id int references team, gone boolean not null);
    create table card_label(card_id int references card on delete cascade, label_id int references label);
  data: |
    truncate account, folder, label, bill, bill_label, line, part, remark, member, team, team_label, log, card, card_label restart identity;
    insert into account values ('n', 1, 'ours'), ('s', 1, 'theirs'), ('s', 2, 'theirs');
    insert into folder values (1, 'n', null), (2, 'n', 1), (3, 'n', 2), (4, 's', null), (5, 'n', null), (6, 's', 5), (7, 'n', 7);
    insert into label values (1, 'n', false), (2, 'n', false), (3, 's', false), (4, 'n', true);
    insert into bill(tenant, note, account_id) values ('n', 'first', 1), ('n', 'second', null), ('s', 'first', 1);
    insert into bill_label values (1, 1), (1, 1), (1, 3), (1, 4);
    insert into line(bill_id, tenant, item, rev) values (1, 'n', 'a', 1), (1, 'n', 'b', 1), (2, 'n', 'c', 1), (3, 's', 'd', 1);
    insert into part values (1, 'p', 1), (1, 'q', 1), (2, 'p', 1);
    insert into remark(bill_id, text) values (1, 'ours'), (3, 'theirs');
    insert into member(tenant, email, name, active) values ('n', 'Ann@x', 'Ann', true), ('s', 'bo@x', 'Bo', true), ('n', 'cy@x', 'Cy', false);
    insert into team values (1), (2);
    insert into team_label values (1, 1, false), (1, 2, true);
    insert into card values (1, 'one', 1, null, '13800000001', 'hush', 1, false);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Account: { table: account, scope: &own [{ column: tenant, claim: tenant, exceptRoles: [admin] }], fields: [tenant, id, name] }
      Folder:
        table: folder
        scope: *own
        softDelete: &flag { column: gone, active: false }
        fields: [id, parentId]
        relations: { folders: { type: Folder, foreignColumn: parent_id, onDelete: cascade } }
      Label:
        table: label
        scope: *own
        softDelete: *flag
        fields: [id]
        relations: { teams: { type: Team, through: team_label, onDelete: restrict } }
      Bill:
        table: bill
        scope: *own
        softDelete: { column: gone, active: null }
        fields: [id, tenant, note, accountId, folderId]
        relations:
          account: { type: Account, column: [tenant, account_id] }
          loose: { type: Label, column: loose_id }
          labels: { type: Label, through: bill_label, onDelete: cascade }
          lines: { type: Line, foreignColumn: bill_id, onDelete: cascade }
          remarks: { type: Remark, foreignColumn: bill_id, onDelete: cascade }
      Line:
        table: line
        scope: *own
        version: rev
        fields: [id, item, rev]
        relations: { parts: { type: Part, foreignColumn: line_id, onDelete: cascade } }
      Part: { table: part, fields: [code, 'n'] }
      Remark:
        table: remark
        scope: [{ path: bill.tenant, claim: tenant }]
        softDelete: *flag
        fields: [id, billId, text]
        relations: { bill: { type: Bill, column: bill_id } }
      Member: { table: member, scope: *own, fields: [id, tenant, email, name, active] }
      Team: { table: team, fields: [id], relations: { labels: { type: Label, through: team_label } } }
      TeamLabel: { table: team_label, softDelete: *flag, fields: [teamId, labelId] }
      Card:
        table: card
        audit: log
        softDelete: *flag
        fields: { id, title, price, doc, phone: { mask: phone }, pin: { writeOnly: true } }
        relations: { team: { type: Team, column: team_id }, labels: { type: Label, through: card_label } }
    lists:
      billPage:
        type: Bill
        record: bill
        filters: { id: all, note: all, accountName: { path: account.name, ops: all }, item: { path: lines.item, ops: all } }
        keyword: [note]
        writes:
          create: &bill
            fields: [tenant, note, accountId, account, folderId, loose, labels]
            children: { lines: { fields: [item], children: { parts: { fields: [code, 'n'] } } }, remarks: { fields: [text] } }
          update: *bill
          delete: {}
          where: { atMost: 10 }
      binPage: { type: Bill, record: binned, deleted: only, writes: { restore: {}, purge: {} } }
      folderPage: { type: Folder, record: folder, writes: { create: { fields: [id, parentId] }, delete: {}, purge: {} } }
      labelPage: { type: Label, record: label, writes: { delete: {} } }
      remarkPage: { type: Remark, record: remark, writes: { create: { fields: [billId, text] }, update: { fields: [billId, text] } } }
      memberPage: { type: Member, record: member, writes: { upsert: { on: [email], fields: [tenant, email, name, active] } } }
      teamPage: { type: Team, record: team, writes: { update: { fields: [labels] } } }
      teamLabelPage: { type: TeamLabel }
      cardPage:
        type: Card
        record: card
        filters: { id: all }
        writes: { create: { fields: [id, title, price, doc, phone, pin] }, update: { fields: [title, price, phone, pin, team, labels] }, delete: {}, restore: {}, purge: {}, where: { atMost: 5 } }
  as: { sub: u1, tenant: n }
  steps:
    - { name: several tenants, as: &both { tenant: [n, s] }, ask: 'mutation { createBill(values: {}) { id } }', error: { reason: value.required, inputPath: [values, tenant] } }
    - { as: *both, ask: 'mutation { createBill(values: {tenant: "w"}) { id } }', error: { reason: scope.outside, inputPath: [values, tenant] } }
    - { as: *both, ask: 'mutation { createBill(values: {tenant: "s", lines: [{item: "x"}]}) { id } }', sql: select tenant from line where item = 'x', gives: s }
    - { name: a list of one tenant, as: { tenant: [s] }, ask: 'mutation { createBill(values: {}) { tenant } }', data: { createBill: { tenant: s } } }
    - { name: an exempt role, as: &admin { tenant: n, roles: [admin] }, ask: 'mutation { createBill(values: {}) { id } }', error: { reason: value.required } }
    - { as: *admin, ask: 'mutation { createBill(values: {tenant: "w"}) { tenant } }', data: { createBill: { tenant: w } } }
    - { name: a scope through a relation, ask: 'mutation { createRemark(values: {billId: 1}) { billId } }', data: { createRemark: { billId: 1 } } }
    - { ask: 'mutation { createRemark(values: {billId: 3}) { id } }', error: { reason: reference.unknown, inputPath: [values, billId] } }
    - { ask: 'mutation { updateRemark(key: {id: 2}, values: {billId: 1}) { id } }', error: { code: NOT_FOUND } }
    - { as: *admin, ask: 'mutation { updateRemark(key: {id: 1}, values: {billId: 3}) { id } }', error: { reason: scope.outside } }

    - { name: a foreign key with no relation, ask: 'mutation { createBillMany(values: [{folderId: 1}, {folderId: 4}]) { id } }', error: { reason: reference.unknown, inputPath: [values, 1, folderId] } }
    - { name: a relation with no foreign key, ask: 'mutation { createBill(values: {loose: {id: 99}}) { id } }', error: { reason: reference.unknown, inputPath: [values, loose] } }
    - { ask: 'mutation { createBill(values: {loose: {id: 1}}) { loose { id } } }', data: { createBill: { loose: { id: 1 } } } }
    - { name: a composite foreign key, ask: 'mutation { updateBill(key: {id: 2}, values: {accountId: 2}) { id } }', error: { reason: reference.unknown, inputPath: [values, accountId] } }
    - { ask: 'mutation { updateBill(key: {id: 2}, values: {account: {tenant: "n", id: 1}}) { account { name } } }', data: { updateBill: { account: { name: ours } } } }
    - { ask: 'mutation { updateBill(key: {id: 2}, values: {account: {tenant: "s", id: 1}}) { id } }', error: { code: WRITE_REFUSED } }
    - { ask: 'mutation { updateBill(key: {id: 2}, values: {account: null}) { tenant accountId } }', data: { updateBill: { tenant: n, accountId: null } } }
    - name: a row may point at another of its batch, or at itself
      ask: 'mutation { createFolderMany(values: [{id: 11, parentId: 10}, {id: 10, parentId: 10}]) { parentId } }'
      data: { createFolderMany: [{ parentId: 10 }, { parentId: 10 }] }
    - { ask: 'mutation { createFolderMany(values: [{id: 12}, {id: 13, parentId: 4}]) { id } }', error: { reason: reference.unknown, inputPath: [values, 1, parentId] } }

    - name: upsert by a scoped, partial index in lower case
      ask: 'mutation { upsertMemberMany(values: [{email: "cy@x", name: "Cy2"}, {email: "ANN@X"}, {email: "bo@x", name: "Bo2"}]) { email name } }'
      data: { upsertMemberMany: [{ email: cy@x, name: Cy2 }, { email: Ann@x, name: Ann }, { email: bo@x, name: Bo2 }] }
      sql: select count(*) from member
      gives: 5
    - { ask: 'mutation { upsertMemberMany(values: [{email: "ann@x"}, {email: "new@x"}]) { id } }', error: { reason: value.required, inputPath: [values, 1, name] } }
    - { ask: 'mutation { upsertMemberMany(values: [{name: "x"}]) { id } }', error: { reason: value.required, inputPath: [values, 0, email] } }
    - { ask: 'mutation { upsertMemberMany(values: [{email: "ann@x"}, {email: "ANN@x"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, email] } }
    - { ask: 'mutation { upsertMemberMany(values: [{email: "d@x", name: "a"}, {email: "D@x", name: "b"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, email] } }
    - { as: *both, ask: 'mutation { upsertMemberMany(values: [{email: "ann@x"}]) { id } }', error: { reason: value.required, inputPath: [values, 0, tenant] } }

    - name: hidden links stay, and one that is stored twice goes
      ask: 'mutation { updateBill(key: {id: 1}, values: {labels: [{id: 2}, {id: 2}]}) { labels { id } } }'
      data: { updateBill: { labels: [{ id: 2 }] } }
      sql: select label_id from bill_label order by 1
      gives: 2 ; 3 ; 4
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {labels: [{id: 1}, {id: 3}]}) { id } }', error: { reason: reference.unknown, inputPath: [values, labels, 1] } }
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {labels: [{id: 4}]}) { id } }', error: { reason: reference.unknown } }
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {labels: null}) { labels { id } } }', data: { updateBill: { labels: [] } } }
    - name: links that are soft-deleted
      ask: 'mutation { updateTeam(key: {id: 1}, values: {labels: [{id: 2}]}) { labels { id } } }'
      data: { updateTeam: { labels: [{ id: 2 }] } }
      sql: select label_id, gone from team_label order by 1
      gives: 1|t ; 2|f
    - { name: restrict on links, ask: 'mutation { deleteLabel(key: {id: 1}) { id } }', error: { reason: reference.used } }
    - { ask: 'mutation { deleteLabel(key: {id: 2}) { id } }', data: { deleteLabel: { id: 2 } } }

    - name: nested children and natural keys
      ask: 'mutation { updateBill(key: {id: 1}, values: {lines: [{id: 1, version: 1, parts: [{code: "q", n: 2}, {code: "r", n: 3}]}, {item: "b", parts: [{code: "s"}]}]}) { lines { id item rev parts { code n } } } }'
      data: { updateBill: { lines: [{ id: 1, item: a, rev: 2, parts: [{ code: q, n: 2 }, { code: r, n: 3 }] }, { id: 5, item: b, rev: 1, parts: [{ code: s, n: null }] }] } }
      sql: select count(*) from part
      gives: 3
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {lines: [{id: 1, version: 1, item: "z"}]}) { id } }', error: { code: STALE_VERSION, inputPath: [values, lines, 0, version] } }
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {lines: [{id: 3, item: "z"}]}) { id } }', error: { reason: reference.unknown, inputPath: [values, lines, 0] } }
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {lines: [{id: 1}, {id: 1}]}) { id } }', error: { reason: unique.conflict } }
    - { ask: 'mutation { updateBill(key: {id: 1}, values: {lines: [{id: 1}, {}]}) { id } }', error: { reason: value.required, inputPath: [values, lines, 1, item] } }
    - { ask: 'mutation { createBillMany(values: [{lines: [{item: "x"}]}, {lines: [{item: "x"}, {item: "x"}]}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, lines, 1, item] } }
    - name: children whose scope is their owner's
      ask: 'mutation { updateBill(key: {id: 1}, values: {remarks: [{text: "new"}]}) { remarks { text } } }'
      data: { updateBill: { remarks: [{ text: new }] } }

    - name: a cascade, the recycle bin, and a purge
      ask: 'mutation { deleteBill(key: {id: 1}) { lines { item } } }'
      data: { deleteBill: { lines: [{ item: a }, { item: b }] } }
      sql: select (select count(*) from line), (select count(*) from part), (select count(*) from bill_label), (select count(*) from remark where gone)
      gives: 2|0|0|1
    - { ask: '{ a: binned(key: {id: 1}) { id } b: binned(key: {id: 2}) { id } }', data: { a: { id: 1 }, b: null } }
    - { ask: 'mutation { purgeBinned(key: {id: 2}) { id } }', error: { code: NOT_FOUND } }
    - { as: { tenant: s }, ask: 'mutation { restoreBinned(key: {id: 1}) { id } }', error: { code: NOT_FOUND } }
    - { ask: 'mutation { restoreBinned(key: {id: 1}) { remarks { id } } deleteBill(key: {id: 1}) { id } }', data: { restoreBinned: { remarks: [] }, deleteBill: { id: 1 } } }
    - { ask: 'mutation { purgeBinned(key: {id: 1}) { note } }', data: { purgeBinned: { note: first } }, sql: select text from remark, gives: theirs }
    - { name: a tree, ask: 'mutation { a: deleteFolder(key: {id: 1}) { id } b: deleteFolder(key: {id: 7}) { id } }', sql: select id from folder where gone order by 1, gives: 1 ; 2 ; 3 ; 7 }
    - { ask: 'mutation { a: purgeFolder(key: {id: 1}) { id } b: purgeFolder(key: {id: 7}) { id } }', sql: select id from folder order by 1, gives: 4 ; 5 ; 6 }
    - { ask: 'mutation { deleteFolder(key: {id: 5}) { id } }', error: { reason: reference.used } }

    - name: bulk writes by relations and keyword
      ask: 'mutation { a: updateBillWhere(query: {filters: [{field: "accountName", op: IS_NOT_NULL}]}, atMost: 1, values: {labels: [{id: 2}]}) { count } b: updateBillWhere(query: {keyword: "SEC"}, atMost: 1, values: {note: "2"}) { count } c: deleteBillWhere(query: {filters: [{field: "item", op: IN, value: ["a", "b", "d"]}]}, atMost: 1) { count } }'
      data: { a: { count: 1 }, b: { count: 1 }, c: { count: 1 } }
      sql: select note, gone is null from bill order by id
      gives: first|f ; 2|t ; first|t
    - { name: a dry run, ask: 'mutation { deleteBillWhere(query: {keyword: "s"}, atMost: 2, dryRun: true) { count } }', data: { deleteBillWhere: { count: 2 } }, sql: select count(gone) from bill, gives: 0 }
    - { ask: 'mutation { deleteBillWhere(query: {keyword: "s"}, atMost: 1, dryRun: true) { count } }', error: { reason: atMost.exceeded } }
    - { ask: 'mutation { deleteBillWhere(query: {keyword: "zzz"}, atMost: 0) { count } updateBillWhere(query: {keyword: "zzz"}, atMost: 0, values: {note: "x"}) { count } }', data: { deleteBillWhere: { count: 0 }, updateBillWhere: { count: 0 } } }
    - { name: nothing widens a bulk write, ask: 'mutation { deleteBillWhere(query: {keyword: " "}, atMost: 9) { count } }', error: { reason: value.empty } }
    - { ask: 'mutation($k: String) { deleteBillWhere(query: {keyword: $k}, atMost: 9) { count } }', error: { reason: query.empty } }
    - { ask: 'mutation { deleteBillWhere(query: {keyword: "s", group: {groups: [{}]}}, atMost: 9) { count } }', error: { reason: query.empty } }
    - { ask: 'mutation { deleteBillWhere(query: {filters: [{field: "id", op: NOT_IN, value: []}]}, atMost: 9) { count } }', error: { reason: notIn.empty } }
    - { ask: 'mutation { deleteBillWhere(query: {filters: [{field: "note", op: LIKE, value: ""}]}, atMost: 9) { count } }', error: { reason: value.empty } }
    - { ask: 'mutation { deleteBillWhere(query: {filters: [{field: "id", op: BETWEEN, value: [1, null]}]}, atMost: 9) { count } }', error: { reason: between } }
    - { ask: 'mutation { deleteBillWhere(query: {filters: [{field: "id", op: IN, value: [1, null]}]}, atMost: 9) { count } }', error: { reason: value.convert } }
    - { ask: 'mutation { updateBillWhere(query: {keyword: "s"}, atMost: 9, values: {lines: []}) { count } }', error: { code: WRITE_REFUSED, inputPath: [values, lines] } }
    - { ask: 'mutation { updateBillWhere(query: {keyword: "s"}, atMost: 9, values: {folderId: 4}) { count } }', error: { reason: reference.unknown, inputPath: [values, folderId] } }

    - name: audit rows, format 1
      ask: 'mutation { createCard(values: {id: 2, price: "1.5", doc: {n: 912345678901234567}, phone: "13900000002", pin: "hush"}) { id } updateCard(key: {id: 1}, values: {title: null, price: "1.0", phone: "138****0001", labels: [{id: 2}]}) { id } }'
      sql: &log select actor, type, key, action, changes from log where at > now() - interval '1 minute' order by id
      gives: 'u1|Card|{"id": 2}|create|{"id": [null, 2], "doc": [null, {"n": 912345678901234567}], "pin": [null, null], "phone": [null, null], "price": [null, "1.50"]} ; u1|Card|{"id": 1}|update|{"title": ["one", null], "labels": [[], [{"id": 2}]]}'
    - name: a reference that has no field of its own is audited
      ask: 'mutation { updateCard(key: {id: 1}, values: {team: {id: 2}}) { id } }'
      sql: *log
      gives: 'u1|Card|{"id": 1}|update|{"team": [{"id": 1}, {"id": 2}]}'
    - name: each action is audited, but not a change of nothing
      as: { tenant: n }
      ask: 'mutation { updateCard(key: {id: 1}, values: {title: "one"}) { id } deleteCard(key: {id: 1}) { id } restoreCard(key: {id: 1}) { id } deleteCardWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1) { count } purgeCard(key: {id: 1}) { id } }'
      sql: select actor is null, action, changes -> 'title', changes -> 'phone' from log order by id
      gives: 't|delete|| ; t|restore|| ; t|delete|| ; t|purge|["one", null]|[null, null]'

- name: more kinds of rule
  schema: |
    create table org(id int primary key, code text not null unique);
    create table person(
      id bigint primary key, org_id int not null references org, owner text not null, email text not null unique, phone text, points int,
      org_code text references org(code), made_by int, tags text[], settings jsonb, removed int not null, rev bigint not null);
    create table nick(person_id bigint references person, name text, note text, gone boolean not null, primary key (person_id, name));
    create table profile(person_id bigint primary key references person, bio text);
    create table bare(code text, note text);
    create table node(id int primary key, parent_id int references node, name text);
    create table friend(a int references node, b int references node, primary key (a, b));
  data: |
    truncate org, person, nick, profile, bare, node, friend;
    insert into org values (1, 'one'), (2, 'two');
    insert into person values (1, 1, 'u1', 'a@x', '13800000001', 1, null, null, null, null, 0, 9007199254740993), (2, 1, 'u1', 'b@x', '13800000002', 5, null, null, null, null, 0, 1), (3, 1, 'u1', 'gone@x', null, 1, null, null, null, null, 1, 1);
    insert into nick values (1, 'al', 'old', false), (1, 'ex', 'old', true);
    insert into profile values (2, 'hi');
    insert into bare values ('a', 'one'), ('b', 'two'), ('b', 'three');
    insert into node values (1, null), (2, 1), (3, 2);
    update node set parent_id = 3 where id = 1;
    insert into friend values (1, 2), (2, 1);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Org: { table: org, scope: [{ column: id, claim: app.org }], fields: [id, code] }
      Person:
        table: person
        scope: [{ path: org.id, claim: app.org }, { column: owner, claim: sub }]
        softDelete: { column: removed, active: 0 }
        version: rev
        fill: { id: { on: create, generate: snowflake }, made_by: { on: create, claim: uid } }
        fields: { id, email, phone: { mask: phone }, points: { rules: { max: 5 } }, rev, tags, settings }
        relations:
          org: { type: Org, column: org_id }
          byCode: { type: Org, column: org_code }
          nicks: { type: Nick, foreignColumn: person_id }
          profile: { type: Profile, foreignColumn: person_id, one: true, onDelete: restrict }
      Nick: { table: nick, softDelete: { column: gone, active: false }, fields: [name, note] }
      Profile: { table: profile, fields: [bio] }
      Bare: { table: bare, key: code, fields: [code, note] }
      Node:
        table: node
        fields: [id, name]
        relations:
          nodes: { type: Node, foreignColumn: parent_id, onDelete: cascade }
          friends: { type: Node, through: { table: friend, from: a, to: b }, onDelete: cascade }
          admirers: { type: Node, through: { table: friend, from: b, to: a }, onDelete: cascade }
    lists:
      personPage:
        type: Person
        record: person
        filters: { id: all }
        writes:
          create: &person { fields: [email, phone, points, byCode, tags, settings], children: { nicks: { fields: [name, note] } } }
          update: { <<: *person, add: [points] }
          upsert: { <<: *person, on: [email] }
          delete: {}
          where: { atMost: 9 }
      barePage: { type: Bare, record: bare, filters: { note: all }, writes: { update: { fields: [note] }, delete: {}, where: { atMost: 9 } } }
      nodePage: { type: Node, record: node, filters: { id: all }, writes: { update: { fields: [name, friends] }, delete: {}, where: { atMost: 9 } } }
  as: { sub: u1, uid: '7', app: { org: 1 } }
  steps:
    - name: two scopes and a fill, from nested and numeric claims
      ask: 'mutation { createPerson(values: {email: "c@x", byCode: {code: "one"}, nicks: [{name: "c"}]}) { nicks { name } byCode { id } } }'
      data: { createPerson: { nicks: [{ name: c }], byCode: { id: 1 } } }
      sql: select org_id, owner, made_by, removed, rev from person where email = 'c@x'
      gives: 1|u1|7|0|1
    - { as: { sub: u1, app: { org: 1 } }, ask: 'mutation { createPerson(values: {email: "d@x"}) { id } }', error: { code: FORBIDDEN } }
    - { ask: 'mutation { createPerson(values: {email: "d@x", byCode: {code: "two"}}) { id } }', error: { reason: reference.unknown, inputPath: [values, byCode] } }
    - { name: a long version, ask: 'mutation { deletePerson(key: {id: "1"}, version: "9007199254740992") { id } }', error: { code: STALE_VERSION } }
    - { ask: 'mutation { deletePerson(key: {id: "1"}, version: 9007199254740993) { rev } }', data: { deletePerson: { rev: '9007199254740993' } } }
    - { name: restrict on a to-one child, ask: 'mutation { deletePerson(key: {id: "2"}, version: 1) { id } }', error: { reason: reference.used } }
    - { name: an upsert onto a soft-deleted row, ask: 'mutation { upsertPersonMany(values: [{email: "gone@x"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 0, email] } }
    - name: an upsert takes a mask back only for a row that has it
      ask: 'mutation { upsertPersonMany(values: [{email: "a@x", phone: "138****0001", nicks: [{name: "al", note: "new"}]}, {email: "n@x", nicks: [{name: "al"}]}]) { nicks { note } } }'
      data: { upsertPersonMany: [{ nicks: [{ note: new }] }, { nicks: [{ note: null }] }] }
      sql: select phone from person where id = 1
      gives: '13800000001'
    - { ask: 'mutation { upsertPersonMany(values: [{email: "m@x", phone: "138****0001"}]) { id } }', error: { reason: value.convert, inputPath: [values, 0, phone] } }
    - name: a soft-deleted child comes back when its natural key is sent again
      ask: 'mutation { updatePerson(key: {id: "1"}, version: "9007199254740993", values: {nicks: [{name: "ex", note: "new"}]}) { nicks { name note } } }'
      data: { updatePerson: { nicks: [{ name: ex, note: new }] } }
    - name: a bulk write sets versions, and keeps to rules and constraints
      ask: 'mutation { updatePersonWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 2, values: {tags: ["a"], settings: [1]}, add: {points: -1}) { count } }'
      sql: select points, rev, tags, settings from person where removed = 0 order by id
      gives: 0|9007199254740994|{a}|[1] ; 4|2|{a}|[1]
    - { ask: 'mutation { updatePersonWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 2, add: {points: 2}) { count } }', error: { reason: value.rule, inputPath: [add, points] } }
    - { ask: 'mutation { updatePersonWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 2, values: {email: "same"}) { count } }', error: { reason: unique.conflict, inputPath: [values, email] } }
    - { ask: 'mutation { updatePersonWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 2, values: {phone: "138****0001"}) { count } }', error: { reason: value.convert } }
    - { name: a key that nothing keeps unique, ask: 'mutation { updateBare(key: {code: "a"}, values: {note: "1"}) { note } }', data: { updateBare: { note: '1' } } }
    - { ask: 'mutation { deleteBare(key: {code: "b"}) { note } }', error: { reason: unique.conflict } }
    - { ask: 'mutation { deleteBareWhere(query: {filters: [{field: "note", op: EQ, value: "two"}]}, atMost: 2) { count } }', error: { reason: unique.conflict } }
    - name: links of a type to itself
      ask: 'mutation { updateNodeMany(changes: [{key: {id: 1}, values: {friends: [{id: 1}, {id: 3}]}}, {key: {id: 2}, values: {name: "x"}}]) { friends { id } } }'
      data: { updateNodeMany: [{ friends: [{ id: 1 }, { id: 3 }] }, { friends: [{ id: 1 }] }] }
    - name: a bulk delete of parents and their children counts each once
      sql: update node set parent_id = null where id = 1 returning id
      gives: 1
    - { ask: 'mutation { deleteNodeWhere(query: {filters: [{field: "id", op: IN, value: [1, 2]}]}, atMost: 2) { count } }', data: { deleteNodeWhere: { count: 2 } }, sql: select count(*) from node, gives: 0 }
    - name: a bulk delete of a grandparent and its grandchild
      sql: update node set parent_id = null where id = 1 returning id
      gives: 1
    - { ask: 'mutation { deleteNodeWhere(query: {filters: [{field: "id", op: IN, value: [1, 3]}]}, atMost: 2) { count } }', data: { deleteNodeWhere: { count: 2 } }, sql: select count(*) from node, gives: 0 }
    - { name: a ring, ask: 'mutation { deleteNode(key: {id: 1}) { id } }', sql: select count(*) from node, gives: 0 }

- name: nothing is rounded or cut in the remaining types
  schema: |
    create type mood as enum ('low', 'so-so'); create domain cents as numeric(5, 2); create domain brief as interval(0);
    create table kit(id int primary key, price money, prices money[], fine interval(2), years interval year, months interval year to month,
      days interval day, hours interval day to hour, minutes interval minute, seconds interval minute to second(1), briefs brief[],
      opens time(1), zoned timetz(0), flags bit(3), some_flags varbit(3), masks bit(2)[], moods mood[], costs cents[]);
    insert into kit(id) values (1);
  config:
    types:
      Kit: { table: kit, fields: [id, price, prices, fine, years, months, days, hours, minutes, seconds, briefs, opens, zoned, flags, someFlags, masks, moods, costs] }
    lists:
      kits:
        type: Kit
        record: kit
        public: true
        writes: { update: { public: true, fields: [price, prices, fine, years, months, days, hours, minutes, seconds, briefs, opens, zoned, flags, someFlags, masks, moods, costs] } }
  steps:
    - { ask: &set 'mutation($v: KitUpdate!) { updateKit(key: {id: 1}, values: $v) { id } }', variables: { v: { price: '1.005' } }, error: &rounds { reason: value.convert } }
    - { ask: *set, variables: { v: { prices: ['1.005'] } }, error: *rounds }
    - { ask: *set, variables: { v: { fine: 1.005 seconds } }, error: *rounds }
    - { ask: *set, variables: { v: { years: 13 months } }, error: *rounds }
    - { ask: *set, variables: { v: { months: 31 days } }, error: *rounds }
    - { ask: *set, variables: { v: { days: 24 hours } }, error: *rounds }
    - { ask: *set, variables: { v: { hours: 90 minutes } }, error: *rounds }
    - { ask: *set, variables: { v: { minutes: -PT61S } }, error: *rounds }
    - { ask: *set, variables: { v: { seconds: PT1.25S } }, error: *rounds }
    - { ask: *set, variables: { v: { briefs: [PT1.5S] } }, error: *rounds }
    - { ask: *set, variables: { v: { opens: '09:00:00.25' } }, error: *rounds }
    - { ask: *set, variables: { v: { zoned: '09:00:00.5+02' } }, error: *rounds }
    - { ask: *set, variables: { v: { costs: ['1.005'] } }, error: *rounds }
    - { ask: *set, variables: { v: { moods: [high] } }, error: { reason: value.convert, inputPath: [values, moods, 0] } }
    - { ask: *set, variables: { v: { flags: '10' } }, error: &cut { reason: value.length } }
    - { ask: *set, variables: { v: { flags: '1010' } }, error: *cut }
    - { ask: *set, variables: { v: { someFlags: '1010' } }, error: *cut }
    - { ask: *set, variables: { v: { masks: ['1'] } }, error: *cut }
    - ask: *set
      variables:
        v:
          { price: '$1,234.50', prices: ['1e2', null], fine: 1.25 seconds, years: 24 months, months: P1Y1M, days: P1M2D, hours: 120 minutes, minutes: -PT60S,
            seconds: PT1.5S, briefs: [PT2S], opens: '09:00:00.50', zoned: '09:00+02', flags: '010', someFlags: '1', masks: ['01'], moods: [LOW, so-so], costs: [1.5] }
      sql: select * from kit
      gives: '1|$1,234.50|{$100.00,NULL}|00:00:01.25|2 years|1 year 1 mon|1 mon 2 days|02:00:00|-00:01:00|00:00:01.5|{00:00:02}|09:00:00.5|09:00:00+02|010|1|{01}|{low,so-so}|{1.50}'
