import { EntitySchema } from '@mikro-orm/core';
import {
  Extensions,
  FieldResolver,
  Query,
  UseMiddleware,
  createParameterDecorator,
  getMetadataStorage,
} from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { List } from '../list/define-list.js';
import type { DeclaredList } from './bound-list.js';
import { checkedQueryOf } from './checked-slot.js';
import { BasePageRequest } from './inputs.js';
import { listMiddleware } from './list-middleware.js';
import { nestedListMiddleware } from './nested-lists.js';
import { pageTypeOf } from './page-type.js';

export interface ListQueryOptions {
  /** The field's name; the method's by default. */
  name?: string;
  /** Goes before the description of the whitelist. */
  description?: string;
  /** The `@ObjectType` of the records, if that is not the entity's class. */
  type?: () => ClassType;
  /** In a `@Resolver(() => Parent)`: the parent's to-many relation whose rows it pages, if several lead to the list's entity. */
  relation?: string;
}

/**
 * Makes a resolver method the query `name(request: BasePageRequest): <Type>Page`. The method's first parameter is the
 * `CheckedQuery`; it is not called for a request that the list refuses. With a `@Root()` parameter or a `relation`, it is
 * a field of its resolver's type instead.
 */
export function ListQuery<T extends object>(list: List<T>, options: ListQueryOptions = {}): MethodDecorator {
  const { name, description, type, relation } = options;
  const recordClass = type?.() ?? ((EntitySchema.is(list.entity) ? list.entity.meta.class : list.entity) as ClassType);
  const pageType = pageTypeOf(recordClass);
  const request = { name: 'request', typeFunc: () => BasePageRequest, options: { nullable: true, validate: false } };

  return (prototype, method, descriptor) => {
    const takesRoot = getMetadataStorage().params.some(
      ({ kind, target, methodName }) => kind === 'root' && target === prototype.constructor && methodName === method,
    );
    const nesting = takesRoot || relation !== undefined ? { relation, takesRoot } : undefined;
    const querygate: DeclaredList = { list: list as unknown as List, recordClass, nesting };
    createParameterDecorator(checkedQueryOf, { arg: request })(prototype, method, 0);
    UseMiddleware(nesting ? nestedListMiddleware : listMiddleware)(prototype, method, descriptor);
    Extensions({ querygate })(prototype, method, descriptor);
    (nesting ? FieldResolver : Query)(() => pageType, { name, description, nullable: false })(
      prototype,
      method,
      descriptor,
    );
  };
}
