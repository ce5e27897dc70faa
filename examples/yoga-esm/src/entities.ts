import 'reflect-metadata';
import { defineEntity, p } from '@mikro-orm/core';
import { Field, Int, ObjectType } from 'type-graphql';

export const Author = defineEntity({
  name: 'Author',
  properties: { id: p.integer().primary(), name: p.text() },
});

export const Book = defineEntity({
  name: 'Book',
  properties: {
    id: p.integer().primary(),
    title: p.text(),
    price: p.decimal(),
    author: () => p.manyToOne(Author).lazyRef(),
  },
});

@ObjectType('Author')
export class AuthorType {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
}

@ObjectType('Book')
export class BookType {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  @Field(() => String) price!: string;
  @Field(() => AuthorType) author!: AuthorType;
}
