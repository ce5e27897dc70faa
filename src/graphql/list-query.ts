import { EntitySchema } from '@mikro-orm/core';
import { Extensions, Query, UseMiddleware, createParameterDecorator } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { List } from '../list/define-list.js';
import type { DeclaredList } from './bound-list.js';
import { BasePageRequest } from './inputs.js';
import { checkedQueryOf, listMiddleware } from './list-middleware.js';
import { pageTypeOf } from './page-type.js';

export interface ListQueryOptions {
  /** The field's name; the method's by default. */
  name?: string;
  /** Goes before the description of the whitelist. */
  description?: string;
  /** The `@ObjectType` of the records, if that is not the entity's class. */
  type?: () => ClassType;
}

/**
 * Makes a resolver method the query `name(request: BasePageRequest): <Type>Page`. The method's first parameter is the
 * `CheckedQuery`; it is not called for a request that the list refuses.
 */
export function ListQuery<T extends object>(list: List<T>, options: ListQueryOptions = {}): MethodDecorator {
  const { name, description, type } = options;
  const recordClass = type?.() ?? ((EntitySchema.is(list.entity) ? list.entity.meta.class : list.entity) as ClassType);
  const pageType = pageTypeOf(recordClass);
  const querygate: DeclaredList = { list: list as unknown as List, recordClass };
  const request = { name: 'request', typeFunc: () => BasePageRequest, options: { nullable: true, validate: false } };

  return (prototype, method, descriptor) => {
    createParameterDecorator(checkedQueryOf, { arg: request })(prototype, method, 0);
    UseMiddleware(listMiddleware)(prototype, method, descriptor);
    Extensions({ querygate })(prototype, method, descriptor);
    Query(() => pageType, { name, description, nullable: false })(prototype, method, descriptor);
  };
}
