# Writes whose outcome depends on what the database does behind the statement: triggers, cascades, policies and deferred keys.
- name: a cascade whose children see their scope through other children
  schema: |
    create table doc(id int primary key, deleted boolean not null default false);
    create table doc_grant(id int primary key, doc_id int references doc, person_id int, deleted boolean not null default false);
    create table page(id int primary key, doc_id int references doc, deleted boolean not null default false);
    insert into doc values (1); insert into doc_grant values (1, 1, 1); insert into page values (1, 1);
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Grant: { table: doc_grant, softDelete: { column: deleted, active: false }, fields: [ id, personId ] }
      Page: { table: page, softDelete: { column: deleted, active: false }, scope: [ { path: doc.grants.personId, claim: sub } ], fields: [ id ], relations: { doc: { type: Doc, column: doc_id } } }
      Doc: { table: doc, softDelete: { column: deleted, active: false }, scope: [ { path: grants.personId, claim: sub } ], fields: [ id ], relations: { grants: { type: Grant, foreignColumn: doc_id, onDelete: cascade }, pages: { type: Page, foreignColumn: doc_id, onDelete: cascade } } }
    lists:
      docPage: { type: Doc, record: doc, writes: { delete: {} } }
  steps:
    - { name: the holder of a live grant deletes, ask: 'mutation { deleteDoc(key: {id: 1}) { id } }', sql: select deleted from page, gives: t }

- name: a grandchild cannot move while a foreign key cascades
  schema: |
    create table truck(id int primary key);
    create table crate(id int primary key, truck_id int not null references truck);
    create table gadget(serial text primary key, crate_id int not null references crate on delete cascade, memo text);
    create table inspection(id int primary key, serial text references gadget on delete cascade);
    insert into truck values (1); insert into crate values (1,1), (2,1);
    insert into gadget values ('G1', 1, 'fragile'); insert into inspection values (1, 'G1'), (2, 'G1');
  config:
    types:
      Truck: { table: truck, fields: [ id ], relations: { crates: { type: Crate, foreignColumn: truck_id } } }
      Crate: { table: crate, fields: [ id ], relations: { gadgets: { type: Gadget, foreignColumn: crate_id } } }
      Gadget: { table: gadget, fields: [ serial, memo ] }
    lists:
      truckPage: { type: Truck, record: truck, writes: { update: { fields: [], children: { crates: { fields: [ id ], children: { gadgets: { fields: [ serial, memo ] } } } } } } }
  steps:
    - { name: refused, ask: 'mutation { updateTruck(key: {id: 1}, values: {crates: [{id: 2, gadgets: [{serial: "G1"}]}]}) { id } }', error: { reason: unique.conflict } }
    - { name: nothing is lost, sql: 'select memo, (select count(*) from inspection) from gadget', gives: fragile|2 }

- name: a restore under a live parent that row-level security hides
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table usr(id int primary key, deleted boolean not null default false);
    create table note(id int primary key, author_id int references usr, deleted boolean not null);
    alter table usr enable row level security;
    create policy me on usr using (id::text = current_setting('app.user', true));
    grant all on usr, note to app_writer;
    insert into usr values (1), (2); insert into note values (1, 2, true);
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      Usr: { table: usr, softDelete: { column: deleted, active: false }, fields: [ id ] }
      Note: { table: note, softDelete: { column: deleted, active: false }, fields: [ id ] }
    lists:
      notePage: { type: Note, record: note, writes: { delete: {}, restore: {} } }
  steps:
    - { name: restore, ask: 'mutation { restoreNote(key: {id: 1}) { id } }', sql: select deleted from note, gives: f }

- name: a deferred reference to a hidden row, from a row whose key moves
  schema: |
    create table club(id int primary key, tenant int not null);
    create table team(id int primary key, code text not null unique);
    create table player(team_code text references team(code) on update cascade, no int, club_id int references club deferrable initially deferred, primary key (team_code, no));
  data: truncate club, team, player; insert into club values (1, 1), (2, 2); insert into team values (1, 'a');
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Club: { table: club, scope: [ { column: tenant, claim: sub } ], fields: [ id ] }
      Team: { table: team, fields: [ id, code ] }
      Player: { table: player, fields: [ teamCode, no, clubId ] }
    lists:
      teamPage: { type: Team, record: team, writes: { update: { fields: [ code ] } } }
      playerPage: { type: Player, record: player, writes: { create: { fields: [ teamCode, no, clubId ] } } }
  steps:
    - { name: another tenant's club, ask: 'mutation { createPlayer(values: {teamCode: "a", no: 1, clubId: 2}) { no } updateTeam(key: {id: 1}, values: {code: "b"}) { id } }', error: { reason: reference.unknown } }

- name: a deferred reference to a hidden row is like one to a missing row
  schema: |
    create table club(id int primary key, tenant int not null, open boolean not null default true, seats int not null default 0);
    create table player(id int primary key, tenant int not null, club_id int references club deferrable initially deferred, shirt int, unique (club_id, shirt));
  data: truncate club, player; insert into club values (1, 1), (2, 2); insert into player values (7, 2, 2, 10);
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Club: { table: club, scope: [ { column: tenant, claim: sub } ], fields: [ id ] }
      Player: { table: player, scope: [ { column: tenant, claim: sub } ], fields: [ id, clubId, shirt ] }
    lists:
      playerPage: { type: Player, record: player, writes: { create: { fields: [ id, clubId, shirt ] }, delete: {} } }
  steps:
    - { name: hidden club, ask: 'mutation { createPlayer(values: {id: 1, clubId: 2, shirt: 10}) { id } }', error: { reason: reference.unknown } }
    - { name: missing club, ask: 'mutation { createPlayer(values: {id: 1, clubId: 9, shirt: 10}) { id } }', error: { reason: reference.unknown } }

- name: no trigger runs on a deferred reference to a hidden row
  schema: |
    create table club(id int primary key, tenant int not null, name text, joins int not null default 0);
    create table player(id int primary key, tenant int not null, club_id int references club deferrable initially deferred, club_name text);
    create function cp() returns trigger language plpgsql as $$begin update club set joins = joins + 1 where id = new.club_id returning name into new.club_name; return new; end$$;
    create trigger cp before insert on player for each row execute function cp();
  data: truncate club, player; insert into club values (1, 1, 'mine'), (2, 2, 'SECRET');
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Club: { table: club, scope: [ { column: tenant, claim: sub } ], fields: [ id, name ] }
      Player: { table: player, scope: [ { column: tenant, claim: sub } ], fields: [ id, clubId, clubName ] }
    lists:
      playerPage: { type: Player, record: player, writes: { create: { fields: [ id, clubId ] }, delete: {} } }
  steps:
    - { name: create then delete, ask: 'mutation { createPlayer(values: {id: 1, clubId: 2}) { clubName } deletePlayer(key: {id: 1}) { id } }', error: { reason: reference.unknown } }
    - { sql: select joins from club where id = 2, gives: 0 }

- name: triggers on a partition or an inheriting table
  schema: |
    create table p(id int primary key, binned boolean not null default false, v text) partition by range(id);
    create table p1 partition of p for values from (0) to (100);
    create function bin() returns trigger language plpgsql as $$begin update p set binned = true where id = old.id; return null; end$$;
    create trigger bin before delete on p1 for each row execute function bin();
    create trigger q before update on p1 for each row execute function suppress_redundant_updates_trigger();
    create table h(id int primary key, binned boolean not null default false); create table h1() inherits (h);
    create function binh() returns trigger language plpgsql as $$begin update h set binned = true where id = old.id; return null; end$$;
    create trigger bin before delete on h1 for each row execute function binh();
  data: truncate p, h; insert into p values (1, false, 'a'), (2, true, 'b'); insert into h1 values (1);
  config:
    types:
      P: { table: p, fields: [ id, v ] }
      H: { table: h, fields: [ id ] }
    lists:
      pPage: { type: P, record: p, writes: { delete: {}, update: { fields: [ v ] } } }
      hPage: { type: H, record: h, writes: { delete: {} } }
  steps:
    - { name: partition delete, ask: 'mutation { deleteP(key: {id: 1}) { id } }', sql: select binned from p where id = 1, gives: t }
    - { name: partition update, ask: 'mutation { updateP(key: {id: 1}, values: {v: "a"}) { id } }' }
    - { name: inherit delete, ask: 'mutation { deleteH(key: {id: 1}) { id } }', sql: select binned from h, gives: t }

- name: the where of a to-one relation
  schema: |
    create table person(id int primary key, role text);
    create table task(id int primary key, owner_id int references person);
    insert into person values (1, 'staff'), (2, 'guest'); insert into task values (1, 1);
  config:
    types:
      Person: { table: person, fields: [ id, role ] }
      Task: { table: task, fields: [ id ], relations: { owner: { type: Person, column: owner_id, where: { filters: [ { field: role, op: EQ, value: staff } ] } } } }
    lists:
      taskPage: { type: Task, record: task, writes: { update: { fields: [ owner ] } } }
  steps:
    - { name: outside where, ask: 'mutation { updateTask(key: {id: 1}, values: {owner: {id: 2}}) { owner { id } } }', error: { reason: reference.unknown } }

- name: a disabled rule
  schema: |
    create table t(id int primary key, v text);
    create rule i as on update to t do instead nothing; alter table t disable rule i; insert into t values (1, 'a');
  config:
    types:
      T: { table: t, fields: [ id, v ] }
    lists:
      tPage: { type: T, record: t, writes: { update: { fields: [ v ] } } }
  steps:
    - { name: update, ask: 'mutation { updateT(key: {id: 1}, values: {v: "b"}) { v } }', data: { updateT: { v: b } } }

- name: clearing references of several columns
  schema: |
    create table crew(site int, no int, primary key (site, no)); create table van(site int, no int, primary key (site, no));
    create table job(id int primary key, site int, crew_no int, van_no int, foreign key (site, crew_no) references crew, foreign key (site, van_no) references van);
    create table jf(id int primary key, site int, crew_no int, van_no int, foreign key (site, crew_no) references crew match full, foreign key (site, van_no) references van);
  data: truncate crew, van, job, jf; insert into crew values (7, 1), (8, 1); insert into van values (7, 2), (8, 2); insert into job values (1, 7, 1, 2); insert into jf values (1, 7, 1, null);
  config:
    types:
      Crew: { table: crew, fields: [ site, no ] }
      Van: { table: van, fields: [ site, no ] }
      Job: { table: job, fields: [ id, site ], relations: { crew: { type: Crew, column: [ site, crew_no ] }, van: { type: Van, column: [ site, van_no ] } } }
      Jf: { table: jf, fields: [ id, site ], relations: { crew: { type: Crew, column: [ site, crew_no ] }, van: { type: Van, column: [ site, van_no ] } } }
    lists:
      jobPage: { type: Job, record: job, writes: { update: { fields: [ crew, van ] } } }
      jfPage: { type: Jf, record: jf, writes: { update: { fields: [ crew ] } } }
  steps:
    - { name: one null one set, ask: 'mutation { updateJob(key: {id: 1}, values: {van: {site: 8, no: 2}, crew: null}) { site } }', sql: select * from job, gives: 1|8||2 }
    - { name: disagree, ask: 'mutation { updateJob(key: {id: 1}, values: {van: {site: 8, no: 2}, crew: {site: 7, no: 1}}) { site } }', error: { code: WRITE_REFUSED } }
    - { name: match full, ask: 'mutation { updateJf(key: {id: 1}, values: {crew: null}) { site } }', sql: select * from jf, gives: 1||| }

- name: a trigger turns away a change of letter case
  schema: |
    create extension citext; create table t(id int primary key, name citext, amount numeric, iv interval);
    create function no() returns trigger language plpgsql as $$begin return null; end$$;
    create trigger no before update on t for each row execute function no(); insert into t values (1, 'ann', 1.0, '1 day');
  config:
    types:
      T: { table: t, fields: [ id, name, amount, iv ] }
    lists:
      tPage: { type: T, record: t, writes: { update: { fields: [ name, amount, iv ] } } }
  steps:
    - { name: citext, ask: 'mutation { updateT(key: {id: 1}, values: {name: "Ann"}) { name } }', error: { reason: check.failed } }

- name: a restore in a tree, then a purge
  schema: |
    create table node(id int primary key, parent_id int references node, gone bool not null);
  data: truncate node; insert into node values (1, null, true), (2, 1, true);
  config:
    types:
      Node: { table: node, softDelete: { column: gone, active: false }, fields: [ id ], relations: { kids: { type: Node, foreignColumn: parent_id, onDelete: cascade } } }
    lists:
      nodePage: { type: Node, record: node, writes: { delete: {}, restore: {}, purge: {} } }
  steps:
    - { name: alone, ask: 'mutation { restoreNode(key: {id: 2}) { id } }', error: { reason: reference.unknown } }
    - { name: purge, ask: 'mutation { restoreNode(key: {id: 2}) { id } purgeNode(key: {id: 1}) { id } }', error: { reason: reference.unknown } }

- name: a trigger keeps a row that its cascade has touched
  schema: |
    create table d(id int primary key, tries int not null default 0, locked bool not null default true);
    create table k(id int primary key, d_id int references d);
    create function bin() returns trigger language plpgsql as $$begin if old.locked then return null; end if; return old; end$$;
    create trigger bin before delete on d for each row execute function bin();
    create function cnt() returns trigger language plpgsql as $$begin update d set tries = tries + 1 where id = old.d_id; return null; end$$;
    create trigger cnt after delete on k for each row execute function cnt();
    create table n(id int primary key, parent_id int references n, locked bool not null, kids int not null default 0);
    create trigger bin before delete on n for each row execute function bin();
    create function cn() returns trigger language plpgsql as $$begin update n set kids = kids - 1 where id = old.parent_id; return null; end$$;
    create trigger cn after delete on n for each row execute function cn();
    create table audit_log(id bigint generated always as identity primary key, at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
  data: truncate d, k, n; insert into d values (1); insert into k values (1, 1); insert into n values (1, null, true, 1), (2, 1, false, 0);
  config:
    types:
      D: { table: d, fields: [ id ], relations: { ks: { type: K, foreignColumn: d_id, onDelete: cascade } } }
      K: { table: k, fields: [ id ] }
      N: { table: n, audit: audit_log, fields: [ id ], relations: { ns: { type: N, foreignColumn: parent_id, onDelete: cascade } } }
    lists:
      dPage: { type: D, record: d, writes: { delete: {} } }
      nPage: { type: N, record: n, writes: { delete: {} } }
  steps:
    - { name: two tables, ask: 'mutation { deleteD(key: {id: 1}) { id } }', error: { reason: check.failed } }
    - { name: tree, ask: 'mutation { deleteN(key: {id: 1}) { id } }', error: { reason: check.failed } }
    - { sql: "select (select string_agg(id::text, ',') from n), (select count(*) from audit_log)", gives: '1,2|0' }

- name: a restore of a root whose parent is 0
  schema: |
    create table dept(id int primary key, parent_id int not null default 0, deleted int not null default 0);
    insert into dept values (1, 0, 0);
  config:
    types:
      Dept: { table: dept, softDelete: { column: deleted, active: 0 }, fields: [ id ], relations: { parent: { type: Dept, column: parent_id } } }
    lists:
      deptPage: { type: Dept, record: dept, writes: { delete: {}, restore: {} } }
  steps:
    - { ask: 'mutation { deleteDept(key: {id: 1}) { id } }' }
    - { name: restore, ask: 'mutation { restoreDept(key: {id: 1}) { id } }', sql: select deleted from dept, gives: 0 }

- name: a link cannot grant its own scope
  schema: |
    create table person(id int primary key); create table project(id int primary key);
    create table member(project_id int references project, person_id int references person, primary key (project_id, person_id));
    insert into person values (1), (2); insert into project values (1); insert into member values (1, 1);
  as: { sub: '2' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Person: { table: person, fields: [ id ] }
      Member: { table: member, scope: [ { path: project.memberships.personId, claim: sub } ], fields: [ projectId, personId ], relations: { project: { type: Project, column: project_id } } }
      Project: { table: project, fields: [ id ], relations: { memberships: { type: Member, foreignColumn: project_id }, members: { type: Person, through: member } } }
    lists:
      projectPage: { type: Project, record: project, writes: { update: { fields: [ members ] } } }
  steps:
    - { name: a stranger, ask: 'mutation { updateProject(key: {id: 1}, values: {members: [{id: 2}]}) { members { id } } }', error: { reason: scope.outside } }

- name: a statement trigger sees a whole bulk update
  schema: |
    create table share(id int primary key, n int not null);
    insert into share select i, 1 from generate_series(1, 6000) i;
    create function same() returns trigger language plpgsql as $$begin if (select count(distinct n) from share) > 1 then raise exception 'unequal'; end if; return null; end$$;
    create trigger same after update on share for each statement execute function same();
  config:
    types:
      Share: { table: share, fields: [ id, n ] }
    lists:
      sharePage: { type: Share, record: share, filters: { id: all }, writes: { update: { add: [ n ] }, where: { atMost: 9000 } } }
  steps:
    - { ask: 'mutation { updateShareWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 9000, add: {n: 1}) { count } }', data: { updateShareWhere: { count: 6000 } } }

- name: a delete under row-level security, of a row that its children's triggers touch
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table d(id int primary key, kids int not null default 1); create table k(id int primary key, d_id int references d);
    create function cnt() returns trigger language plpgsql as $$begin update d set kids = kids - 1 where id = old.d_id; return null; end$$;
    create trigger cnt after delete on k for each row execute function cnt();
    alter table d enable row level security; create policy p on d using (true); grant all on d, k to app_writer;
    insert into d values (1); insert into k values (1, 1);
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      D: { table: d, fields: [ id ], relations: { ks: { type: K, foreignColumn: d_id, onDelete: cascade } } }
      K: { table: k, fields: [ id ] }
    lists:
      dPage: { type: D, record: d, writes: { delete: {} } }
  steps:
    - { ask: 'mutation { deleteD(key: {id: 1}) { id } }', sql: select count(*) from d, gives: 0 }

- name: a delete under row-level security, of a row that points at its child
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table d(id int primary key, cover_id int); create table k(id int primary key, d_id int references d);
    alter table d add foreign key (cover_id) references k on delete set null;
    alter table d enable row level security; create policy p on d using (true); grant all on d, k to app_writer;
    insert into d values (1); insert into k values (1, 1); update d set cover_id = 1;
  as: { sub: '1' }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      D: { table: d, fields: [ id ], relations: { ks: { type: K, foreignColumn: d_id, onDelete: cascade } } }
      K: { table: k, fields: [ id ] }
    lists:
      dPage: { type: D, record: d, writes: { delete: {} } }
  steps:
    - { ask: 'mutation { deleteD(key: {id: 1}) { id } }', sql: select count(*) from d, gives: 0 }

- name: a skipped update confirms no guess at a secret
  schema: |
    create table t(id int primary key, pin text, locked bool not null default true);
    create function no() returns trigger language plpgsql as $$begin if old.locked then return null; end if; return new; end$$;
    create trigger no before update on t for each row execute function no(); insert into t values (1, '4711');
  config:
    types:
      T: { table: t, fields: { id: null, pin: { writeOnly: true } } }
    lists:
      tPage: { type: T, record: t, writes: { update: { fields: [ pin ] } } }
  steps:
    - { name: wrong, ask: 'mutation { updateT(key: {id: 1}, values: {pin: "0000"}) { id } }', error: { reason: check.failed } }
    - { name: right, ask: 'mutation { updateT(key: {id: 1}, values: {pin: "4711"}) { id } }', error: { reason: check.failed } }

- name: a trigger sets the soft-delete flag back
  schema: |
    create table t(id int primary key, deleted bool not null default false);
    create function r() returns trigger language plpgsql as $$begin new.deleted = old.deleted; return new; end$$;
    create trigger r before update on t for each row execute function r(); insert into t values (1);
    create table audit_log(id bigint generated always as identity primary key, at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
  config:
    types:
      T: { table: t, audit: audit_log, softDelete: { column: deleted, active: false }, fields: [ id ] }
    lists:
      tPage: { type: T, record: t, writes: { delete: {} } }
  steps:
    - { ask: 'mutation { deleteT(key: {id: 1}) { id } }', error: { reason: check.failed } }

- name: an upsert meets a row that a policy keeps from changing
  schema: |
    do $$begin create role app_writer; exception when duplicate_object or unique_violation then null; end$$;
    create table e(id int primary key, memo text, posted boolean not null default false);
    alter table e enable row level security; create policy see on e for select using (true); create policy edit on e for update using (not posted); create policy add on e for insert with check (true);
    grant all on e to app_writer; insert into e values (2, 'b', true);
  as: { sub: u1 }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET }, rowLevelSecurity: { role: app_writer, settings: { app.user: sub } } }
    types:
      E: { table: e, fields: [ id, memo ] }
    lists:
      ePage: { type: E, record: e, filters: { id: all }, writes: { upsert: { on: [ id ], fields: [ id, memo ] }, delete: {}, update: { fields: [ memo ] }, where: { atMost: 5 } } }
  steps:
    - { name: upsert, ask: 'mutation { upsertEMany(values: [{id: 2, memo: "z"}]) { id } }', error: { code: NOT_FOUND } }
    - { name: bulk delete, ask: 'mutation { deleteEWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 5) { count } }', error: { code: NOT_FOUND } }

- name: a deferred foreign key lets no caller grant itself a hidden row
  schema: |
    create table doc(id int primary key, body text);
    create table share(id serial primary key, doc_id int not null references doc deferrable initially deferred, person text);
    insert into doc values (1, 'secret'); insert into share(doc_id, person) values (1, 'ann');
  as: { sub: bo }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Doc: { table: doc, scope: [ { path: shares.person, claim: sub } ], fields: [ id, body ], relations: { shares: { type: Share, foreignColumn: doc_id } } }
      Share: { table: share, fields: [ id, docId, person ], relations: { doc: { type: Doc, column: doc_id } } }
    lists:
      sharePage: { type: Share, record: share, writes: { create: { fields: [ docId, person ] } } }
  steps:
    - { name: by a stranger, ask: 'mutation { createShare(values: {docId: 1, person: "bo"}) { doc { body } } }', error: { reason: reference.unknown } }

- name: a write may hide the row that it points at
  schema: |
    create table doc(id int primary key, deleted boolean not null default false);
    create table share(id int primary key, doc_id int not null references doc, person text);
    insert into doc values (1); insert into share values (1, 1, 'ann');
  as: { sub: ann }
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Doc: { table: doc, softDelete: { column: deleted, active: false }, scope: [ { path: shares.person, claim: sub } ], fields: [ id ], relations: { shares: { type: Share, foreignColumn: doc_id } } }
      Share: { table: share, fields: [ id, docId, person ], relations: { doc: { type: Doc, column: doc_id } } }
    lists:
      sharePage: { type: Share, record: share, writes: { update: { fields: [ docId, person ] } } }
  steps:
    - { name: handing a share over, ask: 'mutation { updateShare(key: {id: 1}, values: {docId: 1, person: "bo"}) { person } }', data: { updateShare: { person: bo } } }
