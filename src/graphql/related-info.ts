import type { GraphQLResolveInfo } from 'graphql';
import type { Column } from '../model/entity.js';
import { pathTo } from '../model/resolve-path.js';
import { isHiddenOnSomeRows, unshownColumn } from '../model/rule-columns.js';
import { isMasked, maySee, mayUse } from '../model/visibility.js';
import type { Access } from '../plan/access.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import type { ListColumn, ListRelatedInfo } from '../request/capabilities.js';
import { authorize } from './authorize.js';
import { boundListsOf, withNestedLists } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';
import { mayRead } from './may-read.js';
import type { RecordType } from './record-type.js';

/** The fields that show these columns to the caller as they are, or none unless all do. */
function fieldsFor({ fields }: RecordType, columns: readonly Column[], { viewer }: Access): string[] {
  const plain = [...fields].flatMap(([name, source]) =>
    source.kind === 'column' && !source.isLabel && mayUse(pathTo(source.column), viewer)
      ? [{ name, fieldName: source.column.fieldName }]
      : [],
  );
  const names = columns.flatMap(({ fieldName }) => plain.find((each) => each.fieldName === fieldName)?.name ?? []);
  return names.length === columns.length ? names : [];
}

function storedColumnsOf({ fields }: RecordType, { viewer }: Access): ListColumn[] {
  return [...fields].flatMap(([name, source]) => {
    if (source.kind !== 'column' || unshownColumn(source.column).derivation || !maySee(source.column.rules, viewer))
      return [];
    const isText = source.isLabel === true || isMasked(source.rules, viewer);
    const hiddenOnSomeRows = isHiddenOnSomeRows(source.column);
    return [{ path: [name], type: isText ? 'TEXT' : source.column.type, order: null, hiddenOnSomeRows }];
  });
}

function describeRelated(owner: RecordType, access: Access): ListRelatedInfo[] {
  return [...owner.fields].flatMap(([name, source]) => {
    if (source.kind !== 'relation' || !maySee(source.relation.rules, access.viewer)) return [];
    const { relation, target } = source;
    if (!mayRead(target, access)) return [];
    const isByColumns = !relation.pivot && !relation.where;
    const { version } = typeWritesOf(target.entity);
    return {
      name,
      recordType: target.type.name,
      many: relation.many,
      from: isByColumns ? fieldsFor(owner, relation.from, access) : [],
      to: isByColumns ? fieldsFor(target, relation.to, access) : [],
      key: fieldsFor(target, target.entity.key, access),
      version: fieldsFor(target, version ? [version] : [], access)[0] ?? null,
      columns: storedColumnsOf(target, access),
      page: [...owner.fields].find(([, { nested }]) => nested?.relation === relation)?.[0] ?? null,
    };
  });
}

/** A list's `related`. It is worked out only when it is selected, since it has the columns of every related type. */
export async function relatedOf(name: string, context: object, info: GraphQLResolveInfo): Promise<ListRelatedInfo[]> {
  const lists = boundListsOf(info.schema);
  const isMeant = ({ list }: BoundList): boolean => list.name === name;
  const found = lists.find(isMeant) ?? lists.flatMap(withNestedLists).find(isMeant);
  if (!found) return [];
  const access = accessOf(executionOf(context, info), found.callerOf);
  await authorize(found, { context, info }, (viewer) => describeRelated(found.recordType, { ...access, viewer }));
  return describeRelated(found.recordType, access);
}
