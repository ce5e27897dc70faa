import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';

export enum Kind {
  STAFF = 1,
  GUEST = 2,
}
registerEnumType(Kind, { name: 'Kind' });

/** The tables of cases/fixture.sql. Each call makes new classes, since rules belong to a class. */
export function peopleModel() {
  @ObjectType()
  class Team {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
    @Field(() => [Person]) members = new Collection<Person>(this);
    deleted!: number;
  }

  @ObjectType()
  class Tag {
    @Field(() => Int) id!: number;
    @Field(() => String) label!: string;
    @Field(() => Int, { nullable: true }) weight?: number;
    person!: Person;
    tenant!: string;
    deleted!: number;
  }

  @ObjectType()
  class Skill {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
    @Field(() => [Person]) people = new Collection<Person>(this);
  }

  @ObjectType()
  class Person {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
    @Field(() => Int, { nullable: true }) age?: number;
    @Field(() => String, { nullable: true }) email?: string;
    @Field(() => Boolean) active!: boolean;
    @Field(() => Kind) kind!: Kind;
    @Field(() => String, { nullable: true }) balance?: string;
    @Field(() => String, { nullable: true }) externalId?: bigint;
    @Field(() => Date) joined!: Date;
    @Field(() => String, { nullable: true }) born?: string;
    @Field(() => String, { nullable: true }) phone?: string;
    @Field(() => Team, { nullable: true }) team?: Team;
    @Field(() => [Tag]) tags = new Collection<Tag>(this);
    @Field(() => [Skill]) skills = new Collection<Skill>(this);
    secret?: string;
    tenant!: string;
    deleted!: number;
  }

  const id = { type: 'integer', primary: true } as const;
  const text = { type: 'text' } as const;
  const optionalText = { type: 'text', nullable: true } as const;
  const deleted = { type: 'smallint' } as const;
  const entities = [
    new EntitySchema({
      class: Team,
      properties: { id, name: text, deleted, members: { kind: '1:m', entity: () => Person, mappedBy: 'team' } },
    }),
    new EntitySchema({
      class: Tag,
      properties: {
        id,
        label: text,
        tenant: text,
        deleted,
        weight: { type: 'integer', nullable: true },
        person: { kind: 'm:1', entity: () => Person },
      },
    }),
    new EntitySchema({
      class: Skill,
      properties: { id, name: text, people: { kind: 'm:n', entity: () => Person, mappedBy: 'skills' } },
    }),
    new EntitySchema({
      class: Person,
      properties: {
        id,
        name: text,
        email: optionalText,
        phone: optionalText,
        secret: optionalText,
        tenant: text,
        deleted,
        age: { type: 'integer', nullable: true },
        active: { type: 'boolean' },
        kind: { enum: true, items: () => Kind },
        balance: { type: 'decimal', precision: 24, scale: 4, nullable: true },
        externalId: { type: 'bigint', fieldName: 'ext_id', nullable: true },
        joined: { type: 'Date' },
        born: { type: 'date', nullable: true },
        team: { kind: 'm:1', entity: () => Team, nullable: true },
        tags: { kind: '1:m', entity: () => Tag, mappedBy: 'person' },
        skills: { kind: 'm:n', entity: () => Skill, pivotTable: 'person_skill', inversedBy: 'people' },
      },
    }),
  ];
  return { Person, Team, Tag, Skill, entities };
}

/** cases/querygate.yaml, through the library. */
export function openPeople() {
  const model = peopleModel();
  const personPage = defineList(model.Person, {
    filters: {
      id: 'all',
      name: 'all',
      age: 'all',
      email: 'all',
      active: ['EQ'],
      kind: ['EQ', 'IN'],
      balance: 'all',
      externalId: 'all',
      joined: 'all',
      born: 'all',
      pattern: { path: 'name', ops: ['LIKE', 'NOT_LIKE'], autoLike: false },
      anyCaseName: { path: 'name', ops: ['EQ', 'LIKE'], ignoreCase: true },
      teamName: { path: 'team.name', ops: 'all' },
      tag: { path: 'tags.label', ops: ['EQ', 'NE', 'IN', 'NOT_IN'] },
      skill: { path: 'skills.name', ops: ['EQ'] },
    },
    orders: ['id', 'age', 'active', 'balance', 'joined', 'born', { name: 'teamName', path: 'team.name' }],
    relations: { tags: { filters: { label: ['EQ'], weight: ['GE'] } } },
    keyword: ['name', 'email', 'team.name'],
    facets: ['kind', 'active', 'age'],
    metrics: { age: ['MIN', 'MAX'], balance: ['SUM'] },
  });
  const strictPage = defineList(model.Person, {
    filters: { name: ['EQ'], age: ['EQ'] },
    defaultOrder: [{ column: 'joined', direction: 'DESC' }],
    emptyValues: 'reject',
    limits: { size: 1000 },
  });
  return { ...model, lists: { personPage, strictPage }, schema: { timeZone: 'Asia/Shanghai' } };
}

/** cases/access.yaml, through the library. */
export function guardedPeople(
  moreFields: { Person?: object; Team?: object } = {},
  extend?: (model: ReturnType<typeof peopleModel>) => void,
) {
  const model = peopleModel();
  extend?.(model);
  const softDelete = { path: 'deleted', active: 0 } as const;
  const scope = [{ path: 'tenant', claim: 'tenant', exceptRoles: ['admin'] }];
  defineType(model.Team, { softDelete, fields: moreFields.Team });
  defineType(model.Tag, { softDelete, scope });
  defineType(model.Person, {
    softDelete,
    scope,
    fields: {
      kind: { labels: { STAFF: 'Staff member', GUEST: 'Guest' } },
      phone: { mask: { as: 'phone', exceptRoles: ['admin'], lookup: true } },
      balance: { roles: ['admin'] },
      ...moreFields.Person,
    },
  });
  const personPage = defineList(model.Person, {
    filters: {
      id: 'all',
      name: 'all',
      phone: 'all',
      balance: 'all',
      teamName: { path: 'team.name', ops: 'all' },
      tag: { path: 'tags.label', ops: ['EQ', 'NE'] },
    },
    orders: ['id', 'phone', 'balance'],
    keyword: ['name', 'phone'],
    facets: ['kind'],
    metrics: { balance: ['SUM'] },
  });
  const staffPage = defineList(model.Person, {
    roles: ['admin'],
    where: { filters: [{ field: 'kind', op: 'EQ', value: 'STAFF' }] },
    filters: { name: 'all' },
  });
  return { ...model, lists: { personPage, staffPage } };
}
