import { GraphQLString, defaultFieldResolver, getNullableType, isObjectType } from 'graphql';
import type { GraphQLResolveInfo } from 'graphql';
import type { Column, FieldRules } from '../model/entity.js';
import { fieldViewFor } from '../model/field-view.js';
import { restrictsReading } from '../model/resolve-rule.js';
import { selectionDenial } from '../plan/access.js';
import type { View } from '../reply/plain-fields.js';
import { publicValue } from '../sql/decode/decode-value.js';
import { withEntityRoot } from './entity-root.js';
import type { Resolver } from './entity-root.js';
import { accessOf, executionOf } from './execution.js';
import type { CallerOf } from './execution.js';
import { labelOf } from './labels.js';
import { isText, recordKeyOf } from './record-type.js';
import type { Field, FieldSource, RecordType } from './record-type.js';

export function labelView(column: Column): View {
  return (value, context, info) => labelOf(column, publicValue(column, value), executionOf(context, info));
}

/** The rules hold in the field itself, so also where a mutation or another resolver returns the type. */
function guarded(resolve: Resolver, rules: FieldRules, callerOf: CallerOf | undefined): Resolver {
  const viewFor = fieldViewFor(rules);
  return (root, args, context, info: GraphQLResolveInfo) => {
    const { caller } = accessOf(executionOf(context, info), callerOf);
    const view = viewFor(caller);
    if (view === 'denied') throw selectionDenial(caller, `${info.parentType.name}.${info.fieldName}`);
    const value = resolve(root, args, context, info);
    return view === 'as stored' ? value : view(value);
  };
}

function whereVisible(resolve: Resolver, key: string): Resolver {
  return (root, args, context, info) => (root[key] == null ? null : resolve(root, args, context, info));
}

function labelField(field: Field, key: string, column: Column): Field {
  const view = labelView(column);
  return {
    name: `${field.name}Label`,
    description: `The label of \`${field.name}\`.`,
    type: GraphQLString,
    args: [],
    resolve: (root, _, context, info) => view(root[key], context, info),
    deprecationReason: field.deprecationReason,
    extensions: {},
    astNode: undefined,
  };
}

function addLabelFields({ type, entity, fields }: RecordType): void {
  const graphqlFields = type.getFields() as Record<string, Field>;
  for (const [name, source] of [...fields]) {
    const field = graphqlFields[name];
    if (!field || source.kind !== 'column' || !source.rules.labels) continue;
    const label = labelField(field, source.property, source.column);
    if (label.name in graphqlFields)
      entity.report(['fields', source.property, 'labels'], `${type.name} already has a field ${label.name}.`);
    graphqlFields[label.name] = label;
    fields.set(label.name, { ...source, isLabel: true, isPlain: !source.needs });
  }
}

function checkField(field: Field, source: FieldSource, { type, entity }: RecordType): void {
  const name = `${type.name}.${field.name}`;
  if (source.rules.mask && !isText(field)) {
    entity.report(['fields', field.name, 'mask'], `A mask is text, so ${name} must be a String.`);
  }
  if (recordKeyOf(source) !== source.property && getNullableType(field.type) !== field.type)
    entity.report(
      ['fields', source.property, 'visible'],
      `${name} must be nullable, since it reads as null where it is not visible.`,
    );
  if (
    source.kind !== 'relation' ||
    source.rules.isPrivate ||
    !isObjectType(getNullableType(field.type)) ||
    getNullableType(field.type) === field.type
  )
    return;
  const { target, where } = source.relation;
  if (where || restrictsReading(target) || target.softDelete) {
    entity.report([field.name], `${name} must be nullable, since a ${target.name} that is hidden reads as null.`);
  }
}

/** Adds a record type's label fields, applies roles and masks, and hands authors' resolvers the real entity. */
export function guardFields(recordType: RecordType, callerOf: CallerOf | undefined): void {
  addLabelFields(recordType);
  for (const field of Object.values(recordType.type.getFields()) as Field[]) {
    const source = recordType.fields.get(field.name);
    if (!source) continue;
    checkField(field, source, recordType);
    const original = field.resolve ?? defaultFieldResolver;
    if (source.needs) field.resolve = withEntityRoot(original, source, recordType.entity);
    const key = recordKeyOf(source);
    if (key !== source.property) field.resolve = whereVisible(field.resolve ?? original, key);
    if (source.rules.roles ?? source.rules.mask)
      field.resolve = guarded(field.resolve ?? original, source.rules, callerOf);
  }
}
