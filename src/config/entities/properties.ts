import { UnderscoreNamingStrategy } from '@mikro-orm/core';
import { sqlName } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import type { FieldOptions, RelationOptions, TypeOptions } from '../../model/type-options.js';
import { enumNames } from '../names.js';

/** Values are never hydrated, so their JavaScript type does not matter. It only must not be the name of an entity. */
export const SCALAR = 'unknown value';

// Cursor format 1 names a column by its field, not by itself, if it is a domain over an enum or an array of other items.
const DRIVER_ITEMS = /^(smallint|integer|bigint|real|double precision|boolean|text|character varying|uuid|jsonb?)$/;
const naming = new UnderscoreNamingStrategy();

export type EntityClass = new () => Record<string, unknown>;

/** A class with what MikroORM and `defineType` are to be told about it. */
export interface Entity {
  class: EntityClass;
  table: Table;
  properties: Record<string, object>;
  options: TypeOptions & { fields: Record<string, FieldOptions>; relations: Record<string, RelationOptions> };
}

export function namedClass(name: string): EntityClass {
  // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- decorators give it its members
  return Object.defineProperty(class {}, 'name', { value: name }) as EntityClass;
}

/** GraphQL reserves names that start with "__", so no field has such a name, and no path in a file can reach it. */
export function addHidden({ table, properties, options }: Entity, column: Column): string {
  const name = `__column${table.columns.indexOf(column)}`;
  properties[name] ??= columnProperty(name, column);
  if (column.type.labels) options.fields[name] = { enum: enumNames(column.type.labels) };
  return name;
}

/** For messages: the names of the columns, in place of those that `addHidden` made up. */
export function withColumnNames(message: string, table: Table | undefined): string {
  return message.replace(/__column(\d+)/g, (name, index) => table?.columns[Number(index)]?.name ?? name);
}

/** Without its schema where that is the owner's, so that it follows the owner into a tenant's. */
export function nameBeside(owner: Table, other: Pick<Table, 'schema' | 'name' | 'visible'>): string {
  return other.schema === owner.schema ? quoteName(other.name) : sqlName(other);
}

export function columnProperty(property: string, { name, type, refusesNull }: Column): object {
  const stored = {
    type: SCALAR,
    fieldNames: [name],
    columnTypes: [type.name],
    range: type.range,
    nullable: !refusesNull,
  };
  const isNamedByProperty = type.item
    ? type.item.isDomain || !DRIVER_ITEMS.test(type.item.name)
    : type.isDomain && type.labels !== undefined;
  return isNamedByProperty ? { ...stored, nullable: true, cursorName: naming.propertyToColumnName(property) } : stored;
}
