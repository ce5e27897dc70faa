import 'reflect-metadata';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';

@ObjectType()
class Pet {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  gone!: boolean;

  @Field(() => String)
  get sound() {
    return '…';
  }
}

@ObjectType()
class Dog extends Pet {
  @Field(() => String) breed!: string;

  override get sound() {
    return `${this.breed} woof`;
  }
}

@ObjectType()
class Vehicle {
  @Field(() => Int) id!: number;
  @Field(() => String) plate!: string;
}

@ObjectType()
class Van extends Vehicle {
  @Field(() => Int) load!: number;
}

@ObjectType()
class Shipment {
  @Field(() => String) depot!: string;
  @Field(() => Int) serial!: number;
  @Field(() => [Parcel]) parcels = new Collection<Parcel>(this);
}

@ObjectType()
class Parcel {
  @Field(() => Int) id!: number;
  @Field(() => Shipment) shipment!: Shipment;
}

defineType(Pet, { softDelete: { path: 'gone', active: false } });

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;
const entities = [
  new EntitySchema({
    class: Pet,
    discriminatorColumn: 'species',
    discriminatorValue: 'pet',
    properties: { id, name: text, gone: { type: 'boolean' } },
  }),
  new EntitySchema({ class: Dog, extends: Pet, discriminatorValue: 'dog', properties: { breed: text } } as any),
  new EntitySchema({ class: Vehicle, inheritance: 'tpt', properties: { id, plate: text } }),
  new EntitySchema({ class: Van, extends: Vehicle, properties: { load: { type: 'integer' } } } as any),
  new EntitySchema({
    class: Shipment,
    properties: {
      depot: { ...text, primary: true },
      serial: id,
      parcels: { kind: '1:m', entity: () => Parcel, mappedBy: 'shipment' },
    },
  }),
  new EntitySchema({ class: Parcel, properties: { id, shipment: { kind: 'm:1', entity: () => Shipment } } }),
];

let app: App;
beforeAll(async () => {
  app = await startApp({
    entities,
    sql: `
      create table pet (id int primary key, species text, name text, gone boolean, breed text);
      insert into pet values (1, 'pet', 'Fin', false, null), (2, 'dog', 'Rex', false, 'pug'), (3, 'dog', 'Old', true, 'lab');
      create table vehicle (id int primary key, plate text);
      create table van (id int primary key, load int);
      insert into vehicle values (1, 'A1'), (2, 'B2'), (3, 'B3');
      insert into van values (2, 20), (3, 30);
      create table shipment (depot text, serial int, primary key (depot, serial));
      create table parcel (id int primary key, shipment_depot text, shipment_serial int);
      insert into shipment values ('a', 1), ('a', 2), ('b', 1), ('b', 2);
      insert into parcel values (1, 'a', 1), (2, 'a', 2), (3, 'b', 1), (4, 'b', 2), (5, 'a', 2)`,
    lists: {
      pets: defineList(Pet, {}),
      dogs: defineList(Dog, { filters: { name: 'all' } }),
      vans: defineList(Van, { filters: { plate: 'all' }, orders: ['load'] }),
      shipments: defineList(Shipment, { filters: { 'parcels.id': 'all' } }),
    },
  });
});
afterAll(() => app.stop());

test("a subclass in its parent's table has its own rows, under its parent's rules", async () => {
  expect(await app.page('dogs', {}, 'records { name breed } total')).toEqual({
    records: [{ name: 'Rex', breed: 'pug' }],
    total: 1,
  });
  expect(await app.page('pets', {}, 'records { sound }')).toEqual({ records: [{ sound: '…' }, { sound: 'pug woof' }] });
});

test("a subclass with a table of its own has its parent's columns", async () => {
  const request = { ...where('plate', 'LIKE', 'B'), orders: [{ column: 'load', direction: 'DESC' }] };
  expect(await app.page('vans', request, 'records { plate load }')).toEqual({
    records: [
      { plate: 'B3', load: 30 },
      { plate: 'B2', load: 20 },
    ],
  });
});

test('children of a composite key go to their own parent alone', async () => {
  const { records } = await app.page(
    'shipments',
    where('parcels.id', 'IN', [2, 3]),
    'records { depot parcels { id shipment { serial } } }',
  );
  const [{ text, values }] = app.sent;
  expect(await app.database.query(text, values)).toHaveLength(records.length + 3);
  expect(records).toEqual([
    {
      depot: 'a',
      parcels: [
        { id: 2, shipment: { serial: 2 } },
        { id: 5, shipment: { serial: 2 } },
      ],
    },
    { depot: 'b', parcels: [{ id: 3, shipment: { serial: 1 } }] },
  ]);
});
