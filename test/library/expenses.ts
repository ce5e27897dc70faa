import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { Authorized, Field, Int, ObjectType } from 'type-graphql';
import { Needs, defineList, defineType } from '../../src/index.js';

export const TABLES = `
  create table unit(id int primary key, name text not null, parent_id int references unit, head text);
  create table expense(id serial primary key, kind text not null, title text not null, owner text not null, unit_id int not null references unit,
    status text not null, comment text, decided_by text, phone text, grade text, iban text, miles int, version int not null default 1);
  create table booking(expense_id int);
  create function book(id int) returns void language sql as 'insert into booking values (id)';`;

export const ROWS = `
  truncate unit, expense, booking restart identity;
  insert into unit values (1, 'all', null, 'chief'), (2, 'sales', 1, 'lead'), (3, 'labs', 1, null);
  insert into expense(kind, title, owner, unit_id, status, phone, grade, iban, miles) values
    ('plain', 'taxi', 'clerk', 2, 'draft', '13800000001', 'A', 'DE1', null),
    ('plain', 'hotel', 'clerk', 2, 'submitted', '13800000002', 'B', 'DE2', null),
    ('plain', 'lunch', 'lead', 2, 'submitted', '13800000003', 'A', 'DE3', null),
    ('plain', 'flask', 'chemist', 3, 'submitted', '13800000004', 'A', 'DE4', null),
    ('trip', 'fair', 'clerk', 2, 'draft', null, null, null, 10),
    ('trip', 'moon', 'clerk', 2, 'draft', null, null, null, 5000);`;

@ObjectType()
export class Unit {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  parent?: Unit;
  head?: string;
  @Field(() => [Expense]) expenses = new Collection<Expense>(this);
}

/** No entity itself. */
@ObjectType()
class Owned {
  owner!: string;
  @Field(() => String) title!: string;
}

@ObjectType()
export class Expense extends Owned {
  @Field(() => Int) id!: number;
  @Field(() => String) status!: string;
  @Field(() => String, { nullable: true }) comment?: string;
  @Field(() => String, { nullable: true }) decidedBy?: string;
  @Field(() => String, { nullable: true }) phone?: string;
  @Field(() => String, { nullable: true }) grade?: string;
  @Authorized('payroll') @Field(() => String, { nullable: true }) iban?: string;
  @Field(() => Int) version!: number;
  @Field(() => Unit) unit!: Unit;
  kind!: string;

  @Field(() => String)
  @Needs('grade')
  get heading() {
    return `${this.title} (${this.grade ?? 'none'})`;
  }
}

@ObjectType()
export class Trip extends Expense {
  @Field(() => Int, { nullable: true }) miles?: number;
}

const text = { type: 'text' } as const;
const optional = { ...text, nullable: true } as const;
const id = { type: 'integer', primary: true } as const;
export const entities = [
  new EntitySchema<Unit>({
    class: Unit,
    properties: {
      id,
      name: text,
      head: optional,
      parent: { kind: 'm:1', entity: () => Unit, nullable: true },
      expenses: { kind: '1:m', entity: () => Expense, mappedBy: 'unit' },
    },
  }),
  new EntitySchema<any>({
    class: Expense,
    discriminatorColumn: 'kind',
    discriminatorValue: 'plain',
    properties: {
      ...{ id, kind: text, title: text, owner: text, status: text, comment: optional, decidedBy: optional },
      ...{ phone: optional, grade: optional, iban: optional },
      version: { type: 'integer', version: true },
      unit: { kind: 'm:1', entity: () => Unit },
    },
  }),
  new EntitySchema<any>({
    class: Trip,
    extends: Expense,
    discriminatorValue: 'trip',
    properties: { miles: { type: 'integer', nullable: true } },
  } as any),
];

defineType(Unit, { relations: { expenses: { private: true } } });
defineType(Owned, {
  named: { mine: { field: 'owner', op: 'EQ', claim: 'sub' } },
  policy: { read: { field: 'title', op: 'NE', value: 'moon' } },
});
defineType<Expense>(Expense, {
  named: {
    below: { some: 'unit', up: 'parent', where: { field: 'head', op: 'EQ', claim: 'sub' } },
    draft: { all: ['mine', { field: 'status', op: 'EQ', value: 'draft', message: 'It is no longer a draft.' }] },
    decidable: {
      all: [
        'below',
        { not: 'mine', message: 'Someone else decides yours.' },
        { field: 'status', op: 'EQ', value: 'submitted' },
      ],
    },
  },
  policy: { read: { any: ['mine', 'below'] }, write: 'draft' },
  fill: { owner: { on: 'create', claim: 'sub' }, status: { on: 'create', value: 'draft' } },
  fields: {
    phone: { visible: 'mine', mask: { as: 'phone', exceptRoles: ['payroll'] } },
    grade: { visible: 'mine', labels: { A: 'First', B: 'Second' } },
    iban: { visible: 'mine' },
  },
});

export const expenses = defineList(Expense, {
  record: 'expense',
  filters: { id: 'all', grade: 'all' },
  orders: ['id'],
  writes: {
    create: { fields: ['title', 'unit', 'grade'] },
    update: { fields: ['title', 'grade'] },
    delete: {},
    actions: {
      submit: { set: { status: { value: 'submitted' } } },
      approve: {
        roles: ['manager'],
        allow: 'decidable',
        set: { status: { value: 'approved' }, decidedBy: { claim: 'sub' } },
        call: 'book',
      },
      reject: {
        roles: ['manager'],
        allow: 'decidable',
        set: { status: { value: 'rejected' } },
        fields: ['comment', 'grade'],
        required: ['comment'],
      },
      handOver: { allow: 'draft', set: { owner: { value: 'chemist' } } },
    },
  },
});
export const trips = defineList(Trip, { record: 'trip', writes: { update: { fields: ['title', 'miles'] } } });
export const units = defineList(Unit, { record: 'unit' });

export const CLERK = { sub: 'clerk', roles: ['staff'] };
export const LEAD = { sub: 'lead', roles: ['staff', 'manager'] };
export const CHIEF = { sub: 'chief', roles: ['staff', 'manager', 'payroll'] };
export const authChecker = ({ context }: any, roles: string[]) =>
  roles.some((role) => context.caller?.roles?.includes(role));
