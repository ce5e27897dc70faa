import 'reflect-metadata';
import { expect, test } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { Field, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { buildListSchema, defineList, ListQuery, ListWrite } from '../../src/index.js';

/** Records a guard where Nest's decorator does. */
const UseGuards = (): any => (target: object, _: unknown, descriptor?: PropertyDescriptor) =>
  Reflect.defineMetadata('__guards__', [{ canActivate: () => false }], descriptor?.value ?? target);

@ObjectType()
class Secret {
  @Field(() => Int) id!: number;
}
const entity = new EntitySchema({ class: Secret, properties: { id: { type: 'integer', primary: true } } });
const secrets = defineList(Secret, {});
const orm = new MikroORM({ entities: [entity], dbName: 'unused' });

@Resolver()
class OnMethod {
  @UseGuards() @ListQuery(secrets) above() {}
  @ListQuery(secrets) @UseGuards() below() {}
  @UseGuards() @ListWrite(secrets) write() {}
}

@UseGuards()
@Resolver()
class OnClass {
  @ListQuery(secrets) page() {}
}

@UseGuards()
class Guarded {}

@Resolver()
class OnAncestor extends Guarded {
  @ListQuery(secrets) inherited() {}
}

@Resolver()
class Heir extends OnMethod {}

@Resolver()
class Open {
  @ListQuery(secrets) open() {}
}

@Resolver()
class Mixed {
  @ListQuery(secrets) open() {}
  @UseGuards() @Query(() => Int) other() {}
}

@UseGuards()
@Resolver()
class OnHeir extends Open {}

test.each([
  [OnMethod, ['above', 'below', 'write']],
  [Heir, ['above', 'below', 'write']],
  [OnClass, ['page']],
  [OnAncestor, ['inherited']],
  [OnHeir, ['open']],
])('%p is refused at start-up', async (resolver, methods) => {
  const { message } = await buildListSchema({ orm, resolvers: [resolver] }).catch((error) => error);
  expect(message.split('\n')).toEqual(
    methods.map((method) =>
      expect.stringMatching(`^${resolver.name}.${method}: Nest's @UseGuards does not run.*@Authorized`),
    ),
  );
});

test('a guard on a method that serves no list is left alone', async () => {
  const schema = await buildListSchema({ orm, resolvers: [Mixed] });
  expect(schema.getQueryType()?.getFields()).toHaveProperty('open');
});
