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
