# Every kind of write, and the other options that shape a schema. `npm run compat` records the schema that it gives.
version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }

types:
  Person:
    table: person
    softDelete: { column: deleted, active: 0 }
    scope: [{ column: tenant, claim: tenant }]
    version: ext_id
    fill: { joined: { on: create, value: now } }
    fields:
      id:
      name: { rules: { minLength: 1 } }
      age:
      email: { mask: email }
      active:
      kind: { enum: { STAFF: 1, GUEST: 2 } }
      balance:
      version: { column: ext_id }
      joined:
      born:
      teamId: { labels: { table: team, value: id, label: name } }
      secret: { writeOnly: true }
      shout: { formula: upper($row.name) }
      tagCount: { aggregate: { relation: tags, fn: COUNT } }
    relations:
      team: { type: Team, column: team_id }
      tags: { type: Tag, foreignColumn: person_id, onDelete: cascade, list: tagPage }
      skills: { type: Skill, through: person_skill }
  Team: { table: team, fields: [id, name] }
  Tag:
    table: tag
    softDelete: { column: deleted, active: 0 }
    scope: [{ column: tenant, claim: tenant }]
    fields: [id, label, weight]
  Skill: { table: skill, fields: [id, name] }

lists:
  personPage:
    type: Person
    record: person
    filters: { id: all, name: all }
    writes:
      create:
        fields: [id, name, age, email, active, kind, balance, born, secret, team, skills]
        children: &tags { tags: { fields: [id, label, weight] } }
      update:
        fields: [name, age, email, active, kind, balance, born, secret, team, skills]
        add: [age, balance]
        children: *tags
      delete: {}
      restore: {}
      purge: {}
      where: { atMost: 100 }
  tagPage: { type: Tag, filters: { label: all }, orders: [weight] }
  skillPage:
    type: Skill
    record: skill
    writes: { upsert: { on: [id], fields: [id, name] } }
