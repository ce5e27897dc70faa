import {
  GraphQLBoolean,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
} from 'graphql';
import type { GraphQLFieldConfigArgumentMap, GraphQLInputType, GraphQLOutputType, GraphQLSchema } from 'graphql';
import type { ResolvedRecord, ResolvedWrite } from '../plan/write/resolve-writes.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import {
  ACTION_DESCRIPTION,
  REQUIRED_DESCRIPTION,
  VERSION_DESCRIPTION,
  WRITES,
  mutationsOf,
  typePrefixOf,
} from '../request/writes.js';
import type { WriteAction } from '../request/writes.js';
import { FilterValue } from './filter-value.js';
import { scalars } from './host-setup.js';
import { listOfType } from './input-types.js';
import type { InputTypes } from './input-types.js';

export interface MutationField {
  readonly name: string;
  readonly write: ResolvedWrite;
  readonly type: GraphQLOutputType;
  readonly args: GraphQLFieldConfigArgumentMap;
  readonly description: string;
}

const DESCRIPTIONS: Record<WriteAction, string> = {
  create: "A field that is left out takes its column's default.",
  upsert: 'Creates each row, or gives the one that exists the fields that are sent.',
  update: 'A field that is left out keeps its value, and null clears it.',
  delete: 'Returns the record as it was.',
  restore: 'Brings a deleted record back, without its children.',
  purge: 'Removes a deleted record for good.',
  updateWhere: 'Changes every row that the query matches, or none if there are more than `atMost`.',
  deleteWhere: 'Deletes every row that the query matches, or none if there are more than `atMost`.',
  action: ACTION_DESCRIPTION,
};

function argumentsOf(types: Record<string, GraphQLInputType | undefined>): Record<string, { type: GraphQLInputType }> {
  return Object.fromEntries(Object.entries(types).flatMap(([name, type]) => (type ? [[name, { type }]] : [])));
}

function countType(inputs: InputTypes): GraphQLObjectType {
  const fields = { count: { type: new GraphQLNonNull(scalars.safeInt) } };
  return (
    (inputs.added('WriteCount') as GraphQLObjectType | undefined) ??
    inputs.add(new GraphQLObjectType({ name: 'WriteCount', fields }))
  );
}

/** The names, arguments and results of a record's mutations. */
export function mutationFieldsOf(
  schema: GraphQLSchema,
  record: ResolvedRecord,
  recordType: GraphQLObjectType,
  inputs: InputTypes,
): MutationField[] {
  const prefix = typePrefixOf(record.name);
  const key = new GraphQLNonNull(inputs.key(prefix, record.key));
  const { fields = [], add = [] } = record.writes.find(({ action }) => action === 'update')?.shape ?? {};
  const change = { values: inputs.row(prefix, 'Update', fields), add: inputs.row(prefix, 'Add', add) };
  const bulk = {
    query: new GraphQLNonNull(schema.getType('QueryFilters') as GraphQLInputObjectType),
    atMost: new GraphQLNonNull(GraphQLInt),
  };
  const dryRun = { type: GraphQLBoolean, defaultValue: false, description: 'Counts the rows, and changes nothing.' };

  function argumentsFor({ action, shape, named }: ResolvedWrite): (isBatch: boolean) => GraphQLFieldConfigArgumentMap {
    const { kind, by } = WRITES[action];
    if (named) {
      const values = inputs.row(prefix, typePrefixOf(named.name), shape.fields);
      const keys = new GraphQLNonNull(new GraphQLList(key));
      const required = named.required.map(({ name }) => name).join(', ');
      const description = required ? REQUIRED_DESCRIPTION + required : undefined;
      return (isBatch) => ({
        ...argumentsOf(isBatch ? { keys } : { key, version: FilterValue }),
        ...(values && { values: { type: values, description } }),
      });
    }
    if (by === 'values') {
      const values = inputs.row(prefix, typePrefixOf(kind), shape.fields);
      return (isBatch) => argumentsOf({ values: values && new GraphQLNonNull(isBatch ? listOfType(values) : values) });
    }
    if (by === 'query') return () => ({ ...argumentsOf({ ...bulk, ...(kind === 'update' && change) }), dryRun });
    const description = typeWritesOf(shape.entity).version && VERSION_DESCRIPTION;
    const versioned = { key: { type: key }, version: { type: FilterValue, description } };
    if (kind !== 'update') return () => (kind === 'delete' ? versioned : argumentsOf({ key }));
    const one = { ...versioned, ...argumentsOf(change) };
    const changes = listOfType(inputs.add(new GraphQLInputObjectType({ name: `${prefix}Change`, fields: one })));
    return (isBatch) => (isBatch ? argumentsOf({ changes: new GraphQLNonNull(changes) }) : one);
  }

  return record.writes.flatMap((write) => {
    const argsOf = argumentsFor(write);
    return mutationsOf(record.name, write.action, write.named?.name).map(({ name, isBatch }) => {
      const result = write.atMost === undefined ? (isBatch ? listOfType(recordType) : recordType) : countType(inputs);
      return {
        name,
        write,
        type: !write.named
          ? new GraphQLNonNull(result)
          : isBatch
            ? new GraphQLNonNull(new GraphQLList(recordType))
            : recordType,
        args: argsOf(isBatch),
        description: DESCRIPTIONS[write.action],
      };
    });
  });
}
