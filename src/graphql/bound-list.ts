import { isObjectType } from 'graphql';
import type { GraphQLField, GraphQLSchema } from 'graphql';
import type { ClassType } from 'type-graphql';
import type { List } from '../list/define-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Guard } from '../model/entity.js';
import type { CursorCodec } from '../plan/cursor.js';
import type { ResolvedRecord, ResolvedWrite } from '../plan/write/resolve-writes.js';
import type { ColumnField } from '../plan/write/row-shape.js';
import type { Authorization } from './authorize.js';
import type { CallerOf } from './execution.js';
import type { SelectionReader } from './read-selection.js';
import type { RecordType } from './record-type.js';

/** What `@ListQuery` leaves in a field's `extensions.querygate`. */
export interface DeclaredList {
  readonly list: List;
  readonly recordClass: ClassType;
  /** Set for a list that is a field of another type than Query. */
  readonly nesting?: { readonly relation: string | undefined; readonly takesRoot: boolean };
  /** Added by `buildListSchema`. In `extensions`, it survives tools that copy a schema. */
  readonly bound?: BoundList;
}

export interface BoundList {
  readonly list: ResolvedList;
  readonly recordType: RecordType;
  readonly readSelection: SelectionReader;
  readonly cursors: CursorCodec;
  readonly callerOf?: CallerOf;
  readonly prepare: boolean;
  /** Missing where the application has no `authChecker`. */
  authorization?: Authorization;
  /** Those of a history, which has no resolver method that TypeGraphQL could guard. */
  readonly guards?: readonly Guard[];
  /** Set once every list is known. */
  record?: ResolvedRecord;
}

/** What a list's query for one record, and each of its mutations, has in `extensions.querygateRecord`. */
export interface BoundRecordField {
  readonly bound: BoundList;
  readonly key: readonly ColumnField[];
  readonly readSelection: SelectionReader;
  readonly write?: ResolvedWrite;
}

export function recordFieldOf(field: GraphQLField<unknown, unknown> | undefined): BoundRecordField | undefined {
  return field?.extensions.querygateRecord as BoundRecordField | undefined;
}

export function declaredListOf(field: GraphQLField<unknown, unknown> | undefined): DeclaredList | undefined {
  return field?.extensions.querygate as DeclaredList | undefined;
}

export function boundListsOf(schema: GraphQLSchema): BoundList[] {
  return Object.values(schema.getQueryType()?.getFields() ?? {}).flatMap((field) => declaredListOf(field)?.bound ?? []);
}

/** A list, and every list that can be selected under it. */
export function withNestedLists(bound: BoundList): BoundList[] {
  const lists = new Set([bound]);
  const types = new Set([bound.recordType]);
  for (const { fields } of types) {
    for (const source of fields.values()) {
      if (source.kind === 'relation') types.add(source.target);
      if (source.nested) types.add(source.nested.bound.recordType);
      if (source.nested) lists.add(source.nested.bound);
    }
  }
  return [...lists];
}

export function fieldsOf(schema: GraphQLSchema): GraphQLField<unknown, unknown>[] {
  return Object.values(schema.getTypeMap()).flatMap((type) =>
    isObjectType(type) ? Object.values(type.getFields()) : [],
  );
}
