import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, Info, Query, Resolver } from 'type-graphql';
import { describeList, orderNameOf } from '../list/describe-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Relation } from '../model/entity.js';
import { pathTo } from '../model/resolve-path.js';
import type { Caller } from '../model/type-options.js';
import { isMasked, maySelect, mayUse } from '../model/visibility.js';
import { mayList } from '../plan/access.js';
import type { Access } from '../plan/access.js';
import type { ListColumn, ListInfo } from '../request/capabilities.js';
import { QueryError } from '../request/query-error.js';
import { ERROR_CODES } from '../request/reasons.js';
import { boundListsOf } from './bound-list.js';
import { ERROR_REASONS } from './enums.js';
import { accessOf, executionOf } from './execution.js';
import { ListInfoType } from './list-info-types.js';
import type { RecordType } from './record-type.js';

function mayRead({ entity }: RecordType, access: Access): boolean {
  try {
    access.scopeOf(entity);
    return true;
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}

function columnsOf(list: ResolvedList, recordType: RecordType, access: Access, via?: Relation): ListColumn[] {
  const caller: Caller | undefined = access.caller;
  return [...recordType.fields].flatMap(([name, source]): ListColumn[] => {
    if ((source.kind !== 'column' && source.kind !== 'relation') || !maySelect(source.rules, caller)) return [];
    if (source.kind === 'relation') {
      if (via || source.relation.many || !mayRead(source.target, access)) return [];
      const related = columnsOf(list, source.target, access, source.relation);
      return related.map((column) => ({ ...column, path: [name, ...column.path] }));
    }
    const path = pathTo(source.column, via ? [via] : []);
    const isText = source.isLabel === true || isMasked(source.rules, caller);
    const order = !isText && mayUse(path, caller) ? orderNameOf(list, path) : undefined;
    return [{ path: [name], type: isText ? 'TEXT' : source.column.type, order: order ?? null }];
  });
}

@Resolver()
export class ListsResolver {
  @Query(() => [ListInfoType], {
    nullable: false,
    description: 'The lists that the caller may read, with all that a filter form needs.',
  })
  lists(@Ctx() context: object, @Info() info: GraphQLResolveInfo): ListInfo[] {
    return boundListsOf(info.schema).flatMap(({ list, recordType, callerOf }) => {
      const access = accessOf(executionOf(context, info), callerOf);
      if (!mayList(list, access.caller) || !mayRead(recordType, access)) return [];
      return {
        ...describeList(list, access.caller),
        recordType: recordType.type.name,
        columns: columnsOf(list, recordType, access),
        errorCodes: ERROR_CODES,
        errorReasons: ERROR_REASONS,
      };
    });
  }
}
