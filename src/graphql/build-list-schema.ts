import { getNamedType, isObjectType } from 'graphql';
import type { GraphQLObjectType, GraphQLSchema } from 'graphql';
import { buildSchema, getMetadataStorage } from 'type-graphql';
import type { BuildSchemaOptions } from 'type-graphql';
import { describeList } from '../list/describe-list.js';
import type { Caller } from '../model/type-options.js';
import { createBinder } from '../plan/bind-lists.js';
import type { Binder, Orm } from '../plan/bind-lists.js';
import { cursorCodecFor } from '../plan/cursor.js';
import { describeWhitelist } from '../request/description.js';
import { addRecords } from './add-records.js';
import { declaredListOf } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import type { CallerOf } from './execution.js';
import { guardFields } from './guard-fields.js';
import { adoptHostScalars, containerWith } from './host-setup.js';
import { ListsResolver } from './lists-resolver.js';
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
}

/** A type with rules keeps them where no list leads to it, as in the result of a mutation. */
function addUnlistedTypes(schema: GraphQLSchema, binder: Binder, recordTypes: RecordTypes): void {
  for (const { name, target } of getMetadataStorage().objectTypes) {
    const type = schema.getType(name);
    const entity = isObjectType(type) ? binder.entity(target) : undefined;
    if (entity && isObjectType(type)) recordTypes.of(type, target, entity);
  }
}

/** Use it in place of TypeGraphQL's `buildSchema`. It throws a DefinitionError with all that is wrong in any list. */
export async function buildListSchema<Context extends object = object>(
  options: ListSchemaOptions<Context>,
): Promise<GraphQLSchema> {
  const { orm, timeZone = 'UTC', caller, cursorSecret, prepare = true, ...schemaOptions } = options;
  adoptHostScalars(options);
  const container = containerWith(new ListsResolver(), options.container);
  const schema = await buildSchema({ ...schemaOptions, container, resolvers: [ListsResolver, ...options.resolvers] });
  const orms = [orm].flat();
  const metadata = readTypeMetadata(options.resolvers);
  const binder = createBinder(orms, timeZone, metadata.findEnum);
  const recordTypes = createRecordTypes(metadata);
  const cursors = cursorCodecFor(cursorSecret, orms);
  const callerOf = caller as CallerOf | undefined;

  for (const field of Object.values(schema.getQueryType()?.getFields() ?? {})) {
    const declared = declaredListOf(field);
    const list = declared && binder.list(field.name, declared.list);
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
    // The description is the same for everyone, so it shows what a caller with no role may use.
    field.description = [field.description, describeWhitelist(describeList(list, undefined))]
      .filter(Boolean)
      .join('\n\n');
  }
  addUnlistedTypes(schema, binder, recordTypes);
  if (usesRules(options.resolvers)) binder.addDefinedEntities();
  for (const recordType of recordTypes.all()) guardFields(recordType, callerOf);
  binder.finish(metadata.fieldNameOf);
  const querygate: SchemaRules = { databases: binder.databases(), callerOf };
  schema.extensions = { ...schema.extensions, querygate };
  return addRecords(schema, binder, recordTypes);
}
