import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/core';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { checkRequest } from '../../src/testing.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';

class Spot {
  floorNumber!: number;
}

@ObjectType()
class Address {
  @Field(() => String) zipCode!: string;
  rent!: string;
  movedAt!: Date;
  isMain!: boolean;
  doorCode!: string;
  spot!: Spot;
}

@ObjectType()
class Shop {
  @Field(() => Int) id!: number;
  @Field(() => Address) address!: Address;
}

const entities = [
  new EntitySchema({ class: Spot, embeddable: true, properties: { floorNumber: { type: 'integer' } } }),
  new EntitySchema({
    class: Address,
    embeddable: true,
    properties: {
      zipCode: { type: 'string' },
      rent: { type: 'decimal', precision: 8, scale: 2 },
      movedAt: { type: 'Date' },
      isMain: { type: 'boolean' },
      doorCode: { type: 'string' },
      spot: { kind: 'embedded', entity: () => Spot },
    },
  }),
  new EntitySchema({
    class: Shop,
    properties: {
      id: { type: 'integer', primary: true },
      address: { kind: 'embedded', entity: () => Address, object: true },
    },
  }),
];
defineType(Address, { fields: { doorCode: { roles: ['admin'] } } });

let app: App;
beforeAll(async () => {
  const shops = defineList(Shop, {
    filters: {
      'address.zipCode': 'all',
      'address.rent': 'all',
      'address.movedAt': 'all',
      'address.isMain': 'all',
      'address.doorCode': 'all',
      'address.spot.floorNumber': 'all',
    },
    orders: ['address.rent'],
  });
  app = await startApp({
    sql: 'create table shop(id int primary key, address jsonb not null)',
    entities,
    lists: { shops },
  });
  const em = app.orm.em.fork();
  for (const [id, rent] of [
    [1, '100.00'],
    [2, '9.50'],
  ] as const) {
    const address = {
      zipCode: `z${id}`,
      rent,
      movedAt: new Date(`2026-01-0${id}T12:00Z`),
      isMain: id === 1,
      doorCode: 'x',
      spot: { floorNumber: id * 5 },
    };
    em.create(Shop, { id, address });
  }
  await em.flush();
});
afterAll(() => app.stop());

test.each([
  ['address.zipCode', 'LIKE', '2', [2]],
  ['address.rent', 'GT', 10, [1]],
  ['address.movedAt', 'EQ', '2026-01-02', [2]],
  ['address.isMain', 'EQ', true, [1]],
  ['address.spot.floorNumber', 'GT', 9, [2]],
])('%s, as MikroORM stored it, can be filtered', async (field, op, value, ids) => {
  expect(await app.ids('shops', where(field, op, value))).toEqual(ids);
});

test('it sorts as its type, and is still selected through the entity', async () => {
  const { records } = await app.page(
    'shops',
    { orders: [{ column: 'address.rent' }] },
    'records { address { zipCode } }',
  );
  expect(records).toEqual([{ address: { zipCode: 'z2' } }, { address: { zipCode: 'z1' } }]);
});

test("a part's roles hold, also against a search of the whole", async () => {
  expect(await app.error('shops', where('address.doorCode', 'EQ', 'x'))).toMatchObject({ reason: 'field.unknown' });
  expect(() => checkRequest(defineList(Shop, { filters: { address: ['CONTAINS'] } }), {}, { orm: app.orm })).toThrow(
    'CONTAINS does not fit',
  );
});
