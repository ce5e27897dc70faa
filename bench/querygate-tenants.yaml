version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
routing: { claim: org, schema: 'org_{}', template: org_0 }
types:
  Ticket:
    table: ticket
    fields:
      id:
      org:
      status: { labels: { table: status, value: code, label: name } }
lists:
  ticketPage: { type: Ticket, filters: { status: [EQ] } }
