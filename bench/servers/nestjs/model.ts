// Each class is both the entity and the GraphQL type, which saves nestjs-query a conversion.
import 'reflect-metadata';
import { GraphQLISODateTime, Int, ObjectType } from '@nestjs/graphql';
import type { FieldMiddleware } from '@nestjs/graphql';
import { SortDirection } from '@ptc-org/nestjs-query-core';
import {
  Authorize,
  FilterableField,
  FilterableRelation,
  FilterableUnPagedRelation,
} from '@ptc-org/nestjs-query-graphql';
import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { ACCESS, maskedFor } from '../access.ts';
import type { Claims } from '../access.ts';

export interface Context {
  claims: Claims;
}

const mask: FieldMiddleware<unknown, Context> = async ({ context }, next) => maskedFor(context.claims, await next());

@Entity('account')
@ObjectType('Account')
export class Account {
  @PrimaryColumn('int') @FilterableField(() => Int) id!: number;
  @Column('text') @FilterableField(() => String) name!: string;
  @Column('text') @FilterableField(() => String) region!: string;
}

@Entity('invoice_line')
@ObjectType('Line')
export class Line {
  @PrimaryColumn('int') @FilterableField(() => Int) id!: number;
  @Column('text') @FilterableField(() => String) sku!: string;
  @Column('int') @FilterableField(() => Int) quantity!: number;
  @Column('numeric') @FilterableField(() => String) price!: string;
  @ManyToOne(() => Invoice, 'lines') @JoinColumn({ name: 'invoice_id' }) invoice!: Invoice;
}

@Entity('invoice')
@ObjectType('Invoice')
@FilterableRelation('account', () => Account, { enableLookAhead: true })
@FilterableUnPagedRelation('lines', () => Line, { defaultSort: [{ field: 'id', direction: SortDirection.ASC }] })
export class Invoice {
  @PrimaryColumn('int') @FilterableField(() => Int) id!: number;
  @Column('int', { name: 'account_id' }) @FilterableField(() => Int) accountId!: number;
  @Column('text') @FilterableField(() => String, { middleware: ACCESS === 'guarded' ? [mask] : [] }) number!: string;
  @Column('text') @FilterableField(() => String) title!: string;
  @Column('text') @FilterableField(() => String) status!: string;
  @Column('int') @FilterableField(() => Int) priority!: number;
  @Column('numeric') @FilterableField(() => String) amount!: string;
  @Column('boolean') @FilterableField(() => Boolean) paid!: boolean;
  @Column('timestamptz', { name: 'issued_at' }) @FilterableField(() => GraphQLISODateTime) issuedAt!: Date;
  @Column('date', { name: 'due_on' }) @FilterableField(() => String) dueOn!: string;
  @Column('text', { nullable: true }) @FilterableField(() => String, { nullable: true }) note?: string;
  @ManyToOne(() => Account) @JoinColumn({ name: 'account_id' }) account!: Account;
  @OneToMany(() => Line, 'invoice') lines!: Line[];
}

if (ACCESS === 'guarded') {
  Authorize<Invoice>({ authorize: ({ claims }: Context) => ({ accountId: { eq: claims.account } }) })(Invoice);
}
