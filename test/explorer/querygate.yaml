version: 1
auth:
  jwt: { secretEnv: JWT_SECRET }
  rolesClaim: roles

# Less than the explorer's first question needs, so that every test also proves that it asks again for less.
limits: { depth: 8 }

types:
  Person:
    table: person
    fields:
      id:
      name:
      age:
      kind: { enum: { STAFF: 1, GUEST: 2, ROBOT: 3 } }
      active:
      joined:
    relations:
      team: { type: Team, column: team_id }
      tags: { type: Tag, foreignColumn: person_id }
  Team: { table: team, fields: [id, name] }
  Tag: { table: tag, fields: [id, label, weight] }
  Reading: { table: reading, fields: [id, isOdd] }
  Item:
    table: item
    fields: [id, sizes, attrs, open, net, lasts, body, at]
    relations: { reviews: { type: Review, foreignColumn: item_id, list: reviewPage } }
  Review: { table: review, fields: [id, stars] }

lists:
  personPage:
    type: Person
    public: true
    filters:
      name: all
      age: all
      kind: [EQ, IN]
      active: [EQ]
      joined: all
      teamName: { path: team.name, ops: [EQ, IS_NULL] }
    orders: [id, age, active, { name: teamName, path: team.name }]
    relations:
      tags: { filters: { label: [EQ], weight: [GE] } }
    keyword: [name]
    facets: [kind, { name: teamName, path: team.name }]
  readingPage:
    type: Reading
    public: true
    filters: { isOdd: [EQ] }
    facets: [isOdd]
  teamPage:
    type: Team
    roles: [admin]
  itemPage:
    type: Item
    public: true
    filters:
      sizes: [HAS, HAS_ALL]
      attrs: [HAS, CONTAINS]
      open: [CONTAINS, OVERLAPS]
      net: [CONTAINS]
      lasts: all
      body: { ops: [MATCHES], language: english }
      at: all
    orders: [id]
    facets: [at]
  reviewPage: { type: Review, public: true, orders: [id] }
