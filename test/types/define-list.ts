// Compiled by types.test.ts, never run. An @ts-expect-error that finds no error fails that test.
import { defineEntity, p } from '@mikro-orm/core';
import type { Collection, Opt, Ref } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import { converters, defineList, defineType } from '../../src/index.js';
import type { CheckedQuery, ListOptions } from '../../src/index.js';

enum Kind {
  STAFF = 1,
  GUEST = 2,
}
enum Colour {
  RED = 'red',
  BLUE = 'blue',
}
declare class Team {
  id: number;
  name: string;
  lead?: Ref<Person>;
  members: Collection<Person>;
}
declare class Tag {
  id: number;
  label: string;
  weight: number | null;
}
declare class Person {
  id: number;
  name: string;
  nick: string & Opt;
  age?: number | null;
  big: bigint;
  active: boolean & Opt;
  joined: Date;
  kind: Kind;
  colour: Colour;
  address: { city: string };
  team?: Team;
  tags: Collection<Tag>;
  greet(): string;
}

defineList(Person, {});
defineList(Person, {
  filters: {
    name: ['EQ', 'LIKE'],
    nick: ['LIKE'],
    age: ['GT', 'BETWEEN', 'IS_NULL'],
    big: ['LE'],
    active: ['EQ'],
    joined: 'all',
    kind: ['IN'],
    colour: ['EQ'],
    'team.name': ['LIKE_RIGHT'],
    city: { path: 'address.city', ops: ['LIKE'], ignoreCase: true, autoLike: false },
    far: { path: 'team.lead.team.members.tags.label', ops: ['LIKE'] },
    code: { path: 'age', ops: ['EQ'], convert: converters.enumByName({ YOUNG: 18 }) },
  },
  orders: ['id', { name: 'teamName', path: 'team.name' }],
  defaultOrder: [{ column: 'teamName', direction: 'DESC' }, { column: 'joined' }],
  relations: { tags: { filters: { label: ['LIKE'] } }, mates: { path: 'team.members', relations: { tags: {} } } },
  keyword: ['name', 'tags.label'],
  facets: ['kind'],
  metrics: { age: ['SUM'], lead: { path: 'team.lead.age', fns: ['MAX'] } },
  where: { filters: [{ field: 'active', op: 'EQ', value: true }] },
  limits: { size: 1000 },
});

declare const builtAtRunTime: ListOptions;
defineList(Person, builtAtRunTime);

const Book = defineEntity({ name: 'Book', properties: { id: p.integer().primary(), title: p.string() } });
defineList(Book, { filters: { title: ['LIKE'] }, orders: ['id'] });
// @ts-expect-error a misspelt property of an entity with no class
defineList(Book, { filters: { titel: ['EQ'] } });

// @ts-expect-error a misspelt name
defineList(Person, { filters: { nmae: ['EQ'] } });
// @ts-expect-error a misspelt name, long form
defineList(Person, { filters: { nmae: { ops: 'all' } } });
// @ts-expect-error a misspelt path
defineList(Person, { filters: { team: { path: 'team.nmae', ops: ['EQ'] } } });
// @ts-expect-error a misspelt path, far down
defineList(Person, { filters: { far: { path: 'team.lead.team.members.tags.lable', ops: 'all' } } });
// @ts-expect-error a path through a scalar
defineList(Person, { filters: { size: { path: 'name.length', ops: ['EQ'] } } });
// @ts-expect-error a method
defineList(Person, { filters: { greet: ['EQ'] } });
// @ts-expect-error LIKE on a number
defineList(Person, { filters: { age: ['LIKE'] } });
// @ts-expect-error LIKE on a number, through a relation
defineList(Person, { filters: { weight: { path: 'tags.weight', ops: ['EQ', 'LIKE'] } } });
// @ts-expect-error LIKE on a date
defineList(Person, { filters: { joined: ['LIKE_LEFT'] } });
// @ts-expect-error LIKE on an enum
defineList(Person, { filters: { colour: ['LIKE'] } });
// @ts-expect-error GT on a boolean
defineList(Person, { filters: { active: ['GT'] } });
// @ts-expect-error no such operator
defineList(Person, { filters: { name: ['INCLUDES'] } });
// @ts-expect-error a misspelt option of a filter
defineList(Person, { filters: { name: { ops: ['EQ'], ignorecase: true } } });
// @ts-expect-error a misspelt option
defineList(Person, { filters: {}, role: ['admin'] });
// @ts-expect-error a misspelt order
defineList(Person, { orders: ['id', 'jioned'] });
// @ts-expect-error a misspelt path of an order
defineList(Person, { orders: [{ name: 'team', path: 'taem.name' }] });
// @ts-expect-error a misspelt default order
defineList(Person, { defaultOrder: [{ column: 'jioned' }] });
// @ts-expect-error a misspelt keyword field
defineList(Person, { keyword: ['nmae'] });
// @ts-expect-error a misspelt facet
defineList(Person, { facets: ['knid'] });
// @ts-expect-error a misspelt metric
defineList(Person, { metrics: { aeg: ['SUM'] } });
// @ts-expect-error a misspelt relation
defineList(Person, { relations: { tgas: {} } });
// @ts-expect-error a field of the owner, in a relation's whitelist
defineList(Person, { relations: { tags: { filters: { name: ['EQ'] } } } });

defineType(Person, {
  softDelete: { path: 'active', active: true },
  scope: [
    { where: (context: { teamId: number }) => ({ filters: [{ field: 'team.id', op: 'EQ', value: context.teamId }] }) },
  ],
  fields: { name: { mask: 'name' } },
});
// @ts-expect-error a misspelt field
defineType(Person, { fields: { nmae: { roles: ['admin'] } } });
// @ts-expect-error no such mask
defineType(Person, { fields: { name: { mask: 'surname' } } });

declare const em: EntityManager;
declare const query: CheckedQuery<Person>;
void query.page(em);
void query.page(em.createQueryBuilder(Person, 'p').join('p.tags', 't').where({ 't.label': 'red' }));
// @ts-expect-error a builder on another entity
void query.page(em.createQueryBuilder(Tag));

defineList(Person, {
  record: 'person',
  writes: {
    create: { fields: ['name', 'team'], children: { tags: { fields: ['label'] } } },
    upsert: { on: ['name'], fields: ['name'] },
    update: { fields: ['name'], add: ['age'], roles: ['admin'] },
    delete: {},
    where: { atMost: 10 },
  },
});
// @ts-expect-error a misspelt field
defineList(Person, { record: 'person', writes: { create: { fields: ['nmae'] } } });
// @ts-expect-error a misspelt field to add to
defineList(Person, { record: 'person', writes: { update: { add: ['aeg'] } } });
// @ts-expect-error a misspelt field of the unique index
defineList(Person, { record: 'person', writes: { upsert: { on: ['nmae'], fields: ['name'] } } });
// @ts-expect-error a misspelt child
defineList(Person, { record: 'person', writes: { create: { children: { tgas: { fields: ['label'] } } } } });
// @ts-expect-error a misspelt field of a child
defineList(Person, { record: 'person', writes: { create: { children: { tags: { fields: ['lable'] } } } } });
// @ts-expect-error a misspelt action
defineList(Person, { record: 'person', writes: { craete: { fields: ['name'] } } });
// @ts-expect-error a misspelt action beside a right one
defineList(Person, { record: 'person', writes: { delete: {}, craete: { fields: ['name'] } } });
// @ts-expect-error a misspelt option of an action
defineList(Person, { record: 'person', writes: { update: { fields: ['name'], role: ['admin'] } } });

defineType(Person, { version: 'age', fill: { joined: { on: 'create', value: 'now' } } });
// @ts-expect-error a misspelt version
defineType(Person, { version: 'aeg' });
// @ts-expect-error a misspelt filled property
defineType(Person, { fill: { jioned: { on: 'create', value: 'now' } } });
// @ts-expect-error no such occasion
defineType(Person, { fill: { joined: { on: 'insert', value: 'now' } } });
