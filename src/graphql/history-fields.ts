import { ReferenceKind } from '@mikro-orm/core';
import { getNamedType, isLeafType } from 'graphql';
import { getMetadataStorage } from 'type-graphql';
import { nameOfColumn } from '../model/column-facts.js';
import { cipherOf } from '../model/encrypted-text.js';
import type { Column } from '../model/entity.js';
import type { HistoryField, KeyPart } from '../model/history.js';
import { unshownColumn, visibleRulesOf } from '../model/rule-columns.js';
import type { FieldSource, RecordType } from './record-type.js';
import { lineageOf } from './type-metadata.js';

// An audit row has every property of an entity. A history shows only what the GraphQL type shows as it is stored.

/** Middleware may hide or change a value, and does not run on an audit row. */
function hasMiddleware({ typeClass }: RecordType, property: string): boolean {
  const { middlewares, resolverMiddlewares } = getMetadataStorage();
  const classes = lineageOf(typeClass);
  return (
    middlewares.some(({ target, fieldName }) => fieldName === property && classes.includes(target)) ||
    resolverMiddlewares.some(({ target }) => classes.includes(target))
  );
}

function plainFieldsOf(recordType: RecordType): [string, FieldSource][] {
  return [...recordType.fields].filter(([, { property }]) => !hasMiddleware(recordType, property));
}

function columnFieldsOf(recordType: RecordType): KeyPart[] {
  return plainFieldsOf(recordType).flatMap(([name, source]) => {
    if (source.kind !== 'column' || source.isLabel) return [];
    const column = unshownColumn(source.column);
    // An object type shows only some members of a JSON value.
    const isWhole = isLeafType(getNamedType(recordType.type.getFields()[name]?.type));
    const isStored = !column.property.formula && column.property.kind !== ReferenceKind.EMBEDDED && !cipherOf(column);
    return isWhole && isStored ? [{ name, property: source.property, column }] : [];
  });
}

/** Undefined unless the related type shows all of these columns on every row. */
function keyOf(target: RecordType, columns: readonly Column[]): KeyPart[] | undefined {
  const shown = columnFieldsOf(target).filter(({ column }) => visibleRulesOf(column).length === 0);
  const parts = columns.flatMap((part) => {
    const field = shown.find(({ column }) => column.fieldName === part.fieldName);
    return field ? [{ ...field, property: nameOfColumn(part) }] : [];
  });
  return parts.length === columns.length ? parts : undefined;
}

export function historyFieldsOf(recordType: RecordType): HistoryField[] {
  // An audit row has the stored form of a custom type, which may be what the type keeps from clients.
  const columns = columnFieldsOf(recordType).filter(({ column }) => !column.customType);
  const relations = plainFieldsOf(recordType).flatMap(([name, source]) => {
    if (source.kind !== 'relation' || !(source.relation.pivot ?? source.relation.pointsAtTarget)) return [];
    const { property, relation, target } = source;
    const key = keyOf(target, relation.pivot ? relation.target.key : relation.to);
    return key ? [{ name, property, relation, key }] : [];
  });
  return [...columns, ...relations];
}
