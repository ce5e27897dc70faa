import {
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLString,
  getNamedType,
  getNullableType,
  isInputType,
  isSpecifiedScalarType,
} from 'graphql';
import type {
  GraphQLInputFieldConfig,
  GraphQLInputFieldConfigMap,
  GraphQLInputType,
  GraphQLNamedInputType,
  GraphQLNamedType,
  GraphQLNullableType,
  GraphQLSchema,
} from 'graphql';
import type { Report } from '../model/definition-error.js';
import type { Column, Entity } from '../model/entity.js';
import { isRequired } from '../plan/write/complete-row.js';
import { columnsOfField, hasColumn } from '../plan/write/row-shape.js';
import type { ColumnField, InputField } from '../plan/write/row-shape.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import { quoted } from '../request/suggest.js';
import { KEY_DESCRIPTION, typePrefixOf } from '../request/writes.js';
import { READS_LITERAL } from './exact-arguments.js';
import { FilterValue } from './filter-value.js';
import { scalars } from './host-setup.js';
import type { Field } from './record-type.js';

type NullableInput = GraphQLNamedInputType | GraphQLList<GraphQLInputType>;

/** The output field of a property, where the entity has one. */
export type OutputFinder = (entity: Entity, property: string) => Field | undefined;

export interface InputTypes {
  /** Adds a type under a name that must be free. */
  add<Type extends GraphQLNamedType>(type: Type): Type;
  added(name: string): GraphQLNamedType | undefined;
  key(prefix: string, key: readonly ColumnField[]): GraphQLInputObjectType;
  /** Undefined if there are no fields. `suffix` is `Create`, `Upsert`, `Update` or `Add`. */
  row(prefix: string, suffix: string, fields: readonly InputField[]): GraphQLInputObjectType | undefined;
}

export function listOfType<Type extends GraphQLNullableType>(type: Type): GraphQLList<GraphQLNonNull<Type>> {
  return new GraphQLList(new GraphQLNonNull(type));
}

function scalarFor({ type, columnType, customType }: Column): NullableInput {
  if (type === 'INTEGER') return GraphQLInt;
  if (type === 'FLOAT') return GraphQLFloat;
  if (type === 'BOOLEAN') return GraphQLBoolean;
  return columnType.isStructured && !customType ? scalars.json : GraphQLString;
}

export function createInputTypes(
  schema: GraphQLSchema,
  outputOf: OutputFinder,
  added: Map<string, GraphQLNamedType>,
  report: Report,
): InputTypes {
  function add<Type extends GraphQLNamedType>(type: Type): Type {
    if (added.has(type.name) || schema.getType(type.name))
      report([], `This needs the type name ${type.name}, which is taken. Choose another "record".`);
    added.set(type.name, type);
    return type;
  }

  function columnInput({ column, property, name }: ColumnField, isNeeded: boolean): GraphQLInputFieldConfig {
    const output = column.entity.relations.has(property) ? undefined : outputOf(column.entity, property);
    const given = output && getNullableType(output.type);
    if (given && !isInputType(given))
      report(
        [],
        `${quoted(name)} is of the type ${String(given)}, which cannot be an input. Give it a scalar, such as JSON.`,
      );
    const type = given && isInputType(given) ? (given as NullableInput) : scalarFor(column);
    const losesDigits =
      !column.customType &&
      !isSpecifiedScalarType(getNamedType(type)) &&
      (column.columnType.isStructured === true || column.type === 'DATE_TIME');
    const extensions =
      losesDigits || (getNamedType(type) === GraphQLFloat && column.type === 'DECIMAL') ? READS_LITERAL : {};
    return { type: isNeeded ? new GraphQLNonNull(type) : type, description: output?.description, extensions };
  }

  function key(prefix: string, parts: readonly ColumnField[]): GraphQLInputObjectType {
    const name = `${prefix}Key`;
    const columns = parts.map(({ column }) => `${column.entity.id} ${column.fieldName}`).join();
    const known = added.get(name);
    if (known?.extensions.querygateKey === columns) return known as GraphQLInputObjectType;
    const fields = Object.fromEntries(parts.map((part) => [part.name, columnInput(part, false)]));
    return add(
      new GraphQLInputObjectType({
        name,
        fields,
        description: KEY_DESCRIPTION,
        extensions: { querygateKey: columns },
      }),
    );
  }

  function fieldInput(prefix: string, suffix: string, field: InputField): GraphQLInputFieldConfig {
    const isNeeded = suffix === 'Create' && columnsOfField(field).some(isRequired);
    if (field.kind === 'column') return columnInput(field, isNeeded);
    const { target } = field.relation;
    const own = prefix + typePrefixOf(field.name);
    if (field.kind === 'children') {
      const identifying = field.key.map((part): [string, GraphQLInputFieldConfig] => [
        part.name,
        columnInput(part, false),
      ]);
      if (field.key.length > 0 && typeWritesOf(target).version) identifying.push(['version', { type: FilterValue }]);
      const fields = { ...Object.fromEntries(identifying), ...inputsOf(own, suffix, field.shape.fields) };
      return { type: listOfType(add(new GraphQLInputObjectType({ name: own + suffix, fields }))) };
    }
    const isByKey =
      field.key.length === target.key.length && field.key.every(({ column }) => hasColumn(target.key, column));
    const type = key(isByKey ? target.name : own, field.key);
    return { type: field.kind === 'links' ? listOfType(type) : isNeeded ? new GraphQLNonNull(type) : type };
  }

  function inputsOf(prefix: string, suffix: string, fields: readonly InputField[]): GraphQLInputFieldConfigMap {
    return Object.fromEntries(fields.map((field) => [field.name, fieldInput(prefix, suffix, field)]));
  }

  return {
    add,
    added: (name) => added.get(name),
    key,
    row: (prefix, suffix, fields) =>
      fields.length > 0
        ? add(new GraphQLInputObjectType({ name: prefix + suffix, fields: inputsOf(prefix, suffix, fields) }))
        : undefined,
  };
}
