import { isInternal } from '../../model/column-facts.js';
import type { Column, Entity, FieldRules, Relation } from '../../model/entity.js';

// What a write's input may hold, resolved at start-up.

interface Named {
  /** In the input. */
  readonly name: string;
  readonly property: string;
  readonly rules: FieldRules;
}

export interface ColumnField extends Named {
  readonly kind: 'column';
  readonly column: Column;
}

/** It takes the key of one related row, or for `links` of several. */
export interface KeysField extends Named {
  readonly kind: 'reference' | 'links';
  readonly relation: Relation;
  readonly key: readonly ColumnField[];
}

export interface ChildrenField extends Named {
  readonly kind: 'children';
  readonly relation: Relation;
  readonly shape: RowShape;
  /** What tells a child from its siblings. It is empty under a new owner, whose children are all new. */
  readonly key: readonly ColumnField[];
}

export type InputField = ColumnField | KeysField | ChildrenField;

export interface RowShape {
  readonly entity: Entity;
  readonly fields: readonly InputField[];
  readonly add: readonly ColumnField[];
}

/** A property's name in the schema. */
export type FieldNamer = (entity: Entity, property: string) => string;

export function hasColumn(columns: readonly Column[], { fieldName }: Column): boolean {
  return columns.some((column) => column.fieldName === fieldName);
}

export function columnsOfField(field: InputField): readonly Column[] {
  if (field.kind === 'column') return [field.column];
  return field.kind === 'reference' ? field.relation.from : [];
}

export function fieldFor({ fields }: RowShape, column: Column): InputField | undefined {
  return fields.find((field) => hasColumn(columnsOfField(field), column));
}

/** The field that shows a column: its own, or else the relation whose foreign key it is. */
export function columnField(column: Column, nameOf: FieldNamer): ColumnField {
  const { entity, fieldName } = column;
  const own = [...entity.columns.values()].filter((each) => each.fieldName === fieldName && !each.property.formula);
  const shown = own.find(({ property }) => !isInternal(property.name)) ?? column;
  const { name: property } = shown.property;
  return {
    kind: 'column',
    name: nameOf(entity, property),
    property,
    column: shown,
    rules: entity.rules.get(property) ?? shown.rules,
  };
}
