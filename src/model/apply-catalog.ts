import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import { columnOf, hasHeirs, hasUnkeyedHeir, mayRepeatNull } from '../catalog/catalog.js';
import type { Catalog, Table } from '../catalog/catalog.js';
import { inUtc } from '../column-types/readings.js';
import { nextId } from './entity.js';
import type { Column, Database, Entity } from './entity.js';
import { auditMetaOf } from './history.js';
import { storedKind } from './value-kind.js';

export function systemColumn(entity: Entity, name: string, expression?: Column['expression']): Column {
  const property = { name, fieldNames: [name] } as EntityProperty;
  const declared = { name, nullable: false };
  return {
    ...storedKind('unknown'),
    id: nextId(),
    entity,
    property,
    fieldName: name,
    rules: {},
    declared,
    nullable: false,
    expression,
  };
}

/** Heirs may repeat a table's key, and a unique index takes any number of NULLs. */
function addTieBreakers(entity: Entity, table: Table, { tables }: Catalog): void {
  const key = entity.key.map(({ fieldName }) => fieldName);
  const repeatsNull = mayRepeatNull(table, entity.key);
  const repeatsAny = hasUnkeyedHeir(table, key, tables);
  // A row's place changes when it is written, so it counts only where nothing else tells rows apart.
  const place: Column['expression'] = (sqlOf) =>
    repeatsAny
      ? sqlOf('ctid')
      : `(case when num_nulls(${key.map((name) => sqlOf(name)).join(', ')}) > 0 then ${sqlOf('ctid')} else '(0,0)' end)`;
  entity.tieBreakers = [
    ...(hasHeirs(table) || (repeatsNull && table.isPartitioned) ? [systemColumn(entity, 'tableoid')] : []),
    ...(repeatsNull || repeatsAny ? [systemColumn(entity, 'ctid', place)] : []),
  ];
  if (entity.tieBreakers.length > 0) entity.systemColumns = ['tableoid', 'ctid'];
}

function applyToColumn(column: Column, tables: readonly Table[], catalog: Catalog): void {
  const { property, fieldName, entity } = column;
  const found = property.formula ? undefined : tables.map((table) => columnOf(table, fieldName)).find(Boolean);
  column.catalog = found;
  column.sqlType = found?.type ?? catalog.typeNamed(column.columnType.name);
  column.nullable ||= found?.nullable ?? (property.formula !== undefined || entity.meta.virtual === true);
  if (column.sqlType?.holdsInstants && column.columnType.fieldType === 'OTHER') {
    column.columnType = { ...column.columnType, read: inUtc(column.columnType.read, column.sqlType) };
  }
}

/** Tells the entities what only the database knows: which columns hold NULL, their collations and their operators. */
export function applyCatalog(
  database: Database,
  catalog: Catalog,
  tableOf: (meta: EntityMetadata) => Table | undefined,
): void {
  database.catalog = catalog;
  for (const entity of database.entities) {
    const tables = storageOf(entity.meta).flatMap((meta) => tableOf(meta) ?? []);
    for (const column of new Set([...entity.columns.values(), ...entity.stored.values(), ...entity.key])) {
      applyToColumn(column, tables, catalog);
    }
    entity.table = entity.meta.virtual ? undefined : tableOf(entity.meta);
    if (entity.options.history) entity.auditTable = tableOf(auditMetaOf(entity));
    if (entity.table?.systemColumnsReadable) addTieBreakers(entity, entity.table, catalog);
  }
}

/** The entities whose tables hold this one's columns: itself and, with a table for each type, its ancestors. */
export function storageOf(meta: EntityMetadata): EntityMetadata[] {
  return meta.virtual ? [] : [meta, ...(meta.tptParent ? storageOf(meta.tptParent) : [])];
}
