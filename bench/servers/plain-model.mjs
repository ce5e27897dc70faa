// The entities and GraphQL types of the plain stack. Decorators are called as functions, so nothing needs compiling.
import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, InputType, Int, ObjectType } from 'type-graphql';

class Account {}
class Line {}
export class Invoice {}
export class InvoicePage {}
class Condition {}
class Order {}
export class InvoiceRequest {}

function declare(decorator, target, required, optional = {}) {
  for (const [name, type] of Object.entries({ ...required, ...optional })) {
    Field(() => type, { nullable: name in optional })(target.prototype, name);
  }
  decorator()(target);
}

declare(ObjectType, Account, { id: Int, name: String, region: String });
declare(ObjectType, Line, { id: Int, sku: String, quantity: Int, price: String });
declare(
  ObjectType,
  Invoice,
  { id: Int, number: String, title: String, status: String, priority: Int, amount: String, paid: Boolean },
  { issuedAt: Date, dueOn: String, note: String, account: Account, lines: [Line] },
);
declare(ObjectType, InvoicePage, { records: [Invoice] }, { total: Int, hasNext: Boolean, endCursor: String });
declare(
  InputType,
  Condition,
  {},
  { field: String, op: String, value: GraphQLJSON, and: [Condition], or: [Condition], lines: [Condition] },
);
declare(InputType, Order, { field: String, direction: String });
declare(InputType, InvoiceRequest, { size: Int, orders: [Order] }, { where: Condition, after: String });

const id = { type: 'integer', primary: true };
const text = { type: 'text' };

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
      issuedAt: { type: 'datetime' },
      dueOn: { type: 'date' },
      note: { type: 'text', nullable: true },
      account: { kind: 'm:1', entity: () => Account },
      lines: { kind: '1:m', entity: () => Line, mappedBy: 'invoice', orderBy: { id: 'asc' } },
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
