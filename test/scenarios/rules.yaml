# Corners of rules and policies. test/policies/ compares the rest with row-level security.
- name: a list claim with an empty item
  schema: |
    create table note(id int primary key, team text);
    insert into note values (1, 'red'), (2, ''), (3, 'blue');
  config:
    auth: &auth { jwt: { secretEnv: JWT_SECRET } }
    types:
      Note: { table: note, fields: [id], policy: { read: { any: [{ field: team, op: IN, claim: teams }, { field: team, op: NOT_IN, claim: rivals }] } } }
    lists: { notePage: { type: Note } }
  steps:
    - { name: is no match for empty text, as: { teams: [''] }, ask: '{ notePage { total } }', data: &none { notePage: { total: 0 } } }
    - { name: does not open all the other rows, as: { rivals: [''] }, ask: '{ notePage { total } }', data: *none }
    - { name: a whole list, as: { rivals: [red] }, list: notePage, rows: 'values (2), (3)' }

- name: a write that hides the row that it refers to
  schema: |
    create table ticket(id int primary key, gone boolean not null default false);
    create table claim(id int primary key, ticket_id int references ticket);
    create table agent(id int primary key);
    create table agent_ticket(agent_id int references agent, ticket_id int references ticket, primary key (agent_id, ticket_id));
  data: |
    truncate ticket, claim, agent, agent_ticket;
    insert into ticket values (1), (2); insert into claim values (2, 2); insert into agent values (1);
  config:
    types:
      Ticket:
        table: ticket
        softDelete: { column: gone, active: false }
        policy: { read: { all: [{ none: claims }, { none: agents }] } }
        fields: [id]
        relations: { claims: { type: Claim, foreignColumn: ticket_id }, agents: { type: Agent, through: agent_ticket } }
      Claim: { table: claim, fields: [id, ticketId], relations: { ticket: { type: Ticket, column: ticket_id } } }
      Agent: { table: agent, fields: [id], relations: { tickets: { type: Ticket, through: agent_ticket } } }
    lists:
      claimPage: { type: Claim, record: claim, writes: { create: { fields: [id, ticketId] }, update: { fields: [ticketId] } } }
      agentPage: { type: Agent, record: agent, writes: { update: { fields: [tickets] } } }
  steps:
    - { name: a create, ask: 'mutation { createClaim(values: {id: 1, ticketId: 1}) { ticket { id } } }', data: { createClaim: { ticket: null } } }
    - { name: an update, ask: 'mutation { updateClaim(key: {id: 2}, values: {ticketId: 1}) { id } }', sql: select ticket_id from claim, gives: 1 }
    - { name: a link, ask: 'mutation { updateAgent(key: {id: 1}, values: {tickets: [{id: 1}]}) { id } }', sql: table agent_ticket, gives: 1|1 }
    - { name: a row that was hidden before, ask: 'mutation { createClaim(values: {id: 1, ticketId: 2}) { id } }', error: { reason: reference.unknown } }

- name: a dry run
  schema: |
    create table box(id int primary key, size int not null, owner text not null);
    create table shelf(id int primary key);
    create table jar(id int primary key, shelf_id int references shelf, sealed boolean not null);
    create table label(id int primary key);
    create table shelf_label(shelf_id int references shelf on delete cascade, label_id int references label, primary key (shelf_id, label_id));
    insert into box values (1, 1, 'ann'); insert into shelf values (1), (2); insert into jar values (1, 1, true), (2, 2, false); insert into label values (1);
  as: { sub: ann }
  config:
    auth: *auth
    types:
      Box:
        table: box
        policy: { read: { field: owner, op: EQ, claim: sub }, update: { field: size, op: LT, value: 5, message: It is too large. } }
        fields: [id, size, owner]
      Shelf: { table: shelf, fields: [id], relations: { jars: { type: Jar, foreignColumn: shelf_id, onDelete: cascade }, labels: { type: Label, through: shelf_label } } }
      Jar: { table: jar, policy: { delete: { field: sealed, op: EQ, value: false } }, fields: [id] }
      Label: { table: label, fields: [id] }
      ShelfLabel: { table: shelf_label, policy: { create: false }, fields: [shelfId, labelId] }
    lists:
      boxPage: { type: Box, record: box, filters: { id: all }, writes: { update: { fields: [size, owner] }, where: { atMost: 9 } } }
      shelfPage: { type: Shelf, record: shelf, filters: { id: all }, writes: { update: { fields: [labels] }, delete: {}, where: { atMost: 9 } } }
  steps:
    - name: tests the rule after an update
      ask: 'mutation { updateBoxWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1, dryRun: true, values: {size: 7}) { count } }'
      error: &denied { reason: policy.denied }
      has: It is too large.
    - { name: tests that the row stays readable, ask: 'mutation { updateBoxWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1, dryRun: true, values: {owner: "bob"}) { count } }', error: *denied }
    - { name: tests the rules of a cascade, ask: 'mutation { deleteShelfWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1, dryRun: true) { count } }', error: *denied }
    - { name: tests the rules of links, ask: 'mutation { updateShelfWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1, dryRun: true, values: {labels: [{id: 1}]}) { count } }', error: *denied }
    - name: changes nothing
      ask: |
        mutation {
          box: updateBoxWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 1, dryRun: true, values: {size: 2}) { count }
          shelf: deleteShelfWhere(query: {filters: [{field: "id", op: EQ, value: 2}]}, atMost: 1, dryRun: true) { count }
        }
      data: { box: { count: 1 }, shelf: { count: 1 } }
      sql: select size, (select count(*) from jar) from box
      gives: 1|2

- name: a purge follows a tree through the rows that it purges
  schema: |
    create table folder(id int primary key, parent_id int references folder, owner text, gone boolean not null);
    create table file(id int primary key, folder_id int references folder, gone boolean not null);
  data: |
    truncate folder, file;
    insert into folder values (1, null, 'ann', true), (2, 1, null, true), (3, 2, null, true), (4, null, 'ann', false), (5, 4, null, true);
    insert into file values (1, 1, true), (2, 3, true), (3, 5, true);
  as: { sub: ann }
  config:
    auth: *auth
    types:
      Folder:
        table: folder
        softDelete: &gone { column: gone, active: false }
        policy: { read: { some: self, up: parent, where: &mine { field: owner, op: EQ, claim: sub } } }
        fields: [id]
        relations:
          parent: { type: Folder, column: parent_id }
          folders: { type: Folder, foreignColumn: parent_id, onDelete: cascade }
          files: { type: File, foreignColumn: folder_id, onDelete: cascade }
      File:
        table: file
        softDelete: *gone
        policy: { read: &below { some: folder, up: parent, where: *mine }, delete: *below }
        fields: [id]
        relations: { folder: { type: Folder, column: folder_id } }
    lists: { folderPage: { type: Folder, record: folder, writes: { purge: {} } } }
  steps:
    - { name: up to a live row, ask: 'mutation { purgeFolder(key: {id: 5}) { id } }', sql: select id from file order by id, gives: 1 ; 2 }
    - { name: up to the purged row, ask: 'mutation { purgeFolder(key: {id: 1}) { id } }', sql: select id from file, gives: 3 }
    - { name: and through no other deleted row, ask: 'mutation { purgeFolder(key: {id: 2}) { id } }', error: { code: NOT_FOUND } }

- name: a claim that is compared with a path, under not
  schema: |
    create table team(id int primary key, lead text);
    create table task(id int primary key, team_id int references team);
    insert into team values (1, 'ann'), (2, 'bob'); insert into task values (1, 1), (2, 2), (3, null);
  config:
    auth: *auth
    types:
      Team: { table: team, fields: [id, lead] }
      Task: { table: task, fields: [id], policy: { read: { not: { field: team.lead, op: EQ, claim: sub } } }, relations: { team: { type: Team, column: team_id } } }
    lists: { taskPage: { type: Task } }
  steps:
    - { name: keeps a row with no parent, as: { sub: ann }, list: taskPage, rows: 'values (2), (3)' }
    - { name: keeps none if it is missing, as: { name: ann }, ask: '{ taskPage { total } }', data: { taskPage: { total: 0 } } }
- name: a row that would allow itself, by a new record's child
  schema: |
    create table org(id int primary key, name text);
    create table team(id serial primary key, name text);
    create table member(id serial primary key, org_id int not null references org, team_id int references team, who text, role text);
    create table secret(id int primary key, org_id int references org, body text);
  data: |
    truncate org, team, member, secret;
    insert into org values (1,'mine'),(2,'theirs');
    insert into member(org_id, who, role) values (1,'ann','admin'),(2,'zed','admin');
    insert into secret values (1,2,'THEIRS');
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Org: { table: org, fields: [id, name], relations: { members: { type: Member, foreignColumn: org_id, private: true } } }
      Team: { table: team, fields: [id, name], relations: { members: { type: Member, foreignColumn: team_id } } }
      Member:
        table: member
        fields: [id, orgId, who, role]
        relations: { org: { type: Org, column: org_id } }
        policy: { write: &admin { some: org.members, where: { all: [{ field: who, op: EQ, claim: sub }, { field: role, op: EQ, value: admin }] } } }
      Secret: { table: secret, fields: [id, body], relations: { org: { type: Org, column: org_id } }, policy: { read: *admin } }
    lists:
      secretPage: { type: Secret }
      memberPage: { type: Member, record: member, writes: { create: { fields: [orgId, who, role] } } }
      teamPage: { type: Team, record: team, writes: { create: { fields: [name], children: { members: { fields: [orgId, who, role] } } } } }
  as: { sub: ann }
  steps:
    - { name: directly, ask: 'mutation { createMember(values: {orgId: 2, who: "ann", role: "admin"}) { id } }', error: &deniedToSelf { reason: policy.denied } }
    - { name: as a child of an unrelated new record, ask: 'mutation { createTeam(values: {name: "x", members: [{orgId: 2, who: "ann", role: "admin"}]}) { id } }', error: *deniedToSelf }
    - { ask: '{ secretPage { records { body } } }', data: { secretPage: { records: [] } } }
- name: a row that would allow itself, by a new record's link
  schema: |
    create table project(id int primary key);
    create table profile(id serial primary key, login text);
    create table member(project_id int references project, profile_id int references profile, primary key (project_id, profile_id));
    insert into project values (2);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Project: { table: project, fields: [id], relations: { people: { type: Profile, through: member } } }
      Profile: { table: profile, fields: [id, login], fill: { login: { on: create, claim: sub } }, relations: { projects: { type: Project, through: member } } }
      Member: { table: member, fields: [projectId, profileId], relations: { project: { type: Project, column: project_id } }, policy: { write: { some: project.people, where: { field: login, op: EQ, claim: sub } } } }
    lists:
      profilePage: { type: Profile, record: profile, writes: { create: { fields: [projects] }, update: { fields: [projects] } } }
  as: { sub: ann }
  steps:
    - { name: a profile, ask: 'mutation { createProfile(values: {projects: []}) { id } }' }
    - { name: by update, ask: 'mutation { updateProfile(key: {id: 1}, values: {projects: [{id: 2}]}) { id } }', error: { reason: policy.denied } }
    - { name: by create, ask: 'mutation { createProfile(values: {projects: [{id: 2}]}) { id } }', error: { reason: policy.denied } }
- name: a row that would allow itself, through a view of the table
  schema: |
    create table org(id int primary key);
    create table member(id serial primary key, org_id int not null references org, who text, role text);
    create view admin as select id, org_id, who from member where role = 'admin';
    insert into org values (2);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Admin: { table: admin, key: id, fields: [id, who] }
      Org: { table: org, fields: [id], relations: { admins: { type: Admin, foreignColumn: org_id, private: true } } }
      Member: { table: member, fields: [id, orgId, who, role], relations: { org: { type: Org, column: org_id } }, policy: { write: { some: org.admins, where: { field: who, op: EQ, claim: sub } } } }
    lists:
      memberPage: { type: Member, record: member, writes: { create: { fields: [orgId, who, role] } } }
  as: { sub: ann }
  steps:
    - { name: view, ask: 'mutation { createMember(values: {orgId: 2, who: "ann", role: "admin"}) { id } }', error: { reason: policy.denied } }
- name: a row that would allow itself, when the written type is a view
  schema: |
    create table org(id int primary key);
    create table member(id serial primary key, org_id int not null references org, who text, role text);
    create view member_v as select * from member;
    insert into org values (2);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Org: { table: org, fields: [id], relations: { members: { type: Member, foreignColumn: org_id, private: true } } }
      Member: { table: member_v, key: id, fields: [id, orgId, who, role], relations: { org: { type: Org, column: org_id } }, policy: { write: { some: org.members, where: { field: who, op: EQ, claim: sub } } } }
    lists:
      memberPage: { type: Member, record: member, writes: { create: { fields: [orgId, who, role] } } }
  as: { sub: ann }
  steps:
    - { name: view, ask: 'mutation { createMember(values: {orgId: 2, who: "ann", role: "admin"}) { id } }', error: { reason: policy.denied } }
- name: a row that would allow itself, by a shared column
  schema: |
    create table member(id serial primary key, org_id int not null, who text);
    insert into member(org_id, who) values (1, 'ann'), (2, 'zed');
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Member:
        table: member
        fields: [id, orgId, who]
        relations: { peers: { type: Member, foreignColumn: org_id, references: org_id } }
        policy: { write: { some: peers, where: { field: who, op: EQ, claim: sub } } }
    lists:
      memberPage: { type: Member, record: member, writes: { create: { fields: [orgId, who] } } }
  as: { sub: ann }
  steps:
    - { name: a stranger, ask: 'mutation { createMember(values: {orgId: 2, who: "ann"}) { who } }', error: { reason: policy.denied } }
    - { name: a member, ask: 'mutation { createMember(values: {orgId: 1, who: "bob"}) { who } }', data: { createMember: { who: bob } } }
