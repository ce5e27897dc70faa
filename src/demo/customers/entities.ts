import { EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineType } from '../../index.js';

export enum CustomerTier {
  BASIC = 1,
  SILVER = 2,
  GOLD = 3,
}
registerEnumType(CustomerTier, { name: 'CustomerTier' });

@ObjectType()
export class Customer {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => String) tenant!: string;
  @Field(() => CustomerTier) tier!: CustomerTier;
  @Field(() => String, { description: 'Masked, except for the admin role.' }) phone!: string;
  @Field(() => String, { nullable: true, description: 'For the admin role.' }) creditLimit!: string;
}

defineType(Customer, {
  scope: [{ path: 'tenant', claim: 'tenant', exceptRoles: ['admin'] }],
  fields: {
    tier: { labels: { BASIC: 'Basic 普通', SILVER: 'Silver 银卡', GOLD: 'Gold 金卡' } },
    phone: { mask: { as: 'phone', exceptRoles: ['admin'], lookup: true } },
    creditLimit: { roles: ['admin'] },
  },
});

export const customerEntities = [
  new EntitySchema({
    class: Customer,
    properties: {
      id: { type: 'integer', primary: true },
      name: { type: 'text' },
      tenant: { type: 'text' },
      tier: { enum: true, items: () => CustomerTier },
      phone: { type: 'text' },
      creditLimit: { type: 'decimal', precision: 10, scale: 2 },
    },
  }),
];
