import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { StartEndpoint } from '../support/scenarios.js';

/** The types and lists of writes.yaml, as an application declares them. */
export function shopModel() {
  @ObjectType()
  class Brand {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
    shop!: string;
    deleted!: number;
    products = new Collection<Product>(this);
  }

  @ObjectType()
  class Colour {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
  }

  @ObjectType()
  class Size {
    @Field(() => Int) id!: number;
    @Field(() => String) label!: string;
    product!: Product;
    deleted!: boolean;
  }

  @ObjectType()
  class Product {
    @Field(() => Int) id!: number;
    @Field(() => String) sku!: string;
    @Field(() => String) name!: string;
    @Field(() => String, { nullable: true }) note?: string;
    @Field(() => String, { nullable: true }) price?: string;
    @Field(() => String, { nullable: true }) cost?: string;
    @Field(() => Int, { nullable: true }) stock?: number;
    @Field(() => String, { nullable: true }) contact?: string;
    @Field(() => String, { nullable: true }) pin?: string;
    @Field(() => Int, { nullable: true }) brandId?: number;
    @Field(() => String) shop!: string;
    @Field(() => Int) version!: number;
    @Field(() => String, { nullable: true }) updatedBy?: string;
    @Field(() => Brand, { nullable: true }) brand?: Brand;
    @Field(() => [Colour]) colours = new Collection<Colour>(this);
    @Field(() => [Size]) sizes = new Collection<Size>(this);
    createdAt!: Date;
    deletedAt?: Date;
  }

  @ObjectType()
  class Event {
    @Field(() => String) id!: bigint;
    @Field(() => String) title!: string;
    @Field(() => GraphQLJSON, { nullable: true }) payload?: object;
  }

  const id = { type: 'integer', primary: true } as const;
  const text = { type: 'text' } as const;
  const optional = { type: 'text', nullable: true } as const;
  const money = { type: 'decimal', precision: 8, scale: 2, nullable: true } as const;
  const entities = [
    new EntitySchema({
      class: Brand,
      properties: {
        id,
        name: text,
        shop: text,
        deleted: { type: 'smallint' },
        products: { kind: '1:m', entity: () => Product, mappedBy: 'brand' },
      },
    }),
    new EntitySchema({ class: Colour, properties: { id, name: text } }),
    new EntitySchema({
      class: Size,
      properties: { id, label: text, deleted: { type: 'boolean' }, product: { kind: 'm:1', entity: () => Product } },
    }),
    new EntitySchema({
      class: Product,
      properties: {
        id,
        sku: { type: 'string', length: 8 },
        name: text,
        note: optional,
        price: money,
        cost: money,
        stock: { type: 'integer', nullable: true },
        contact: optional,
        pin: optional,
        brandId: { type: 'integer', nullable: true, persist: false },
        shop: text,
        version: { type: 'integer', version: true },
        createdAt: { type: 'Date' },
        updatedBy: optional,
        deletedAt: { type: 'Date', nullable: true },
        brand: { kind: 'm:1', entity: () => Brand, nullable: true },
        colours: { kind: 'm:n', entity: () => Colour, pivotTable: 'product_colour' },
        sizes: { kind: '1:m', entity: () => Size, mappedBy: 'product' },
      },
    }),
    new EntitySchema({
      class: Event,
      properties: { id: { type: 'bigint', primary: true }, title: text, payload: { type: 'json', nullable: true } },
    }),
  ];

  defineType(Brand, {
    softDelete: { path: 'deleted', active: 0 },
    scope: [{ path: 'shop', claim: 'shop' }],
    relations: { products: { onDelete: 'restrict' } },
  });
  defineType(Product, {
    softDelete: { path: 'deletedAt', active: null },
    scope: [{ path: 'shop', claim: 'shop', exceptRoles: ['admin'] }],
    fill: { createdAt: { on: 'create', value: 'now' }, updatedBy: { on: 'write', claim: 'sub' } },
    fields: {
      sku: { rules: { pattern: /^[A-Z][0-9]+$/ } },
      cost: { roles: ['admin'] },
      stock: { rules: { min: 0 } },
      contact: { mask: { as: 'phone', exceptRoles: ['admin'] } },
      pin: { writeOnly: true },
    },
    relations: { sizes: { onDelete: 'cascade' } },
  });
  defineType(Size, { softDelete: { path: 'deleted', active: false } });
  defineType(Event, { fill: { id: { on: 'create', generate: 'snowflake' } } });

  const fields = ['name', 'note', 'price', 'cost', 'contact', 'pin', 'brandId', 'shop', 'colours'] as const;
  const children = { sizes: { fields: ['label'] } } as const;
  const lists = {
    productPage: defineList(Product, {
      record: 'product',
      authenticated: true,
      filters: { id: 'all', name: 'all', stock: 'all', brandName: { path: 'brand.name', ops: 'all' } },
      writes: {
        create: { fields: ['sku', 'stock', ...fields], children },
        update: { fields, add: ['stock'], children },
        upsert: { on: ['sku'], fields: ['sku', 'name', 'price'] },
        delete: {},
        restore: { roles: ['admin'] },
        purge: { roles: ['admin'] },
        where: { atMost: 50 },
      },
    }),
    binPage: defineList(Product, { deleted: 'only', roles: ['admin'] }),
    brandPage: defineList(Brand, { record: 'brand', writes: { delete: {} } }),
    eventPage: defineList(Event, { record: 'event', writes: { create: { fields: ['title', 'payload'] } } }),
  };
  return { Product, Brand, Size, entities, lists };
}

export const shopInLibrary: StartEndpoint = (sql) => startApp({ sql, ...shopModel(), isTransactional: true });
