version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Member: { table: member, policy: { read: false }, fields: [person] }
  Team:
    table: team
    fields: [id, name]
    relations: { members: { type: Member, foreignColumn: team_id, private: true } }
  Department:
    table: department
    fields: [id, manager]
    relations: { parent: { type: Department, column: parent_id } }
  Expense:
    table: expense
    fields: [id, owner, title, amount, createdAt]
    relations:
      team: { type: Team, column: team_id }
      department: { type: Department, column: department_id }
    policy:
      read:
        any:
          - { field: owner, op: EQ, claim: person }
          - { some: team.members, where: { field: person, op: EQ, claim: person } }
          - { some: department, up: parent, where: { field: manager, op: EQ, claim: person } }
lists:
  expensePage:
    type: Expense
    defaultOrder: [{ column: createdAt, direction: DESC }]
