import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { Collection, EntitySchema, Type } from '@mikro-orm/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Authorized, Field, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineType } from '../../src/index.js';
import { Prefixed } from '../orm/model.js';

export const SCHEMA = `
  create table author(id bigint primary key, name text not null, tenant text not null, is_banned boolean not null default false);
  create table book(id serial primary key, book_title text not null, code text, sealed bytea, state int not null, fee numeric(6,2), password text,
    words text[], doc jsonb, home_city text, author_id bigint references author, tenant text not null, gone boolean not null,
    ticket int, token uuid not null, added_at timestamptz(0) not null, touched_at timestamptz);
  create table pet(id serial primary key, kind text not null, name text not null, breed text);
  create table slip(id text primary key, note text, stamp timestamptz not null default now());
  create table log(at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);`;

export const DATA = `
  truncate author, book, pet, slip, log restart identity;
  insert into author values (1, 'Ann', 'n', false), (2, 'Bo', 's', false), (3, 'Cy', 'n', true);
  insert into book(book_title, tenant, gone, state, token, added_at)
    select *, 1, gen_random_uuid(), now() from (values ('one', 'n', false), ('two', 'n', false), ('theirs', 's', false), ('gone', 'n', true)) as given;
  insert into pet(kind, name) values ('pet', 'Tom');
  insert into slip values ('db:a', null, '2026-01-01 00:00:00.123456Z');`;

/** Converted by SQL in both directions. */
class Sealed extends Type<string, string> {
  override convertToDatabaseValueSQL = (key: string) => `convert_to(reverse(${key}), 'utf8')`;
  override convertToJSValueSQL = (key: string) => `reverse(convert_from(${key}, 'utf8'))`;
  override getColumnType = () => 'bytea';
}

enum State {
  DRAFT = 1,
  PRINTED = 2,
}
registerEnumType(State, { name: 'State' });

/** What MikroORM's hooks have done. */
export const heard = { tickets: 0, events: [] as string[] };

@ObjectType()
export class Author {
  @Field(() => ID) id!: bigint;
  @Field(() => String) name!: string;
  tenant!: string;
  isBanned!: boolean;
  books = new Collection<Book>(this);
}

export class Place {
  city?: string;
}

@ObjectType()
export class Book {
  @Field(() => Int) id!: number;
  @Field(() => String, { name: 'heading' }) title!: string;
  @Field(() => String, { nullable: true }) code?: string;
  @Field(() => String, { nullable: true }) sealed?: string;
  @Field(() => State) state: State = State.DRAFT;
  @Authorized('clerk') @Field(() => String, { nullable: true }) fee?: string;
  @Field(() => [String], { nullable: true }) words?: string[] = [];
  @Field(() => GraphQLJSON, { nullable: true }) doc?: object;
  @Field(() => Author, { nullable: true }) author?: Author;
  @Field(() => Int, { nullable: true }) ticket?: number;
  @Field(() => Date, { nullable: true }) touchedAt?: Date;
  password?: string;
  home?: Place;
  tenant!: string;
  gone!: boolean;
  token: string = randomUUID();
  addedAt = new Date();

  @Field(() => String) get shout(): string {
    return this.title.toUpperCase();
  }
}

@ObjectType()
export class Pet {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
}

@ObjectType()
export class Dog extends Pet {
  @Field(() => String, { nullable: true }) breed?: string;
}

@ObjectType()
export class Slip {
  @Field(() => String) id!: string;
  @Field(() => String, { nullable: true }) note?: string;
  @Field(() => Date) stamp!: Date;
}

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;
const optional = { type: 'text', nullable: true } as const;
const hear = (event: string) => [() => void heard.events.push(event)];
const schemas: any[] = [
  {
    class: Author,
    filters: { allowed: { name: 'allowed', cond: { isBanned: false }, default: true } },
    properties: {
      id: { type: 'bigint', primary: true },
      name: text,
      tenant: text,
      isBanned: { type: 'boolean' },
      books: { kind: '1:m', entity: () => Book, mappedBy: 'author' },
    },
  },
  { class: Place, embeddable: true, properties: { city: optional } },
  {
    class: Book,
    hooks: { beforeCreate: hear('beforeCreate'), afterUpdate: hear('afterUpdate'), onLoad: hear('onLoad') },
    properties: {
      id,
      title: { ...text, fieldName: 'book_title' },
      code: { type: Prefixed, nullable: true },
      sealed: { type: Sealed, nullable: true, runtimeType: 'string' },
      state: { enum: true, items: () => State, type: 'integer' },
      fee: { type: 'decimal', precision: 6, scale: 2, nullable: true },
      password: { ...optional, hidden: true },
      words: { type: 'string[]', nullable: true },
      doc: { type: 'json', nullable: true },
      home: { kind: 'embedded', entity: () => Place, nullable: true },
      author: { kind: 'm:1', entity: () => Author, nullable: true },
      tenant: text,
      gone: { type: 'boolean' },
      ticket: { type: 'integer', nullable: true, onCreate: () => ++heard.tickets },
      token: { type: 'uuid' },
      addedAt: { type: 'Date' },
      touchedAt: { type: 'Date', nullable: true, onUpdate: () => new Date(0) },
    },
  },
  { class: Pet, discriminatorColumn: 'kind', discriminatorValue: 'pet', properties: { id, name: text } },
  { class: Dog, extends: Pet, discriminatorValue: 'dog', properties: { breed: optional } },
  {
    class: Slip,
    properties: {
      id: { type: Prefixed, primary: true, runtimeType: 'string' },
      note: optional,
      stamp: { type: 'Date', version: true },
    },
  },
];
export const entities = schemas.map((schema) => new EntitySchema(schema));

const scope = [{ path: 'tenant', claim: 'tenant' }] as const;
defineType(Author, { scope });
const clean = { rules: { bannedWords: ['scam'] } };
defineType(Book, {
  scope,
  softDelete: { path: 'gone', active: false },
  audit: 'log',
  fields: { title: clean, code: clean, sealed: clean },
});
defineType(Slip, {});
