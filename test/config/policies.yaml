version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Member:
    table: member
    softDelete: { column: left_at, active: null }
    policy: { read: false }
    fields: [who, role]
  Org:
    table: org
    fields: [id]
    relations:
      members: { type: Member, foreignColumn: org_id, private: true }
  Dept:
    table: dept
    fields: [id, manager]
    relations:
      parent: { type: Dept, column: parent_id }
  Expense:
    table: expense
    version: version
    audit: audit_log
    fill: { owner: { on: create, claim: sub } }
    named:
      mine: { field: owner, op: EQ, claim: sub, message: Only its owner can. }
      draft: { field: status, op: EQ, value: draft }
      managed: { some: dept, up: parent, where: { field: manager, op: EQ, claim: sub } }
      finance:
        some: org.members
        where: { all: [{ field: who, op: EQ, claim: sub }, { field: role, op: EQ, value: finance }] }
    policy:
      read:
        all:
          - { some: org.members, where: { field: who, op: EQ, claim: sub } }
          - any: [mine, finance, managed, { field: is_public, op: EQ, value: true }]
      write: { all: [mine, draft] }
    fields:
      id:
      orgId:
      title:
      amount:
      status:
      comment:
      account: { visible: { any: [mine, { roles: [auditor] }] } }
    relations:
      org: { type: Org, column: org_id }
      dept: { type: Dept, column: dept_id }
      items: { type: Item, foreignColumn: expense_id }
  Item:
    table: item
    policy:
      read: { can: read, of: expense }
      update: { all: [{ can: update, of: expense }, { field: locked, op: EQ, value: false }] }
    fields: [id, label]
    relations:
      expense: { type: Expense, column: expense_id }
lists:
  itemPage: { type: Item, record: item, writes: { update: { fields: [label] } } }
  expensePage:
    type: Expense
    record: expense
    filters: { id: all }
    writes:
      create: { fields: [orgId, title, amount] }
      update: { fields: [title, account], children: { items: { fields: [label] } } }
      delete: {}
      actions:
        submit: { set: { status: { value: submitted } } }
        reject:
          allow: { all: [{ not: mine }, managed] }
          set: { decided_by: { claim: sub }, decided_at: { value: now } }
          fields: [comment]
          required: [comment]
        pay: { roles: [payer], allow: { field: amount, op: LE, value: 900 }, call: book_expense }
