import { GraphQLNonNull, GraphQLObjectType, GraphQLSchema } from 'graphql';
import type { GraphQLFieldConfig, GraphQLNamedType } from 'graphql';
import type { Page } from '../execute/read-page.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import type { Binder } from '../plan/bind-lists.js';
import type { ResolvedRecord } from '../plan/write/resolve-writes.js';
import { quoted } from '../request/suggest.js';
import { typePrefixOf } from '../request/writes.js';
import { addHistoryFields } from './add-history.js';
import { boundListsOf, declaredListOf } from './bound-list.js';
import type { BoundList, BoundRecordField } from './bound-list.js';
import { canFieldOf } from './can-field.js';
import { createInputTypes } from './input-types.js';
import type { InputTypes, OutputFinder } from './input-types.js';
import { mutationFieldsOf } from './mutation-fields.js';
import { createSelectionReader } from './read-selection.js';
import type { Field, RecordType, RecordTypes } from './record-type.js';

type FieldConfig = GraphQLFieldConfig<never, never>;

const WRITE_ARGUMENTS = ['key', 'version', 'values', 'add', 'changes', 'query', 'atMost', 'dryRun'];

/** Adds to a built type, which its schema and others may already refer to. */
function addField(type: GraphQLObjectType, name: string, config: FieldConfig, report: Report): void {
  const fields = type.getFields();
  if (fields[name]) report([], `${type.name} already has a field ${name}. Choose another "record".`);
  Object.assign(fields, new GraphQLObjectType({ name: type.name, fields: { [name]: config } }).getFields());
}

/** The field as TypeGraphQL made it, with its resolver, middleware and the author's own arguments. */
function configOf(type: GraphQLObjectType, name: string): FieldConfig {
  const { args = [], ...field } = type.getFields()[name] ?? { type };
  return { ...field, args: Object.fromEntries(args.map(({ name: argument, ...config }) => [argument, config])) };
}

function outputFinder(recordTypes: RecordTypes, own: RecordType): OutputFinder {
  return (entity, property) => {
    for (const { type, fields } of [own, ...recordTypes.all()].filter((each) => each.entity === entity)) {
      const name = [...fields].find(([, source]) => source.property === property && !('isLabel' in source))?.[0];
      if (name !== undefined) return type.getFields()[name] as Field;
    }
    return undefined;
  };
}

function addRecordQuery(
  query: GraphQLObjectType,
  { name, key }: ResolvedRecord,
  bound: BoundList,
  inputs: InputTypes,
  report: Report,
): void {
  const { args: { request: _request, ...own } = {}, resolve, extensions } = configOf(query, bound.list.name);
  const querygateRecord: BoundRecordField = {
    bound,
    key,
    readSelection: createSelectionReader(bound.recordType, 'records'),
  };
  if ('key' in own) report([], `The record takes an argument "key", so the list's own cannot have that name.`);
  const field: FieldConfig = {
    type: bound.recordType.type,
    description: `One record of \`${bound.list.name}\`. It is null if that list does not have it.`,
    args: { key: { type: new GraphQLNonNull(inputs.key(typePrefixOf(name), key)) }, ...own },
    resolve: async (...given) => ((await resolve?.(...given)) as Page).records[0] ?? null,
    extensions: { ...extensions, querygate: undefined, querygateRecord },
  };
  addField(query, name, field, report);
}

function addMutations(
  schema: GraphQLSchema,
  mutation: GraphQLObjectType,
  served: FieldConfig,
  record: ResolvedRecord,
  bound: BoundList,
  inputs: InputTypes,
  report: Report,
): void {
  const hasActions = record.writes.some(({ named }) => named);
  const taken = Object.keys(served.args ?? {}).find(
    (name) => WRITE_ARGUMENTS.includes(name) || (hasActions && name === 'keys'),
  );
  if (taken !== undefined) report([], `Writes take an argument "${taken}", so the method's own cannot have that name.`);
  for (const { name, write, args, ...field } of mutationFieldsOf(schema, record, bound.recordType.type, inputs)) {
    const querygateRecord: BoundRecordField = {
      bound,
      key: record.key,
      write,
      readSelection: createSelectionReader(bound.recordType, 'records'),
    };
    const extensions = { ...served.extensions, querygateWrites: undefined, querygateRecord };
    addField(mutation, name, { ...served, ...field, args: { ...args, ...served.args }, extensions }, report);
  }
}

/** Takes the stand-ins of `@ListWrite` out of the schema, and returns them by their list. */
function takeWriteMethods(mutation: GraphQLObjectType | null | undefined): Map<unknown, FieldConfig> {
  const methods = new Map<unknown, FieldConfig>();
  for (const { name, extensions } of Object.values(mutation?.getFields() ?? {})) {
    if (!mutation || !extensions.querygateWrites) continue;
    if (methods.has(extensions.querygateWrites))
      throw new TypeError('Two methods have @ListWrite for the same list. Keep one.');
    methods.set(extensions.querygateWrites, configOf(mutation, name));
    Reflect.deleteProperty(mutation.getFields(), name);
  }
  return methods;
}

function removeHiddenFields(recordTypes: RecordTypes): boolean {
  let found = false;
  for (const { type, fields } of recordTypes.all()) {
    for (const [name] of [...fields].filter(([, { rules }]) => rules.writeOnly === true || rules.isPrivate)) {
      found = fields.delete(name) && Reflect.deleteProperty(type.getFields(), name);
    }
  }
  return found;
}

function addCanFields(schema: GraphQLSchema, recordTypes: RecordTypes, added: Map<string, GraphQLNamedType>): void {
  for (const recordType of recordTypes.all()) {
    const { type, entity } = recordType;
    const isTaken = 'can' in type.getFields();
    const field = canFieldOf(recordType, boundListsOf(schema), added);
    if (!field) continue;
    const takenType = [`${type.name}Can`, 'WritePermission'].find((name) => schema.getType(name));
    const taken = isTaken ? `the field ${type.name}.can` : takenType && `the type name ${takenType}`;
    if (taken)
      entity.report([], `A type with a policy or an action needs ${taken}, which is taken. Rename what has it.`);
    else addField(type, 'can', field, entity.report);
  }
}

/** Gives each list with a `record` its query and mutations. Their inputs take their types from the built schema. */
export function addRecords(schema: GraphQLSchema, binder: Binder, recordTypes: RecordTypes): GraphQLSchema {
  const [query, mutation] = [schema.getQueryType(), schema.getMutationType()];
  const methods = takeWriteMethods(mutation);
  const added = new Map<string, GraphQLNamedType>();
  for (const field of Object.values(query?.getFields() ?? {})) {
    const { bound, list } = declaredListOf(field) ?? {};
    const { record, report } = (bound && binder.recordOf(bound.list)) ?? {};
    if (!query || !bound || !record || !report) continue;
    bound.record = record;
    const outputOf = outputFinder(recordTypes, bound.recordType);
    const inputs = createInputTypes(schema, outputOf, added, within(report, 'record'));
    for (const { property } of record.key.filter((part) => !outputOf(bound.list.entity, part.property))) {
      report(
        ['record'],
        `The key of ${bound.recordType.type.name} must be among its fields. Add one for ${quoted(property)}.`,
      );
    }
    addRecordQuery(query, record, bound, inputs, within(report, 'record'));
    if (record.writes.length === 0) continue;
    const served = methods.get(list);
    methods.delete(list);
    if (mutation && served) addMutations(schema, mutation, served, record, bound, inputs, within(report, 'record'));
    else report(['writes'], 'No resolver method serves these. Add one with @ListWrite.');
  }
  addCanFields(schema, recordTypes, added);
  addHistoryFields(schema, recordTypes, added);
  binder.throwIfWrong();
  if (methods.size > 0)
    throw new TypeError('@ListWrite takes a list that has "record" and "writes", and a @ListQuery in this schema.');
  const isChanged = removeHiddenFields(recordTypes) || added.size > 0;
  return isChanged ? new GraphQLSchema({ ...schema.toConfig(), assumeValid: false }) : schema;
}
