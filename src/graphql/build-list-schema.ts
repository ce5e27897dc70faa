import { getNamedType, isObjectType } from 'graphql';
import type { GraphQLObjectType, GraphQLSchema } from 'graphql';
import { buildSchema, getMetadataStorage } from 'type-graphql';
import type { BuildSchemaOptions } from 'type-graphql';
import { describeList } from '../list/describe-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import type { Caller } from '../model/type-options.js';
import { warnOfTimeZone } from '../orm/time-zone.js';
import { createBinder } from '../plan/bind-lists.js';
import type { Binder, Orm } from '../plan/bind-lists.js';
import { cursorCodecFor } from '../plan/cursor.js';
import { describeWhitelist } from '../request/description.js';
import { addRecords } from './add-records.js';
import { addAuthorization } from './authorize.js';
import { addGuards } from './authorized-fields.js';
import { declaredListOf, fieldsOf } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { compileReplies } from './compile-replies.js';
import type { CallerOf } from './execution.js';
import { makeSubgraph, surviveRebuilding } from './federation.js';
import { guardFields } from './guard-fields.js';
import { adoptHostScalars, containerWith } from './host-setup.js';
import { resolveChoicesIn } from './labels.js';
import { linkNestedLists, rememberOwners } from './link-nested-lists.js';
import { ListsResolver } from './lists-resolver.js';
import { refuseNestGuards } from './nest-guards.js';
import { createSelectionReader } from './read-selection.js';
import { createRecordTypes } from './record-type.js';
import type { RecordTypes } from './record-type.js';
import { usesRules } from './rules.js';
import type { SchemaRules } from './rules.js';
import { readTypeMetadata } from './type-metadata.js';

/** TypeGraphQL's options, less `emitSchemaFile`: print the returned schema, which has the lists' descriptions. */
export interface ListSchemaOptions<Context extends object = object> extends Omit<BuildSchemaOptions, 'emitSchemaFile'> {
  /** Only its metadata is read. With several, each list belongs to the first that has its entity. */
  orm: Orm | readonly Orm[];
  /** For date-times without an offset, and `timestamp` columns. UTC by default. */
  timeZone?: string;
  /** Who is asking, for scopes, roles and masks. Without it, everyone is anonymous. */
  caller?: (context: Context) => Caller | null | undefined;
  /** Encrypts cursors; the same on every instance. By default it is made from the database's name and credentials. */
  cursorSecret?: string;
  /** Set it to false behind a pooler in transaction mode. */
  prepare?: boolean;
  /** For Apollo Federation. With `shop`, the query `lists` is `shopLists`, and querygate's types are `@shareable`. */
  subgraph?: string;
}

/** A type with rules keeps them where no list leads to it, as in the result of a mutation. */
function addUnlistedTypes(schema: GraphQLSchema, binder: Binder, recordTypes: RecordTypes): void {
  for (const { name, target } of getMetadataStorage().objectTypes) {
    const type = schema.getType(name);
    const entity = isObjectType(type) ? binder.entity(target) : undefined;
    if (entity && isObjectType(type)) recordTypes.of(type, target, entity);
  }
}

/** A description is the same for everyone, so it shows what a caller with no role may use. */
function describeLists(schema: GraphQLSchema): void {
  for (const field of fieldsOf(schema)) {
    const list = declaredListOf(field)?.bound?.list;
    if (list)
      field.description = [field.description, describeWhitelist(describeList(list, undefined))]
        .filter(Boolean)
        .join('\n\n');
  }
}

/** Use it in place of TypeGraphQL's `buildSchema`. It throws a DefinitionError with all that is wrong in any list. */
export async function buildListSchema<Context extends object = object>(
  options: ListSchemaOptions<Context>,
): Promise<GraphQLSchema> {
  const { orm, timeZone = 'UTC', caller, cursorSecret, prepare = true, subgraph, ...schemaOptions } = options;
  refuseNestGuards(options.resolvers);
  adoptHostScalars(options);
  const container = containerWith(new ListsResolver(), options.container);
  const schema = await buildSchema({ ...schemaOptions, container, resolvers: [ListsResolver, ...options.resolvers] });
  const orms = [orm].flat();
  warnOfTimeZone(orms, timeZone);
  const metadata = readTypeMetadata(options.resolvers);
  const binder = createBinder(orms, timeZone, metadata.findEnum);
  const recordTypes = createRecordTypes(metadata, Boolean(options.globalMiddlewares?.length));
  const cursors = cursorCodecFor(cursorSecret, orms);
  const callerOf = caller as CallerOf | undefined;

  // A nested list that is also a query is one list, with one name in traces and one kind of cursor.
  const queried = new Map<object, ResolvedList>();
  const query = schema.getQueryType();
  const types = new Set([query, ...Object.values(schema.getTypeMap())].filter(isObjectType));
  for (const [type, field] of [...types].flatMap((each) =>
    Object.values(each.getFields()).map((own) => [each, own] as const),
  )) {
    const declared = declaredListOf(field);
    const list =
      declared &&
      (type === query
        ? binder.list(field.name, declared.list)
        : (queried.get(declared.list) ?? binder.list(`${type.name}.${field.name}`, declared.list)));
    if (list && type === query) queried.set(declared.list, list);
    const records = list && (getNamedType(field.type) as GraphQLObjectType).getFields().records;
    if (!records) continue;
    const recordType = recordTypes.of(
      getNamedType(records.type) as GraphQLObjectType,
      declared.recordClass,
      list.entity,
    );
    const bound: BoundList = {
      list,
      recordType,
      readSelection: createSelectionReader(recordType),
      cursors,
      callerOf,
      prepare,
    };
    field.extensions = { ...field.extensions, querygate: { ...declared, bound } };
  }
  addUnlistedTypes(schema, binder, recordTypes);
  if (usesRules(options.resolvers)) binder.addDefinedEntities();
  for (const recordType of recordTypes.all()) linkNestedLists(recordType);
  if (options.authChecker) {
    const entities = binder.databases().flatMap((database) => database.entities);
    addAuthorization(schema, { ...options, container });
    addGuards(entities, [...recordTypes.all()], metadata);
  }
  describeLists(schema);
  resolveChoicesIn(schema);
  for (const recordType of recordTypes.all()) {
    guardFields(recordType, callerOf);
    rememberOwners(recordType);
  }
  binder.finish(metadata.fieldNameOf);
  const querygate: SchemaRules = { databases: binder.databases(), callerOf };
  schema.extensions = { ...schema.extensions, querygate };
  const complete = addRecords(schema, binder, recordTypes);
  if (subgraph !== undefined) makeSubgraph(complete, subgraph, recordTypes);
  surviveRebuilding(complete);
  compileReplies(complete, recordTypes, callerOf);
  return complete;
}
