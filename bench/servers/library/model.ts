import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/postgresql';
import type { Collection } from '@mikro-orm/postgresql';
import { Field, Int, ObjectType } from 'type-graphql';

@ObjectType()
class Account {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => String) region!: string;
}

@ObjectType()
class Line {
  @Field(() => Int) id!: number;
  @Field(() => String) sku!: string;
  @Field(() => Int) quantity!: number;
  @Field(() => String) price!: string;
  invoice!: Invoice;
}

@ObjectType()
export class Invoice {
  @Field(() => Int) id!: number;
  @Field(() => String) number!: string;
  @Field(() => String) title!: string;
  @Field(() => String) status!: string;
  @Field(() => Int) priority!: number;
  @Field(() => String) amount!: string;
  @Field(() => Boolean) paid!: boolean;
  @Field(() => Date) issuedAt!: Date;
  @Field(() => String) dueOn!: string;
  @Field(() => String, { nullable: true }) note?: string;
  @Field(() => Account) account!: Account;
  @Field(() => [Line]) lines!: Collection<Line>;
}

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;

export const entities = [
  new EntitySchema({ class: Account, properties: { id, name: text, region: text } }),
  new EntitySchema({
    class: Invoice,
    properties: {
      id,
      number: text,
      title: text,
      status: text,
      priority: { type: 'integer' },
      amount: { type: 'decimal', precision: 12, scale: 2 },
      paid: { type: 'boolean' },
      issuedAt: { type: 'Date', columnType: 'timestamptz' },
      dueOn: { type: 'date' },
      note: { type: 'text', nullable: true },
      account: { kind: 'm:1', entity: () => Account },
      lines: { kind: '1:m', entity: () => Line, mappedBy: 'invoice' },
    },
  }),
  new EntitySchema({
    class: Line,
    tableName: 'invoice_line',
    properties: {
      id,
      sku: text,
      quantity: { type: 'integer' },
      price: { type: 'decimal', precision: 10, scale: 2 },
      invoice: { kind: 'm:1', entity: () => Invoice },
    },
  }),
];
