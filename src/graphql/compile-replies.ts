import { getNamedType, getNullableType, isListType, isObjectType } from 'graphql';
import type { GraphQLObjectType, GraphQLSchema } from 'graphql';
import { fieldViewFor } from '../model/field-view.js';
import { holdRecords } from '../reply/hold-records.js';
import { markPlain } from '../reply/plain-fields.js';
import type { PlainField } from '../reply/plain-fields.js';
import { declaredListOf, fieldsOf, recordFieldOf } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';
import type { CallerOf } from './execution.js';
import { labelView } from './guard-fields.js';
import { recordKeyOf } from './record-type.js';
import type { Field, FieldSource, RecordTypes } from './record-type.js';

function plainOf(source: FieldSource, callerOf: CallerOf | undefined): PlainField {
  const [property, { rules }] = [recordKeyOf(source), source];
  const label = source.kind === 'column' && source.isLabel ? labelView(source.column) : undefined;
  if (!rules.roles && !rules.mask) return { property, viewFor: label && (() => label) };
  const viewFor = fieldViewFor(rules, label);
  return { property, viewFor: (context, info) => viewFor(accessOf(executionOf(context, info), callerOf).caller) };
}

function markRecordFields(recordTypes: RecordTypes, callerOf: CallerOf | undefined): void {
  const seen = new Set<Field>();
  for (const { type, fields } of recordTypes.all()) {
    for (const [name, source] of fields) {
      const field = type.getFields()[name] as Field;
      const isStored = (source.kind === 'column' || source.kind === 'relation') && !source.nested;
      // A type that serves two entities has the rules of both.
      markPlain(field, isStored && source.isPlain && !seen.has(field) ? plainOf(source, callerOf) : undefined);
      seen.add(field);
    }
  }
}

function markPageFields(page: GraphQLObjectType): void {
  for (const field of Object.values(page.getFields()) as Field[]) {
    if (field.resolve) continue;
    if (field.name === 'records') field.resolve = (held, _, context, info) => holdRecords(held.records, context, info);
    markPlain(field, { property: field.name });
  }
}

/** Says which fields need no resolver, and has pages and batches show their records through `reply/`. Call it last. */
export function compileReplies(schema: GraphQLSchema, recordTypes: RecordTypes, callerOf: CallerOf | undefined): void {
  markRecordFields(recordTypes, callerOf);
  for (const field of fieldsOf(schema)) {
    const page = declaredListOf(field)?.bound && getNamedType(field.type);
    if (isObjectType(page)) markPageFields(page);
    const { resolve } = field;
    if (resolve && recordFieldOf(field)?.write && isListType(getNullableType(field.type))) {
      field.resolve = async (root, args, context, info) =>
        holdRecords(await resolve(root, args, context, info), context as object, info);
      markPlain(field, {});
    }
  }
}
