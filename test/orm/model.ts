import { Collection, EntitySchema, Type } from '@mikro-orm/core';

export class Shelf {
  id!: number;
  books = new Collection<Book>(this);
}
export class Book {
  id!: number;
  title!: string;
  code?: string;
  shelf!: Shelf;
  loads?: number;
}
export class Topic {}
export class Place {}
export class Pet {}
export class Dog extends Pet {}
export class Vehicle {}
export class Van extends Vehicle {}
export class Tally {}

/** Stored with a prefix, so that a conversion shows, and so does a second one. */
export class Prefixed extends Type<string, string> {
  override convertToDatabaseValue = (value: string) => `db:${value}`;
  override convertToJSValue = (value: string) => value?.slice('db:'.length);
  override getColumnType = () => 'text';
}

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;
const schemas: any[] = [
  {
    class: Shelf,
    properties: {
      id,
      books: { kind: '1:m', entity: () => Book, mappedBy: 'shelf', where: { code: 'a' }, orderBy: { title: 'desc' } },
    },
  },
  {
    class: Book,
    hooks: { onLoad: [({ entity }: any) => void (entity.loads = (entity.loads ?? 0) + 1)] },
    filters: {
      coded: { name: 'coded', cond: { code: 'a' } },
      titled: { name: 'titled', cond: { title: 'a' }, strict: true },
    },
    properties: {
      id,
      title: { ...text, fieldName: 'book_title' },
      code: { type: Prefixed, nullable: true },
      big: { type: 'bigint', nullable: true },
      state: { enum: true, items: ['new', 'old'], nullable: true },
      shout: { ...text, lazy: true, formula: (columns: any, table: any) => `upper(${columns.title}) || ${table}.id` },
      shelf: { kind: 'm:1', entity: () => Shelf },
      sameShelf: { kind: 'm:1', entity: () => Shelf, fieldName: 'shelf_id', persist: false },
      topics: { kind: 'm:n', entity: () => Topic, owner: true },
      place: { kind: 'embedded', entity: () => Place, nullable: true },
    },
  },
  {
    class: Topic,
    properties: {
      id,
      books: { kind: 'm:n', entity: () => Book, mappedBy: 'topics' },
      about: { kind: 'm:1', entity: () => [Shelf, Book] },
    },
  },
  { class: Place, embeddable: true, properties: { city: text } },
  { class: Pet, discriminatorColumn: 'kind', discriminatorValue: 'pet', properties: { id, kind: text, name: text } },
  { class: Dog, extends: Pet, discriminatorValue: 'dog', properties: { breed: text } },
  { class: Vehicle, inheritance: 'tpt', properties: { id, plate: text } },
  { class: Van, extends: Vehicle, properties: { load: { type: 'integer' } } },
  { class: Tally, expression: 'select 1 as total', properties: { total: { type: 'integer' } } },
];

export const entities = schemas.map((schema) => new EntitySchema(schema));
