import 'reflect-metadata';
import { Collection, type Rel } from '@mikro-orm/core';
import { Entity, ManyToOne, OneToMany, PrimaryKey, Property } from '@mikro-orm/decorators/legacy';
import { Authorized, Field, Int, ObjectType } from 'type-graphql';

@Entity()
@ObjectType()
export class Author {
  @PrimaryKey({ type: 'integer' }) @Field(() => Int) id!: number;
  @Property({ type: 'text' }) @Field() name!: string;
  @OneToMany(() => Book, 'author') @Field(() => [Book]) books = new Collection<Book>(this);
}

@Entity()
@ObjectType()
export class Book {
  @PrimaryKey({ type: 'integer' }) @Field(() => Int) id!: number;
  @Property({ type: 'text' }) @Field() title!: string;
  @Property({ type: 'decimal' }) @Authorized('staff') @Field() price!: string;
  @ManyToOne(() => Author) @Field(() => Author) author!: Rel<Author>;
}
