import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { ListQuery, buildListSchema, defineList, type CheckedQuery } from 'querygate';
import { Ctx, Directive, Field, Int, ObjectType, Resolver } from 'type-graphql';
import { serveSubgraph, type Context } from './subgraph.js';

@Directive('@key(fields: "id", resolvable: false)')
@ObjectType('Book')
class BookReference {
  @Field(() => Int) id!: number;
}

@ObjectType()
class Review {
  @Field(() => Int) id!: number;
  @Field(() => Int) stars!: number;
  bookId!: number;

  @Field(() => BookReference, { nullable: true })
  book(): BookReference {
    return { id: this.bookId };
  }
}

@Resolver()
class ReviewResolver {
  @ListQuery(defineList(Review, { filters: { stars: 'all' }, facets: ['stars'] }))
  reviewPage(query: CheckedQuery<Review>, @Ctx() { em }: Context) {
    return query.page(em);
  }
}

const integer = { type: 'integer' } as const;
const properties = { id: { ...integer, primary: true }, stars: integer, bookId: integer };
const orm = await MikroORM.init({
  entities: [new EntitySchema({ class: Review, properties })],
  clientUrl: process.env.DATABASE_URL,
});
const schema = await buildListSchema({ orm, resolvers: [ReviewResolver], subgraph: 'reviews' });

export const url = await serveSubgraph(schema, orm);
