# Writes on tables as they really are: with triggers, rules, policies, and partial, collated and deferred constraints.
- name: a link stays inside the scope of its join table
  schema: |
    create table person(id int primary key);
    create table project(id int primary key, owner int not null);
    create table member(project_id int references project, person_id int references person, primary key (project_id, person_id));
  data: |
    truncate person, project, member;
    insert into person values (1), (2); insert into project values (1, 1);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Person: { table: person, fields: [id] }
      Member: { table: member, scope: [{ path: project.owner, claim: sub }], fields: [projectId, personId], relations: { project: { type: Project, column: project_id } } }
      Project: { table: project, fields: [id], relations: { members: { type: Person, through: member } } }
    lists: { projectPage: { type: Project, record: project, writes: { update: { fields: [members] } } } }
  steps:
    - { name: by a stranger, as: { sub: '2' }, ask: &join 'mutation { updateProject(key: {id: 1}, values: {members: [{id: 2}]}) { id } }', error: { reason: scope.outside } }
    - { name: by the owner, as: { sub: '1' }, ask: *join, sql: select person_id from member, gives: 2 }

- name: a withdrawn grant allows no cascade
  schema: |
    create table folder(id int primary key);
    create table doc(id int primary key, folder_id int references folder, deleted boolean not null default false);
    create table doc_grant(id int primary key, doc_id int references doc on delete cascade, person_id int, deleted boolean not null);
    insert into folder values (1); insert into doc values (1, 1); insert into doc_grant values (1, 1, 1, false), (2, 1, 2, true);
  as: { sub: '2' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Grant: { table: doc_grant, softDelete: { column: deleted, active: false }, fields: [id, personId] }
      Doc:
        table: doc
        softDelete: { column: deleted, active: false }
        scope: [{ path: grants.personId, claim: sub }]
        fields: [id]
        relations: { grants: { type: Grant, foreignColumn: doc_id } }
      Folder: { table: folder, fields: [id], relations: { docs: { type: Doc, foreignColumn: folder_id, onDelete: cascade } } }
    lists: { folderPage: { type: Folder, record: folder, writes: { delete: {} } } }
  steps:
    - { name: the hidden child holds its parent, ask: 'mutation { deleteFolder(key: {id: 1}) { id } }', error: { reason: reference.used } }

- name: a restore needs its references
  schema: |
    create table parent(id int primary key, deleted boolean not null);
    create table kid(id int primary key, parent_id int references parent, deleted boolean not null);
    insert into parent values (1, true); insert into kid values (1, 1, true);
  config:
    types:
      Parent: { table: parent, softDelete: { column: deleted, active: false }, fields: [id], relations: { kids: { type: Kid, foreignColumn: parent_id, onDelete: restrict } } }
      Kid: { table: kid, softDelete: { column: deleted, active: false }, fields: [id, parentId], relations: { parent: { type: Parent, column: parent_id } } }
    lists: { kidPage: { type: Kid, record: kid, writes: { delete: {}, restore: {} } } }
  steps:
    - { name: under a deleted parent, ask: 'mutation { restoreKid(key: {id: 1}) { id } }', error: { reason: reference.unknown } }

- name: an update that changes only the version has no audit row
  schema: |
    create table memo(id int primary key, title text, version int not null);
    create table audit_log(id bigint generated always as identity primary key, at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
    insert into memo values (1, 'same', 1);
  config:
    types: { Memo: { table: memo, version: version, audit: audit_log, fields: [id, title, version] } }
    lists: { memoPage: { type: Memo, record: memo, writes: { update: { fields: [title] } } } }
  steps:
    - { name: no row, ask: 'mutation { updateMemo(key: {id: 1}, version: 1, values: {title: "same"}) { id } }', sql: select count(*) from audit_log, gives: 0 }

- name: a child meets its relation's where
  schema: |
    create table client(id int primary key);
    create table place(id serial primary key, client_id int not null references client, kind text not null default 'ship', street text);
  data: |
    truncate client, place restart identity;
    insert into client values (1);
    insert into place(client_id, kind, street) values (1, 'bill', 'Elm'), (1, 'ship', 'Oak');
  config:
    types:
      Client:
        table: client
        fields: [id]
        relations: { billing: { type: Place, foreignColumn: client_id, where: { filters: [{ field: kind, op: EQ, value: bill }] } } }
      Place: { table: place, fields: [id, kind, street] }
    lists:
      clientPage: { type: Client, record: client, writes: { update: { fields: [], children: { billing: { fields: [kind, street] } } } } }
  steps:
    - name: the column of the condition is left out
      ask: 'mutation { updateClient(key: {id: 1}, values: {billing: [{street: "Ash"}]}) { billing { street } } }'
      data: { updateClient: { billing: [{ street: Ash }] } }
      sql: select kind, street from place order by 1
      gives: bill|Ash ; ship|Oak
    - name: it contradicts the condition
      ask: 'mutation { updateClient(key: {id: 1}, values: {billing: [{kind: "ship", street: "Ash"}]}) { billing { street } } }'
      error: { code: WRITE_REFUSED }

- name: a child cannot be sent under another parent
  schema: |
    create table crate(id int primary key);
    create table gadget(serial text primary key, crate_id int not null references crate, memo text);
    create table inspection(id int primary key, serial text references gadget on delete cascade);
    insert into crate values (1), (2);
    insert into gadget values ('G1', 1, 'fragile');
    insert into inspection values (1, 'G1'), (2, 'G1');
  config:
    types:
      Crate: { table: crate, fields: [id], relations: { gadgets: { type: Gadget, foreignColumn: crate_id } } }
      Gadget: { table: gadget, fields: [serial, memo] }
    lists:
      cratePage: { type: Crate, record: crate, writes: { update: { fields: [], children: { gadgets: { fields: [serial, memo] } } } } }
  steps:
    - name: refused
      ask: 'mutation { updateCrateMany(changes: [{key: {id: 1}, values: {gadgets: []}}, {key: {id: 2}, values: {gadgets: [{serial: "G1"}]}}]) { gadgets { memo } } }'
      error: { code: WRITE_REFUSED }
    - { name: nothing is lost, sql: 'select memo, (select count(*) from inspection) from gadget', gives: fragile|2 }

- name: EVERY with no condition is no bulk query
  schema: |
    create table shelf(id int primary key);
    create table jar(id int primary key, shelf_id int references shelf on delete cascade, label text);
    insert into shelf values (1), (2);
    insert into jar values (1, 1, 'jam');
  config:
    types:
      Shelf: { table: shelf, fields: [id], relations: { jars: { type: Jar, foreignColumn: shelf_id } } }
      Jar: { table: jar, fields: [id, label] }
    lists:
      shelfPage: { type: Shelf, record: shelf, relations: { jars: { filters: { label: all } } }, writes: { delete: {}, where: { atMost: 50 } } }
  steps:
    - name: a delete
      ask: 'mutation { deleteShelfWhere(query: {group: {relation: "jars", quantifier: EVERY, filters: []}}, atMost: 50) { count } }'
      error: { reason: query.empty }

- name: an upsert adds a row that a partial index leaves out
  schema: |
    create table contract(id serial primary key, account text not null, state text not null, tier text);
    create unique index on contract(account) where state = 'live';
    insert into contract(account, state, tier) values ('acme', 'live', 'gold');
  config:
    types: { Contract: { table: contract, fields: [id, account, state, tier] } }
    lists:
      contractPage: { type: Contract, record: contract, writes: { upsert: { on: [account], fields: [account, state, tier] } } }
  steps:
    - name: as INSERT ON CONFLICT does, it adds a row
      ask: 'mutation { upsertContractMany(values: [{account: "acme", state: "ended", tier: "tin"}]) { tier } }'
      sql: select state, tier from contract order by id
      gives: live|gold ; ended|tin

- name: a written range follows timeZone
  schema: create table booking(id serial primary key, starts timestamptz, span tstzrange)
  config:
    timeZone: America/New_York
    types: { Booking: { table: booking, fields: [id, starts, span] } }
    lists:
      bookingPage: { type: Booking, record: booking, filters: { span: [CONTAINS] }, writes: { create: { fields: [starts, span] } } }
  steps:
    - name: the same text is the same instant in both columns
      ask: 'mutation { createBooking(values: {starts: "2026-07-01 09:00", span: "[2026-07-01 09:00,2026-07-01 10:00)"}) { id } }'
      sql: select starts at time zone 'UTC', lower(span) at time zone 'UTC' from booking
      gives: 2026-07-01 13:00:00|2026-07-01 13:00:00
    - { list: bookingPage, request: { query: { filters: [{ field: span, op: CONTAINS, value: '2026-07-01 09:30' }] } }, rows: select 1 }

- name: clearing a composite reference keeps a column that it shares
  schema: |
    create table crew(site int, no int, primary key (site, no));
    create table van(site int, no int, primary key (site, no));
    create table job(id int primary key, site int, crew_no int, van_no int,
      foreign key (site, crew_no) references crew, foreign key (site, van_no) references van);
    insert into crew values (7, 1); insert into van values (7, 2); insert into job values (1, 7, 1, 2);
  config:
    types:
      Crew: { table: crew, fields: [site, no] }
      Van: { table: van, fields: [site, no] }
      Job: { table: job, fields: [id, site], relations: { crew: { type: Crew, column: [site, crew_no] }, van: { type: Van, column: [site, van_no] } } }
    lists:
      jobPage: { type: Job, record: job, writes: { update: { fields: [crew] } } }
  steps:
    - name: the van stays
      ask: 'mutation { updateJob(key: {id: 1}, values: {crew: null}) { site crew { no } van { no } } }'
      data: { updateJob: { site: 7, crew: null, van: { no: 2 } } }

- name: a bulk write passes over no row that a policy keeps from changing
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table entry(id int primary key, memo text, posted boolean not null);
    alter table entry enable row level security;
    create policy see on entry for select using (true);
    create policy edit on entry for update using (not posted);
    grant all on entry to app_writer;
    insert into entry values (1, 'a', false), (2, 'b', true);
  as: { sub: u1 }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types: { Entry: { table: entry, fields: [id, memo] } }
    lists:
      entryPage: { type: Entry, record: entry, filters: { id: all }, writes: { update: { fields: [memo] }, where: { atMost: 9 } } }
  steps:
    - name: a bulk update
      ask: 'mutation { updateEntryWhere(query: {filters: [{field: "id", op: IN, value: [1, 2]}]}, atMost: 2, values: {memo: "z"}) { count } }'
      error: { code: NOT_FOUND }

- name: MATCHES takes the language of a generated tsvector
  schema: |
    create text search configuration "GermanText" (copy = german);
    create table advert(id int primary key, body text, words tsvector generated always as (to_tsvector('"GermanText"', body)) stored);
    insert into advert values (1, 'Blick auf Wohnungen'), (2, 'Garten');
  config:
    types: { Advert: { table: advert, fields: [id, words] } }
    lists: { advertPage: { type: Advert, filters: { words: [MATCHES] } } }
  steps:
    - name: a configuration whose name is quoted
      list: advertPage
      request: { query: { filters: [{ field: words, op: MATCHES, value: Wohnungen }] } }
      rows: select id from advert where words @@ websearch_to_tsquery('"GermanText"', 'Wohnungen')

- name: a trigger skips an update as redundant
  schema: |
    create table setting(id int primary key, val text);
    create trigger quiet before update on setting for each row execute function suppress_redundant_updates_trigger();
    insert into setting values (1, 'on'), (2, 'off');
  config:
    types: { Setting: { table: setting, fields: [id, val] } }
    lists: { settingPage: { type: Setting, record: setting, writes: { update: { fields: [val] } } } }
  steps:
    - name: one unchanged row in a batch
      ask: 'mutation { updateSettingMany(changes: [{key: {id: 1}, values: {val: "on"}}, {key: {id: 2}, values: {val: "on"}}]) { val } }'
      data: { updateSettingMany: [{ val: 'on' }, { val: 'on' }] }

- name: a trigger turns a delete into an update
  schema: |
    create table draft(id int primary key, binned boolean not null default false);
    create function bin() returns trigger language plpgsql as $$begin update draft set binned = true where id = old.id; return null; end$$;
    create trigger bin before delete on draft for each row execute function bin();
    insert into draft values (1);
  config:
    types: { Draft: { table: draft, fields: [id, binned] } }
    lists:
      draftPage: { type: Draft, record: draft, where: { filters: [{ field: binned, op: EQ, value: false }] }, writes: { delete: {} } }
  steps:
    - { name: by a trigger, ask: 'mutation { deleteDraft(key: {id: 1}) { id } }', sql: select binned from draft, gives: t }

- name: a table with a rule
  schema: |
    create table tariff(id int primary key, cents int);
    create table tariff_trail(cents int);
    create rule trail as on update to tariff do also insert into tariff_trail values (new.cents);
  config:
    types: { Tariff: { table: tariff, fields: [id, cents] } }
    lists: { tariffPage: { type: Tariff, record: tariff, writes: { upsert: { on: [id], fields: [id, cents] } } } }
  steps:
    - { name: an upsert, ask: 'mutation { upsertTariffMany(values: [{id: 1, cents: 5}]) { cents } }', data: { upsertTariffMany: [{ cents: 5 }] } }

- name: a deferred foreign key is tested at the commit
  schema: |
    create table club(id int primary key, chair_id int not null);
    create table player(id int primary key, club_id int not null references club deferrable initially deferred);
    alter table club add foreign key (chair_id) references player deferrable initially deferred;
  config:
    types: { Club: { table: club, fields: [id, chairId] }, Player: { table: player, fields: [id, clubId] } }
    lists:
      clubPage: { type: Club, record: club, writes: { create: { fields: [id, chairId] } } }
      playerPage: { type: Player, record: player, writes: { create: { fields: [id, clubId] } } }
  steps:
    - name: two rows that need each other, in one operation
      ask: 'mutation { createClub(values: {id: 1, chairId: 5}) { id } createPlayer(values: {id: 5, clubId: 1}) { id } }'
      sql: select chair_id from club
      gives: 5

- name: an upsert matches NULL in a NULLS NOT DISTINCT key
  schema: |
    create table postage(id serial primary key, zone text not null, carrier text, cents int, unique nulls not distinct (zone, carrier));
    insert into postage(zone, carrier, cents) values ('eu', null, 100);
  config:
    types: { Postage: { table: postage, fields: [id, zone, carrier, cents] } }
    lists:
      postagePage: { type: Postage, record: postage, writes: { upsert: { on: [zone, carrier], fields: [zone, carrier, cents] } } }
  steps:
    - name: it finds its row
      ask: 'mutation { upsertPostageMany(values: [{zone: "eu", carrier: null, cents: 250}]) { id cents } }'
      data: { upsertPostageMany: [{ id: 1, cents: 250 }] }

- name: a read-only child that is left alone
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table ledger(id int primary key);
    create table posting(id serial primary key, ledger_id int not null references ledger, memo text, closed boolean not null default false);
    alter table posting enable row level security;
    create policy see on posting for select using (true);
    create policy edit on posting for all using (not closed);
    grant all on ledger, posting, posting_id_seq to app_writer;
    insert into ledger values (1);
    insert into posting(ledger_id, memo, closed) values (1, 'open', false), (1, 'shut', true);
  as: { sub: u1 }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      Ledger: { table: ledger, fields: [id], relations: { postings: { type: Posting, foreignColumn: ledger_id } } }
      Posting: { table: posting, fields: [id, memo] }
    lists:
      ledgerPage: { type: Ledger, record: ledger, writes: { update: { fields: [], children: { postings: { fields: [memo] } } } } }
  steps:
    - name: it is sent with its key alone
      ask: 'mutation { updateLedger(key: {id: 1}, values: {postings: [{id: 1, memo: "edited"}, {id: 2}]}) { postings { memo } } }'
      data: { updateLedger: { postings: [{ memo: edited }, { memo: shut }] } }

- name: racing upserts with a second unique index
  schema: |
    create function slow(t text) returns text immutable language plpgsql as $$ begin perform pg_sleep(0.1); return t; end $$;
    create table usr(id serial primary key, email text not null, login text not null);
    create index on usr(slow(login)); -- only widens the race
    create unique index on usr(email); create unique index on usr(login);
  config:
    types:
      Usr: { table: usr, fields: [ id, email, login ] }
    lists:
      usrPage: { type: Usr, record: usr, writes: { upsert: { fields: [ email, login ], on: [ email ] } } }
  steps:
    - name: all succeed
      ask: 'mutation { upsertUsrMany(values: [{email: "e", login: "l"}]) { id } }'
      together: 4
      succeed: 4

- name: upsert on an index with its own collation
  schema: |
    create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    create table person(id serial primary key, email text not null, name text);
    create unique index on person(email collate ci);
  data: |
    truncate person; insert into person(email, name) values ('Ann@x.org', 'old');
  config:
    types:
      Person: { table: person, fields: [ id, email, name ] }
    lists:
      personPage: { type: Person, record: person, writes: { upsert: { fields: [ email, name ], on: [ email ] } } }
  steps:
    - name: the row that the index finds is updated
      ask: 'mutation { upsertPersonMany(values: [{email: "ann@x.org", name: "new"}]) { name } }'
      data: { upsertPersonMany: [ { name: new } ] }

- name: column grants
  schema: |
    do $$ begin create role app_writer; exception when duplicate_object or unique_violation then null; end $$;
    create table account(id int generated by default as identity primary key, email text not null, name text, password_hash text, gone timestamptz);
    create unique index on account(email) where gone is null;
    grant select (id, email, name, gone), insert (id, email, name), update (email, name) on account to app_writer;
    create table note(id int primary key, text text, internal text);
    alter table note enable row level security; create policy p on note using (true);
    grant select (id, text), update (text), delete on note to app_writer;
    create table tag(id int primary key, text text, internal text);
    grant select (id, text), delete on tag to app_writer;
    create table draft(id int primary key, text text); create view open_draft as select * from draft;
    grant select, delete on open_draft to app_writer;
  data: |
    truncate account, note, tag, draft; insert into account values (1, 'a', 'old', 'h', null);
    insert into note values (1, 'x', 'y'); insert into tag values (1, 'x', 'y'); insert into draft values (1, 'x');
  as: { sub: u1 }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      Account: { table: account, fields: [ id, email, name ] }
      Note: { table: note, fields: [ id, text ] }
      Tag: { table: tag, fields: [ id, text ] }
      Draft: { table: open_draft, key: [ id ], fields: [ id, text ] }
    lists:
      accountPage: { type: Account, record: account, writes: { upsert: { fields: [ email, name ], on: [ email ] } } }
      notePage: { type: Note, record: note, writes: { delete: {} } }
      tagPage: { type: Tag, record: tag, writes: { delete: {} } }
      draftPage: { type: Draft, record: draft, writes: { delete: {} } }
  steps:
    - name: upsert on a partial index
      ask: 'mutation { upsertAccountMany(values: [{email: "a", name: "new"}]) { name } }'
      data: { upsertAccountMany: [ { name: new } ] }
    - name: delete under row-level security
      ask: 'mutation { deleteNote(key: {id: 1}) { id } }'
      data: { deleteNote: { id: 1 } }
    - name: delete by a role without UPDATE
      ask: 'mutation { deleteTag(key: {id: 1}) { id } }'
      data: { deleteTag: { id: 1 } }
    - name: delete through a view by a role without UPDATE
      ask: 'mutation { deleteDraft(key: {id: 1}) { id } }'
      data: { deleteDraft: { id: 1 } }

- name: codes that a trigger raises
  schema: |
    create table doc(id serial primary key, code text not null);
    create function no() returns trigger language plpgsql as $$ begin raise exception 'refused' using errcode = new.code; end $$;
    create trigger no before insert on doc for each row execute function no();
  config:
    types:
      Doc: { table: doc, fields: [ id, code ] }
    lists:
      docPage: { type: Doc, record: doc, writes: { create: { fields: [ code ] } } }
  steps:
    - name: '50001'
      ask: 'mutation { createDoc(values: {code: "50001"}) { id } }'
      error: { code: WRITE_REFUSED }
    - name: AP001
      ask: 'mutation { createDoc(values: {code: "AP001"}) { id } }'
      error: { code: WRITE_REFUSED }
    - name: '55000'
      ask: 'mutation { createDoc(values: {code: "55000"}) { id } }'
      error: { code: WRITE_REFUSED }

- name: finding the row at fault
  schema: |
    create table node(id int primary key, parent_id int references node, name text not null unique);
    create domain qty as int check (value >= 0);
    create table stock(id int primary key, n qty not null, c char(3), b bit(3), j json, a int[], p point);
    create table who(id int primary key); create table hist(who_id int references who, name text not null);
    create table doc(id int primary key, name text, author int);
    create function h() returns trigger language plpgsql as $$ begin insert into hist values (new.author, 'x'); return new; end $$;
    create trigger h after insert on doc for each row execute function h();
  data: |
    truncate node, stock, doc; insert into node values (9, null, 'taken'); insert into stock values (1, 5), (2, 5);
  config:
    types:
      Node: { table: node, fields: [ id, parentId, name ] }
      Stock: { table: stock, fields: [ id, n, c, b, j, a, p ] }
      Doc: { table: doc, fields: [ id, name, author ] }
    lists:
      nodePage: { type: Node, record: node, writes: { create: { fields: [ id, parentId, name ] }, upsert: { fields: [ id, parentId, name ], on: [ id ] } } }
      stockPage: { type: Stock, record: stock, writes: { update: { fields: [ c, b, j, a, p ], add: [ n ] } } }
      docPage: { type: Doc, record: doc, writes: { create: { fields: [ id, name, author ] } } }
  steps:
    - name: a row that points forward is not the one at fault
      ask: 'mutation { createNodeMany(values: [{id: 1, parentId: 3, name: "a"}, {id: 2, name: "b"}, {id: 3, name: "c"}, {id: 4, name: "taken"}]) { id } }'
      error: { reason: unique.conflict, inputPath: [ values, 3, name ] }
    - name: a create is not in use
      ask: 'mutation { createDoc(values: {id: 1, author: 7}) { id } }'
      error: { reason: reference.unknown }

- name: a value is written back as it was read
  schema: |
    create table permit(id int primary key, holder text, ends timestamptz, last_day date);
    insert into permit values (1, 'x', 'infinity', 'infinity');
  init: [--writes]
  steps:
    - name: infinity
      ask: 'mutation { updatePermit(key: {id: 1}, values: {holder: "y", ends: "infinity", lastDay: "infinity"}) { id } }'
      sql: select holder, ends, last_day from permit
      gives: y|infinity|infinity

- name: an upsert by a generated key
  schema: create table city(id serial primary key, name text); insert into city(name) values ('old')
  config:
    types: { City: { table: city, fields: [id, name] } }
    lists: { cityPage: { type: City, record: city, writes: { upsert: { on: [id], fields: [id, name] } } } }
  steps:
    - name: a row without the key is new
      ask: 'mutation { upsertCityMany(values: [{name: "a"}, {id: 1, name: "b"}, {name: "c"}]) { name } }'
      data: { upsertCityMany: [{ name: a }, { name: b }, { name: c }] }
      sql: select count(*) from city
      gives: 3
