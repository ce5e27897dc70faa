import { ReferenceKind } from '@mikro-orm/core';
import {
  GraphQLID,
  GraphQLString,
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
} from 'graphql';
import type { GraphQLField, GraphQLObjectType } from 'graphql';
import type { ValueForm } from '../column-types/column-type.js';
import type { Column, Entity, FieldRules, Relation } from '../model/entity.js';
import { shownColumn } from '../model/rule-columns.js';
import { alternatives, quoted } from '../request/suggest.js';
import type { BoundList } from './bound-list.js';
import type { DeclaredField, TypeMetadata } from './type-metadata.js';

export type Field = GraphQLField<Record<string | symbol, unknown>, object>;

export interface NestedList {
  readonly field: Field;
  readonly bound: BoundList;
  /** What ties its rows to their owner. It is missing where no relation, or more than one, could. */
  readonly relation?: Relation;
  /** If not, an author's own QueryBuilder alone says which rows are meant. */
  readonly isNamed: boolean;
}

interface Common {
  readonly property: string;
  readonly rules: FieldRules;
  /** Set when the field needs the real entity: the relations and lazy properties to load with it. */
  readonly needs?: readonly string[];
  /** Its resolver, if it has one, only reads the property. */
  readonly isPlain?: boolean;
  /** Set when the field is a list itself. */
  readonly nested?: NestedList;
}

/** Where the value of a GraphQL field comes from. */
export type FieldSource = Common &
  (
    | { readonly kind: 'column'; readonly column: Column; readonly form: ValueForm; readonly isLabel?: boolean }
    | { readonly kind: 'relation'; readonly relation: Relation; readonly target: RecordType }
    /** A relation whose type is an interface or a union, which only real entities can be told apart in. */
    | { readonly kind: 'entities' }
    /** By the name of each mutation, its verdict. */
    | { readonly kind: 'can'; readonly columns: ReadonlyMap<string, Column> }
    /** A getter or resolver. */
    | { readonly kind: 'authored' }
    /** An embeddable, or a property with no column. */
    | { readonly kind: 'unmapped' }
  );

/** A GraphQL object type, read as an entity's records. */
export interface RecordType {
  readonly type: GraphQLObjectType;
  readonly typeClass: object;
  readonly entity: Entity;
  readonly fields: Map<string, FieldSource>;
}

export interface RecordTypes {
  of(type: GraphQLObjectType, typeClass: object, entity: Entity): RecordType;
  all(): Iterable<RecordType>;
}

/**
 * Where a record has a field's value. One with `visible` has a key that no entity has, so that it is null on whatever
 * an author's own resolver returns: no rule was tested on that.
 */
export function recordKeyOf(source: FieldSource): string {
  return source.kind === 'column' && source.column.derivation?.kind === 'visible'
    ? source.column.fieldName
    : source.property;
}

export function isText(field: Field): boolean {
  const type = getNullableType(field.type);
  return type === GraphQLString || type === GraphQLID;
}

function formOf(field: Field, column: Column): ValueForm {
  if (isText(field)) return 'text';
  const named = getNamedType(field.type);
  // An object type, or a list of numbers, could not show the digits that a double lacks.
  const takesAnyJson = isScalarType(named) && (named === GraphQLString || !isSpecifiedScalarType(named));
  if (column.columnType.isStructured && takesAnyJson) return 'json';
  const holdsDate = column.property.runtimeType === 'Date' && (column.type === 'DATE_TIME' || column.type === 'DATE');
  return holdsDate && !isListType(getNullableType(field.type)) ? 'date' : 'native';
}

function checkNeed(root: Entity, path: string, fieldName: string): void {
  let entity: Entity | undefined = root;
  for (const name of path.split('.')) {
    const names: string[] = entity ? [...entity.columns.keys(), ...entity.relations.keys()] : [];
    if (!names.includes(name))
      root.report([fieldName], `@Needs names no property with ${quoted(path)}. ${alternatives(name, names)}`);
    entity = entity?.relations.get(name)?.target;
  }
}

export function createRecordTypes(metadata: TypeMetadata, hasGlobalMiddleware = false): RecordTypes {
  const byType = new Map<string, RecordType>();
  const unread: [RecordType, object][] = [];

  function recordTypeOf(type: GraphQLObjectType, typeClass: object, entity: Entity): RecordType {
    const key = `${type.name} ${entity.id}`;
    let recordType = byType.get(key);
    if (!recordType) {
      byType.set(key, (recordType = { type, typeClass, entity, fields: new Map() }));
      unread.push([recordType, typeClass]);
    }
    return recordType;
  }

  function sourceOf(field: Field, declared: DeclaredField, entity: Entity, typeClass: object): FieldSource {
    const { property, isAuthored, isWatched, needs } = declared;
    const column = entity.columns.get(property);
    const relation = entity.relations.get(property);
    const common = { property, rules: entity.rules.get(property) ?? {} };
    if (isAuthored) {
      if (column && shownColumn(column) !== column)
        entity.report(
          ['fields', property, 'visible'],
          `${field.name} has a resolver, which would get past "visible". Remove one of them.`,
        );
      for (const path of needs) checkNeed(entity, path, field.name);
      return { ...common, kind: 'authored', needs: column ? [property, ...needs] : needs };
    }
    const watched = isWatched ? { ...common, needs: [property] } : common;
    const type = getNamedType(field.type);
    // The JSON of an embeddable has the stored names and values of its properties. Only MikroORM can map them back.
    const isEmbeddable = column?.property.kind === ReferenceKind.EMBEDDED && !isScalarType(type);
    if (column && !isEmbeddable)
      return { ...watched, kind: 'column', column: shownColumn(column), form: formOf(field, column) };
    if (!relation || !isObjectType(type))
      return { ...common, kind: relation ? 'entities' : 'unmapped', needs: [property] };
    const target = recordTypeOf(type, metadata.classOfField(typeClass, property) as object, relation.target);
    return { ...watched, kind: 'relation', relation, target };
  }

  return {
    all: () => byType.values(),
    of(type, typeClass, entity) {
      const wanted = recordTypeOf(type, typeClass, entity);
      for (const [recordType, itsClass] of unread) {
        const declared = metadata.fieldsOf(itsClass);
        for (const field of Object.values(recordType.type.getFields()) as Field[]) {
          const plain = { property: field.name, isAuthored: false, isWatched: false, needs: [] };
          const source = sourceOf(field, declared.get(field.name) ?? plain, recordType.entity, itsClass);
          // A field that the class does not declare comes from an interface, and may bring its resolver.
          const isBare = field.resolve
            ? declared.has(field.name) && !hasGlobalMiddleware
            : source.property === field.name;
          recordType.fields.set(field.name, { ...source, isPlain: isBare && !source.needs });
        }
      }
      unread.length = 0;
      return wanted;
    },
  };
}
