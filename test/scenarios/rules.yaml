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
