# Each rule of a write, on the other ways to a row: batches, bulk writes, upserts, children, links and cascades.
- name: links under the scope of their join table
  schema: |
    create table person(id int primary key);
    create table project(id int primary key, owner int not null);
    create table member(project_id int references project, person_id int references person, gone boolean not null default false, primary key (project_id, person_id));
  data: |
    truncate person, project, member;
    insert into person values (1), (2), (3); insert into project values (1, 1), (2, 2); insert into member values (1, 3, true);
  as: { sub: '2' }
  config:
    auth: &auth { jwt: { secretEnv: JWT_SECRET } }
    types:
      Person: { table: person, fields: [id] }
      Member:
        table: member
        scope: [{ path: project.owner, claim: sub }]
        softDelete: &gone { column: gone, active: false }
        fields: [projectId, personId]
        relations: { project: { type: Project, column: project_id } }
      Project: { table: project, fields: [id, owner], relations: { members: { type: Person, through: member } } }
    lists:
      projectPage:
        type: Project
        record: project
        filters: { id: all }
        writes:
          create: { fields: [id, owner, members] }
          upsert: { on: [id], fields: [id, owner, members] }
          update: { fields: [members] }
          where: { atMost: 9 }
  steps:
    - { name: a create, ask: 'mutation { createProject(values: {id: 3, owner: 1, members: [{id: 2}]}) { id } }', error: { reason: scope.outside, inputPath: [values, members] } }
    - { name: a batch, ask: 'mutation { updateProjectMany(changes: [{key: {id: 2}, values: {members: [{id: 2}]}}, {key: {id: 1}, values: {members: [{id: 2}]}}]) { id } }', error: { reason: scope.outside, inputPath: [changes, 1, values, members] } }
    - { name: an upsert, ask: 'mutation { upsertProjectMany(values: [{id: 1, members: [{id: 2}]}]) { id } }', error: { reason: scope.outside } }
    - { name: a bulk write, ask: 'mutation { updateProjectWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 2, values: {members: [{id: 2}]}) { count } }', error: { reason: scope.outside } }
    - { name: a deleted link of another's project, ask: 'mutation { updateProject(key: {id: 1}, values: {members: [{id: 3}]}) { id } }', error: { code: WRITE_REFUSED } }
    - { name: a new project of its own, ask: 'mutation { createProject(values: {id: 3, owner: 2, members: [{id: 1}]}) { members { id } } }', data: { createProject: { members: [{ id: 1 }] } } }

- name: a purge follows a scope through the rows that it purges, and through no other deleted row
  schema: |
    create table folder(id int primary key, owner int, gone boolean not null);
    create table doc(id int primary key, folder_id int references folder on delete cascade, gone boolean not null);
    create table page(id int primary key, doc_id int references doc on delete cascade, gone boolean not null);
    create table memo(id int primary key, folder_id int references folder on delete cascade, home_id int references folder, gone boolean not null);
  data: |
    truncate folder, doc, page, memo;
    insert into folder values (1, 1, true), (2, 1, true), (3, 1, true);
    insert into doc values (1, 1, true); insert into page values (1, 1, true), (2, 1, false); insert into memo values (1, 2, 3, true);
  as: { sub: '1' }
  config:
    auth: *auth
    types:
      Folder:
        table: folder
        softDelete: *gone
        scope: [{ column: owner, claim: sub }]
        fields: [id]
        relations:
          docs: { type: Doc, foreignColumn: folder_id, onDelete: cascade }
          memos: { type: Memo, foreignColumn: folder_id, onDelete: cascade }
      Doc:
        table: doc
        softDelete: *gone
        scope: [{ path: folder.owner, claim: sub }]
        fields: [id]
        relations: { folder: { type: Folder, column: folder_id }, pages: { type: Sheet, foreignColumn: doc_id, onDelete: cascade } }
      Sheet: { table: page, softDelete: *gone, scope: [{ path: doc.folder.owner, claim: sub }], fields: [id], relations: { doc: { type: Doc, column: doc_id } } }
      Memo: { table: memo, softDelete: *gone, scope: [{ path: home.owner, claim: sub }], fields: [id], relations: { home: { type: Folder, column: home_id } } }
    lists: { folderPage: { type: Folder, record: folder, writes: { purge: {} } } }
  steps:
    - { name: two levels, ask: 'mutation { purgeFolder(key: {id: 1}) { id } }', sql: 'select (select count(*) from doc), count(*) from page', gives: 0|0 }
    - { name: another deleted folder, ask: 'mutation { purgeFolder(key: {id: 2}) { id } }', error: { reason: reference.used } }

- name: restores
  schema: |
    create table team(id int primary key, lead_id int, gone boolean not null);
    create table staff(id int primary key, team_id int references team, gone boolean not null);
    alter table team add foreign key (lead_id) references staff;
    create table tool(id int primary key, gone boolean not null);
    create table kit(id int primary key);
    create table slot(kit_id int references kit, no int, tool_id int references tool, gone boolean not null default false, primary key (kit_id, no));
    create table tag(id int primary key, tool_id int, gone boolean not null);
  data: |
    truncate team, staff, tool, kit, slot, tag;
    insert into team values (1, null, true); insert into staff values (1, 1, true), (2, null, true); update team set lead_id = 1;
    insert into tool values (1, true), (2, false); insert into kit values (1); insert into slot values (1, 1, 1, true);
    insert into tag values (1, 7, true), (2, 2, true);
  config:
    types:
      Team: { table: team, softDelete: *gone, fields: [id] }
      Staff: { table: staff, softDelete: *gone, fields: [id] }
      Tool: { table: tool, softDelete: *gone, fields: [id] }
      Kit: { table: kit, fields: [id], relations: { slots: { type: Slot, foreignColumn: kit_id } } }
      Slot: { table: slot, softDelete: *gone, fields: [no, toolId] }
      Tag: { table: tag, softDelete: *gone, fields: [id], relations: { tool: { type: Tool, column: tool_id } } }
    lists:
      teamPage: { type: Team, record: team, writes: { restore: {} } }
      staffPage: { type: Staff, record: staff, writes: { restore: {} } }
      tagPage: { type: Tag, record: tag, writes: { restore: {} } }
      kitPage: { type: Kit, record: kit, writes: { update: { fields: [], children: { slots: { fields: [no, toolId] } } } } }
  steps:
    - { name: a foreign key with no relation, ask: 'mutation { restoreStaff(key: {id: 1}) { id } }', error: { reason: reference.unknown, inputPath: [key] } }
    - { name: a reference that is NULL, ask: 'mutation { restoreStaff(key: {id: 2}) { id } }', data: { restoreStaff: { id: 2 } } }
    - { name: two rows that point at each other, ask: 'mutation { restoreStaff(key: {id: 1}) { id } restoreTeam(key: {id: 1}) { id } }', sql: select gone from team, gives: f }
    - { name: a relation with no foreign key, ask: 'mutation { restoreTag(key: {id: 1}) { id } }', error: { reason: reference.unknown } }
    - { ask: 'mutation { restoreTag(key: {id: 2}) { id } }', data: { restoreTag: { id: 2 } } }
    - { name: a child that comes back, ask: 'mutation { updateKit(key: {id: 1}, values: {slots: [{no: 1}]}) { id } }', error: { reason: reference.unknown } }
    - { name: with another reference, ask: 'mutation { updateKit(key: {id: 1}, values: {slots: [{no: 1, toolId: 2}]}) { id } }', sql: 'select tool_id, gone from slot', gives: 2|f }

- name: children and the where of their relation
  schema: |
    create extension citext;
    create table client(id int primary key);
    create table place(code citext primary key, client_id int not null references client, kind text not null, rank int not null default 1, memo text);
  data: |
    truncate client, place;
    insert into client values (1), (2); insert into place values ('A', 1, 'bill', 1, 'kept');
  config:
    types:
      Client:
        table: client
        fields: [id]
        relations:
          billing: { type: Place, foreignColumn: client_id, where: { filters: [{ field: kind, op: EQ, value: bill }, { field: rank, op: LT, value: 5 }] } }
          shipping: { type: Place, foreignColumn: client_id, where: { filters: [{ field: kind, op: IN, value: [ship] }] } }
      Place: { table: place, fields: [code, kind, rank] }
    lists:
      clientPage:
        type: Client
        record: client
        writes:
          create: { fields: [id], children: &places { billing: { fields: [code, rank] }, shipping: { fields: [code] } } }
          update: { fields: [], children: *places }
  steps:
    - { name: a required column comes from it, ask: 'mutation { createClient(values: {id: 3, billing: [{code: "B"}], shipping: [{code: "C"}]}) { id } }', sql: select kind from place where client_id = 3 order by code, gives: bill ; ship }
    - { name: a new child misses it, ask: 'mutation { createClient(values: {id: 3, billing: [{code: "B", rank: 7}]}) { id } }', error: { reason: check.failed, inputPath: [values, billing, 0] } }
    - { name: a child would leave it, ask: 'mutation { updateClient(key: {id: 1}, values: {billing: [{code: "A", rank: 7}]}) { id } }', error: { reason: check.failed } }
    - { name: a move to another relation, ask: 'mutation { updateClient(key: {id: 1}, values: {billing: [], shipping: [{code: "A"}]}) { id } }', error: { reason: unique.conflict, inputPath: [values, shipping, 0] } }
    - { name: a move under another spelling, ask: 'mutation { updateClientMany(changes: [{key: {id: 1}, values: {billing: []}}, {key: {id: 2}, values: {billing: [{code: "a"}]}}]) { id } }', error: { reason: unique.conflict } }

- name: upserts match as ON CONFLICT does
  schema: |
    create table plan(id serial primary key, account text not null, state text not null default 'draft', tier text);
    create unique index on plan(account) where state = 'live';
    create table seat(id serial primary key, code text not null, n int not null, label text, is_big boolean generated always as (n > 9) stored);
    create unique index on seat(code) where is_big;
    create table login(id serial primary key, email text not null unique, nick text unique, name text);
    create function fold() returns trigger language plpgsql as $$ begin new.email = lower(trim(new.email)); return new; end $$;
    create trigger fold before insert on login for each row execute function fold();
    create table tally(person int, day date default current_date, n int, primary key (person, day));
    create table city(id serial primary key, name text);
    create table rate(id serial primary key, zone text, cents int, rank int, unique nulls not distinct (zone), unique (rank) deferrable);
  data: |
    truncate plan, seat, login, tally, rate, city restart identity; insert into city select n, 'imported' from generate_series(1, 9) n;
    insert into plan(account, state, tier) values ('acme', 'live', 'gold'); insert into seat(code, n) values ('a', 10);
    insert into login(email, nick, name) values ('ann@x', 'ann', 'old'); insert into tally(person, n) values (1, 1); insert into rate(cents) values (1);
  config:
    types:
      Plan: { table: plan, fields: [id, account, state, tier] }
      Seat: { table: seat, fields: [id, code, n, label] }
      Login: { table: login, fields: [id, email, nick, name] }
      Tally: { table: tally, fields: [person, day, n] }
      City: { table: city, fields: [id, name] }
      Rate: { table: rate, fields: [id, zone, cents] }
    lists:
      planPage: { type: Plan, record: plan, writes: { upsert: { on: [account], fields: [account, state, tier] } } }
      seatPage: { type: Seat, record: seat, writes: { upsert: { on: [code], fields: [code, n, label] } } }
      loginPage: { type: Login, record: login, writes: { upsert: { on: [email], fields: [email, nick, name] } } }
      tallyPage: { type: Tally, record: tally, writes: { upsert: { on: [person, day], fields: [person, day, n] } } }
      cityPage: { type: City, record: city, writes: { upsert: { on: [id], fields: [id, name] } } }
      ratePage: { type: Rate, record: rate, writes: { upsert: { on: [zone], fields: [zone, cents] } } }
  steps:
    - { name: a default outside the index, ask: 'mutation { upsertPlanMany(values: [{account: "acme", tier: "tin"}]) { id } }', sql: 'select state, tier from plan order by id', gives: live|gold ; draft|tin }
    - name: one key inside the index and twice outside
      ask: 'mutation { upsertPlanMany(values: [{account: "acme", state: "ended"}, {account: "acme", state: "live", tier: "tin"}, {account: "acme"}]) { state tier } }'
      data: { upsertPlanMany: [{ state: ended, tier: null }, { state: live, tier: tin }, { state: draft, tier: null }] }
    - { name: a generated column decides, ask: 'mutation { upsertSeatMany(values: [{code: "a", n: 1}, {code: "a", n: 11}]) { id } }', data: { upsertSeatMany: [{ id: 2 }, { id: 1 }] } }
    - { name: a row that could not be new, ask: 'mutation { upsertSeatMany(values: [{code: "a", label: "x"}]) { id } }', data: { upsertSeatMany: [{ id: 1 }] } }
    - name: a trigger gives the key
      ask: 'mutation { upsertLoginMany(values: [{email: "Bob@x"}, {email: " ANN@x", name: "new"}]) { email name } }'
      data: { upsertLoginMany: [{ email: bob@x, name: null }, { email: ann@x, name: new }] }
    - { name: another index refuses, ask: 'mutation { upsertLoginMany(values: [{email: "z@x"}, {email: "b@x", nick: "ann"}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, nick] } }
    - { name: a default gives the key, ask: 'mutation { upsertTallyMany(values: [{person: 1, n: 5}, {person: 2, n: 6}]) { n } }', sql: select n from tally order by person, gives: 5 ; 6 }
    - { name: a sequence that has fallen behind, ask: 'mutation { upsertCityMany(values: [{name: "new"}]) { id } }', error: { reason: unique.conflict } }
    - { name: NULL by omission, ask: 'mutation { upsertRateMany(values: [{cents: 2}, {zone: "eu"}]) { id } }', data: { upsertRateMany: [{ id: 1 }, { id: 2 }] } }
    - { name: NULL twice, ask: 'mutation { upsertRateMany(values: [{cents: 2}, {zone: null}]) { id } }', error: { reason: unique.conflict, inputPath: [values, 1, zone] } }

- name: triggers and rules that skip or divert a change
  schema: |
    create table audit_log(at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
    create table knob(id int primary key, val numeric(6, 2), doc json, stuck boolean not null default false, rev int not null default 1);
    create function hold() returns trigger language plpgsql as $$ begin
      if old.stuck or tg_op = 'UPDATE' and new.val = old.val and new.doc::text = old.doc::text then return null; end if;
      return coalesce(new, old); end $$;
    create trigger hold before update or delete on knob for each row execute function hold();
    create table draft(id int primary key, binned boolean not null default false);
    create rule bin as on delete to draft do instead update draft set binned = true where id = old.id;
    create table base(id int primary key, title text);
    create view card as select * from base;
    create function card() returns trigger language plpgsql as $$ begin update base set title = new.title where id = old.id; return null; end $$;
    create trigger card instead of update on card for each row execute function card();
    create table tariff(id int primary key, cents int); create table trail(cents int);
    create rule trail as on update to tariff do also insert into trail values (new.cents);
  data: |
    truncate audit_log, knob, draft, base, tariff, trail;
    insert into knob values (1, 5, '{"a":1}', false), (2, 6, '{}', true), (3, 7, '{}', false); insert into draft values (1), (2);
    insert into base values (1, 'old'); insert into tariff values (1, 1), (2, 2);
  config:
    types:
      Knob: { table: knob, version: rev, audit: audit_log, fields: [id, val, doc, rev] }
      Draft: { table: draft, fields: [id, binned] }
      Card: { table: card, key: [id], audit: audit_log, fields: [id, title] }
      Tariff: { table: tariff, audit: audit_log, fields: [id, cents] }
    lists:
      knobPage: { type: Knob, record: knob, filters: { id: all }, writes: { update: { fields: [val, doc] }, delete: {}, where: { atMost: 9 } } }
      draftPage: { type: Draft, record: draft, filters: { id: all }, writes: { delete: {}, where: { atMost: 9 } } }
      cardPage: { type: Card, record: card, writes: { update: { fields: [title] } } }
      tariffPage: { type: Tariff, record: tariff, writes: { update: { fields: [cents] } } }
  steps:
    - { name: the same values, ask: 'mutation { updateKnob(key: {id: 1}, version: 1, values: {val: "5", doc: {a: 1}}) { rev } }', data: { updateKnob: { rev: 1 } }, sql: select count(*) from audit_log, gives: 0 }
    - { name: in a bulk write, ask: 'mutation { updateKnobWhere(query: {filters: [{field: "id", op: NE, value: 2}]}, atMost: 2, values: {val: "5"}) { count } }', data: { updateKnobWhere: { count: 2 } }, sql: select key from audit_log, gives: '{"id": 3}' }
    - { name: a change that is turned away, ask: 'mutation { updateKnob(key: {id: 2}, version: 1, values: {val: "9"}) { id } }', error: { reason: check.failed } }
    - { name: a delete that is turned away, ask: 'mutation { deleteKnobWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 3) { count } }', error: { reason: check.failed } }
    - { name: a rule turns a delete into an update, ask: 'mutation { deleteDraftWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 2) { count } }', data: { deleteDraftWhere: { count: 2 } }, sql: select binned from draft, gives: t ; t }
    - { name: a view's trigger returns no row, ask: 'mutation { updateCard(key: {id: 1}, values: {title: "new"}) { title } }', sql: select changes from audit_log, gives: '{"title": ["old", "new"]}' }
    - name: a rule beside the audit
      ask: 'mutation { updateTariffMany(changes: [{key: {id: 1}, values: {cents: 7}}, {key: {id: 2}, values: {cents: 8}}]) { id } }'
      sql: select changes, (select sum(cents) from trail) from audit_log order by key
      gives: '{"cents": [1, 7]}|15 ; {"cents": [2, 8]}|15'

- name: rows that a policy keeps from changing
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table ledger(id int primary key, gone boolean not null default false);
    create table posting(id int primary key, ledger_id int references ledger, memo text, pin text, closed boolean not null, gone boolean not null default false);
    alter table posting enable row level security;
    create policy see on posting for select using (true);
    create policy edit on posting for all using (not closed);
    create table draft(id int primary key, binned boolean not null default false);
    alter table draft enable row level security; create policy p on draft using (true);
    create function bin() returns trigger language plpgsql as $$begin update draft set binned = true where id = old.id; return null; end$$;
    create trigger bin before delete on draft for each row execute function bin();
    grant all on ledger, posting, draft to app_writer;
  data: |
    truncate ledger, posting, draft;
    insert into ledger values (1); insert into posting values (1, 1, 'open', 'p', false), (2, 1, 'shut', 'p', true); insert into draft values (1);
  as: { sub: u1 }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      Ledger: { table: ledger, softDelete: *gone, fields: [id], relations: { postings: { type: Posting, foreignColumn: ledger_id, onDelete: cascade } } }
      Posting: { table: posting, softDelete: *gone, fields: { id, memo, closed, pin: { writeOnly: true } } }
      Draft: { table: draft, fields: [id] }
    lists:
      ledgerPage: { type: Ledger, record: ledger, writes: { update: { fields: [], children: { postings: { fields: [id, memo, pin, closed] } } }, delete: {} } }
      postingPage: { type: Posting, record: posting, filters: { id: all }, writes: { delete: {}, where: { atMost: 9 } } }
      draftPage: { type: Draft, record: draft, writes: { delete: {} } }
  steps:
    - { name: a child that is sent as it was read, ask: 'mutation { updateLedger(key: {id: 1}, values: {postings: [{id: 1, memo: "x"}, {id: 2, memo: "shut"}]}) { id } }', sql: select memo from posting order by id, gives: x ; shut }
    - { name: a child that is changed, ask: 'mutation { updateLedger(key: {id: 1}, values: {postings: [{id: 1}, {id: 2, memo: "x"}]}) { id } }', error: &notFound { code: NOT_FOUND } }
    - { name: a guess at a secret, ask: 'mutation { updateLedger(key: {id: 1}, values: {postings: [{id: 1}, {id: 2, pin: "p"}]}) { id } }', error: *notFound }
    - { name: a child that is left out, ask: 'mutation { updateLedger(key: {id: 1}, values: {postings: [{id: 1}]}) { id } }', error: *notFound }
    - { name: a cascade, ask: 'mutation { deleteLedger(key: {id: 1}) { id } }', error: *notFound }
    - { name: a bulk soft delete, ask: 'mutation { deletePostingWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 2) { count } }', error: *notFound }
    - { name: a delete that a trigger turns into an update, ask: 'mutation { deleteDraft(key: {id: 1}) { id } }', sql: select binned from draft, gives: t }

- name: references that a deferred key or a trigger decides
  schema: |
    create table club(id int primary key, tenant text not null);
    create table player(id int primary key, club_id int references club deferrable initially deferred);
    create table badge(id int primary key, club_id int not null references club deferrable initially deferred);
    create table topic(name text primary key);
    create table post(id int primary key, topic text references topic);
    create function bring() returns trigger language plpgsql as $$ begin
      if new.topic <> 'none' then insert into topic values (new.topic) on conflict do nothing; end if; return new; end $$;
    create trigger bring before insert on post for each row execute function bring();
  data: |
    truncate club, player, badge, topic, post; insert into club values (1, 'n'), (2, 's');
  as: { tenant: n }
  config:
    auth: *auth
    types:
      Club: { table: club, scope: [{ column: tenant, claim: tenant }], fields: [id] }
      Player: { table: player, fields: [id, clubId] }
      Badge: { table: badge, scope: [{ path: club.tenant, claim: tenant }], fields: [id, clubId], relations: { club: { type: Club, column: club_id } } }
      Topic: { table: topic, fields: [name] }
      Post: { table: post, fields: [id, topic] }
    lists:
      clubPage: { type: Club, record: club, writes: { create: { fields: [id] } } }
      playerPage: { type: Player, record: player, writes: { create: { fields: [id, clubId] }, update: { fields: [clubId] } } }
      badgePage: { type: Badge, record: badge, writes: { create: { fields: [id, clubId] } } }
      postPage: { type: Post, record: post, writes: { create: { fields: [id, topic] } } }
  steps:
    - { name: another tenant's row, ask: 'mutation { createPlayer(values: {id: 1, clubId: 2}) { id } }', error: &unknown { reason: reference.unknown, inputPath: [values, clubId] } }
    - { name: a row that never comes, ask: 'mutation { createPlayer(values: {id: 1, clubId: 9}) { id } }', error: *unknown }
    - { name: a scope that leads through it, ask: 'mutation { createBadge(values: {id: 1, clubId: 2}) { id } }', error: *unknown }
    - { name: a row that comes later, ask: 'mutation { createPlayer(values: {id: 1, clubId: 9}) { id } createClub(values: {id: 9}) { id } }', sql: select club_id from player, gives: 9 }
    - { name: a hidden row with a write to follow, ask: 'mutation { createPlayer(values: {id: 1, clubId: 2}) { id } updatePlayer(key: {id: 1}, values: {clubId: 1}) { id } }', error: *unknown }
    - { name: another row comes, ask: 'mutation { createPlayer(values: {id: 1, clubId: 9}) { id } createClub(values: {id: 8}) { id } }', error: *unknown }
    - { name: a trigger brings the row, ask: 'mutation { createPost(values: {id: 1, topic: "new"}) { id } }', sql: select name from topic, gives: new }
    - { name: or does not, ask: 'mutation { createPostMany(values: [{id: 1, topic: "new"}, {id: 2, topic: "none"}]) { id } }', error: { reason: reference.unknown, inputPath: [values, 1, topic] } }

- name: the audit has what changed, and only that
  schema: |
    create table audit_log(at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
    create table memo(id int primary key, title text, slug text, doc json, spot point, tags text[], place int unique deferrable, edited timestamptz, version int not null default 1);
    create function slug() returns trigger language plpgsql as $$ begin new.slug = lower(new.title); return new; end $$;
    create trigger slug before update on memo for each row execute function slug();
  data: |
    truncate audit_log, memo;
    insert into memo(id, title, slug, doc, spot, tags, place) select n, 'Same', 'same', '{"a": 1}', '(1,2)', '{x}', n from generate_series(1, 6000) n;
  config:
    types:
      Memo: { table: memo, version: version, fill: { edited: { on: write, value: now } }, audit: audit_log, fields: [id, title, slug, doc, spot, tags, place, edited, version] }
    lists:
      memoPage: { type: Memo, record: memo, filters: { id: all }, writes: { update: { fields: [title, doc, spot, tags], add: [place] }, where: { atMost: 6000 } } }
  steps:
    - { name: only a fill and the version, ask: 'mutation { updateMemo(key: {id: 1}, version: 1, values: {title: "Same", doc: {a: 1}, spot: "(1,2)", tags: ["x"]}) { version } }', data: { updateMemo: { version: 2 } }, sql: select count(*) from audit_log, gives: 0 }
    - name: what a trigger changed too
      ask: 'mutation { updateMemo(key: {id: 1}, version: 1, values: {title: "New", tags: null}) { id } }'
      sql: select changes - 'edited' from audit_log
      gives: '{"slug": ["same", "new"], "tags": [["x"], null], "title": ["Same", "New"], "version": [1, 2]}'
    - name: more rows than one statement takes
      ask: 'mutation { updateMemoWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 6000, values: {title: "New"}) { count } }'
      sql: select count(distinct key), count(*) from audit_log where changes -> 'title' = '["Same", "New"]'
      gives: 6000|6000
    - name: rows that trade the values of a deferrable index
      ask: 'mutation { updateMemoWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 6000, add: {place: 1}) { count } }'
      sql: select min(place), max(place) from memo
      gives: 2|6001

- name: a row cannot allow its own write
  schema: |
    create table person(id int primary key); create table project(id int primary key);
    create table member(id serial primary key, project_id int not null references project, person_id int not null references person);
  data: |
    truncate person, project, member restart identity;
    insert into person values (1), (2), (3); insert into project values (1), (2); insert into member(project_id, person_id) values (1, 1), (2, 2);
  as: { sub: '2' }
  config:
    auth: *auth
    types:
      Person: { table: person, fields: [id] }
      Project:
        table: project
        fields: [id]
        relations: { people: { type: Person, through: member }, members: { type: Member, foreignColumn: project_id } }
      Member:
        table: member
        policy: { write: { some: project.members, where: { field: personId, op: EQ, claim: sub }, message: Only a member can. } }
        fields: [id, projectId, personId]
        relations: { project: { type: Project, column: project_id } }
    lists:
      memberPage: { type: Member, record: member, writes: { create: { fields: [projectId, personId] }, update: { fields: [projectId] } } }
      projectPage:
        type: Project
        record: project
        writes: { create: { fields: [id, people] }, update: { fields: [people], children: { members: { fields: [personId] } } } }
  steps:
    - { name: a create, ask: 'mutation { createMember(values: {projectId: 1, personId: 2}) { id } }', error: &denied { reason: policy.denied }, has: Only a member can. }
    - { name: an update, ask: 'mutation { updateMember(key: {id: 2}, values: {projectId: 1}) { id } }', error: *denied }
    - { name: a link, ask: 'mutation { updateProject(key: {id: 1}, values: {people: [{id: 1}, {id: 2}]}) { id } }', error: *denied }
    - { name: a child, ask: 'mutation { updateProject(key: {id: 1}, values: {members: [{id: 1}, {personId: 2}]}) { id } }', error: *denied }
    - { name: a member adds another, ask: 'mutation { createMember(values: {projectId: 2, personId: 3}) { personId } }', data: { createMember: { personId: 3 } } }
    - { name: the first members of a new project, ask: 'mutation { createProject(values: {id: 3, people: [{id: 2}, {id: 3}]}) { id } }', sql: select count(*) from member where project_id = 3, gives: 2 }
    - { name: of which the caller must be one, ask: 'mutation { createProject(values: {id: 3, people: [{id: 3}]}) { id } }', error: *denied }
