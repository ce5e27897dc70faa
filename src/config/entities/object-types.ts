import { GraphQLJSON } from 'graphql-scalars';
import { Field, Float, Int, ObjectType, registerEnumType } from 'type-graphql';
import { columnTypeOf } from '../../column-types/column-types.js';
import type { FieldModel, TypeModel } from '../model/model.js';
import { RESERVED_TYPE_NAMES, numbered, upperFirst } from '../names.js';
import type { Entity } from './properties.js';

/** Does for each entity class what `@ObjectType` and `@Field` do in an application's source. */
export function declareObjectTypes(entities: ReadonlyMap<TypeModel, Entity>): void {
  const taken = new Set([...RESERVED_TYPE_NAMES, ...[...entities.keys()].flatMap(({ name }) => [name, `${name}Page`])]);

  const declareEnum = (type: TypeModel, field: FieldModel): object => {
    const name = numbered(type.name + upperFirst(field.name), (candidate) => taken.has(candidate));
    const values = { ...field.enum };
    const respelt = field.columnType.labels ? Object.entries(values).filter(([key, code]) => key !== code) : [];
    const valuesConfig = Object.fromEntries(respelt.map(([key, code]) => [key, { description: String(code) }]));
    taken.add(name);
    registerEnumType(values, { name, valuesConfig });
    return values;
  };

  for (const [type, entity] of entities) {
    const prototype = entity.class.prototype as object;
    for (const field of type.fields) {
      const { config, column } = field;
      const isMasked = type.fields.some(
        (each) => each.config.mask && (each === field || (each.column && each.column === field.jsonColumn)),
      );
      const output = isMasked ? String : field.enum ? declareEnum(type, field) : scalarOf(field);
      // Even where it is NOT NULL, a json column can hold the JSON value null, and a float a NaN that GraphQL cannot show.
      const nullable =
        (column?.nullable ?? config.aggregate?.fn !== 'COUNT') ||
        field.columnType.name.startsWith('json') ||
        output === Float ||
        config.visible !== undefined;
      const description = config.description ?? column?.comment ?? undefined;
      Field(() => output, { nullable, description })(prototype, field.name);
    }
    for (const { name, target, link, config } of type.relations) {
      if (config.private) continue;
      const targetClass = entities.get(target)?.class ?? Object;
      const isMany = link.kind === 'toMany' || link.kind === 'through';
      const options = { nullable: !isMany, description: config.description };
      Field(() => (isMany ? [targetClass] : targetClass), options)(prototype, name);
    }
    const description = type.config.description ?? type.table.comment ?? undefined;
    ObjectType(type.name, { simpleResolvers: true, description })(entity.class);
  }
}

function scalarOf({ fieldType, columnType }: FieldModel): object {
  if (fieldType === 'INTEGER') return Int;
  if (fieldType === 'FLOAT') return Float;
  if (fieldType === 'BOOLEAN') return Boolean;
  return columnTypeOf(columnType.name).isStructured ? GraphQLJSON : String;
}
