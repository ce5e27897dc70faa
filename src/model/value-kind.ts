import { columnTypeOf } from '../column-types/column-types.js';
import type { Column, ValueKind } from './entity.js';

export function storedKind(spelling: string): ValueKind {
  const columnType = columnTypeOf(spelling);
  return { columnType, type: columnType.fieldType, converter: columnType.converter };
}

/** The schema that the comparisons of an extension's type must be looked for in. */
export function operatorSchemaOf({ sqlType }: Pick<Column, 'sqlType'>): string | undefined {
  return sqlType?.operators?.isUsable ? sqlType.operators.schema : undefined;
}

export function sharesOperators(one: Column, other: Column): boolean {
  return one.sqlType?.operators === other.sqlType?.operators;
}
