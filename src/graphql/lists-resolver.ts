import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, Extensions, Info, Query, Resolver } from 'type-graphql';
import { describeList, filterNameOf, orderNameOf } from '../list/describe-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Column, Relation } from '../model/entity.js';
import { pathTo } from '../model/resolve-path.js';
import { isHiddenOnSomeRows, unshownColumn } from '../model/rule-columns.js';
import type { Caller } from '../model/type-options.js';
import { isAuthorized, isMasked, maySee, mayUse } from '../model/visibility.js';
import { mayList } from '../plan/access.js';
import type { Access } from '../plan/access.js';
import { describeWrites } from '../plan/write/describe-writes.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import type { ListColumn, ListInfo } from '../request/capabilities.js';
import { ERROR_CODES } from '../request/reasons.js';
import { authorize } from './authorize.js';
import { boundListsOf, withNestedLists } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { ERROR_REASONS } from './enums.js';
import { accessOf, executionOf } from './execution.js';
import { ListInfoType } from './list-info-types.js';
import { mayRead } from './may-read.js';
import type { FieldSource, RecordType } from './record-type.js';

function columnsOf(list: ResolvedList, recordType: RecordType, access: Access, via?: Relation): ListColumn[] {
  const caller: Caller | undefined = access.viewer;
  return [...recordType.fields].flatMap(([name, source]): ListColumn[] => {
    if (source.kind !== 'column' && source.kind !== 'relation') return [];
    if (!maySee((source.kind === 'column' ? source.column : source.relation).rules, caller)) return [];
    if (source.kind === 'relation') {
      if (via || source.relation.many || !mayRead(source.target, access)) return [];
      const related = columnsOf(list, source.target, access, source.relation);
      return related.map((column) => ({ ...column, path: [name, ...column.path] }));
    }
    const { derivation } = unshownColumn(source.column);
    if (derivation?.kind === 'aggregate' && !mayRead({ entity: derivation.relation.target }, access)) return [];
    const path = pathTo(source.column, via ? [via] : []);
    const isText = source.isLabel === true || isMasked(source.rules, caller);
    const order = !isText && mayUse(path, caller) ? orderNameOf(list, path) : undefined;
    const filter = source.isLabel ? undefined : filterNameOf(list, path, caller);
    const type = isText ? 'TEXT' : source.column.type;
    const hiddenOnSomeRows = isHiddenOnSomeRows(source.column);
    return [{ path: [name], type, order: order ?? null, filter: filter ?? null, hiddenOnSomeRows }];
  });
}

/** The name of the field that shows a column to this caller as it is. */
function fieldOf({ fields }: RecordType, { fieldName }: Column, caller: Caller | undefined): string | undefined {
  const shows = (source: FieldSource): boolean =>
    source.kind === 'column' &&
    !source.isLabel &&
    source.column.fieldName === fieldName &&
    mayUse(pathTo(source.column), caller);
  return [...fields].find(([, source]) => shows(source))?.[0];
}

function describeRecord(
  { list, record, recordType, authorization }: BoundList,
  caller: Caller | undefined,
): Partial<ListInfo> {
  const key = list.entity.key.flatMap((column) => fieldOf(recordType, column, caller) ?? []);
  const { version } = typeWritesOf(list.entity);
  const writes = record && isAuthorized({ guards: authorization?.write }, caller) ? describeWrites(record, caller) : [];
  const can = recordType.fields.get('can');
  return {
    key: key.length === list.entity.key.length ? key : [],
    record: record?.name ?? null,
    version: (version && fieldOf(recordType, version, caller)) ?? null,
    isRecycleBin: list.deleted === 'only',
    writes,
    can:
      can?.kind === 'can' ? writes.flatMap(({ mutations }) => mutations).filter((name) => can.columns.has(name)) : null,
  };
}

function isOpen({ list, recordType, authorization }: BoundList, access: Access): boolean {
  const { viewer } = access;
  return mayList(list, viewer) && mayRead(recordType, access) && isAuthorized({ guards: authorization?.query }, viewer);
}

/** A child's list is described only when it is selected, since it may lead back to its owner. */
function childrenOf({ fields }: RecordType, access: Access): object[] {
  return [...fields].flatMap(([name, { nested, rules }]) =>
    nested && maySee(rules, access.viewer) && isOpen(nested.bound, access)
      ? [{ name, list: () => infoOf(nested.bound, access)[0] }]
      : [],
  );
}

function infoOf(bound: BoundList, access: Access): ListInfo[] {
  const { list, recordType } = bound;
  if (!isOpen(bound, access)) return [];
  const info = {
    ...describeList(list, access.viewer),
    ...describeRecord(bound, access.viewer),
    recordType: recordType.type.name,
    columns: columnsOf(list, recordType, access),
    children: childrenOf(recordType, access) as ListInfo['children'],
    errorCodes: ERROR_CODES,
    errorReasons: ERROR_REASONS,
  };
  return [info];
}

@Resolver()
export class ListsResolver {
  @Query(() => [ListInfoType], {
    nullable: false,
    description: 'The lists that the caller may read, with all that a filter form needs.',
  })
  @Extensions({ querygateLists: true })
  async lists(@Ctx() context: object, @Info() info: GraphQLResolveInfo): Promise<ListInfo[]> {
    const described = boundListsOf(info.schema).map(async (bound) => {
      const access = accessOf(executionOf(context, info), bound.callerOf);
      await authorize(bound, { context, info }, (viewer) =>
        withNestedLists(bound).map((each) => infoOf(each, { ...access, viewer })),
      );
      return infoOf(bound, access);
    });
    return (await Promise.all(described)).flat();
  }
}
