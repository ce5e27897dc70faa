import type { ColumnType } from '../column-types/column-type.js';
import { columnTypeOf } from '../column-types/column-types.js';
import type { EnumValues } from '../values/converter.js';
import { converters } from '../values/converters.js';
import { enumEntries } from '../values/enums.js';
import type { Column, ValueKind } from './entity.js';

export function kindOfType(columnType: ColumnType): ValueKind {
  const inner = columnType.item ?? columnType.end;
  return { columnType, type: columnType.fieldType, converter: columnType.converter, item: inner && kindOfType(inner) };
}

export function enumKind(columnType: ColumnType, values: EnumValues): ValueKind {
  const enumMembers = new Map(enumEntries(values).map(([name, code]) => [String(code), { name, code }]));
  return { columnType, type: 'ENUM', converter: converters.enumByName(values), enumMembers };
}

/** The kind of an array's items or a range's ends, with what the catalog says of them. */
export function itemKindOf({ item, sqlType }: ValueKind): ValueKind | undefined {
  return item && { ...item, sqlType: sqlType?.item ?? sqlType?.end };
}

export function storedKind(spelling: string): ValueKind {
  return kindOfType(columnTypeOf(spelling));
}

/** The schema that the comparisons of an extension's type must be looked for in. */
export function operatorSchemaOf({ sqlType }: Pick<Column, 'sqlType'>): string | undefined {
  return sqlType?.operators?.isUsable ? sqlType.operators.schema : undefined;
}

export function sharesOperators(one: Column, other: Column): boolean {
  return one.sqlType?.operators === other.sqlType?.operators;
}
