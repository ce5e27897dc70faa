import { naturalKey } from '../../catalog/catalog.js';
import type { Catalog, Table } from '../../catalog/catalog.js';
import { groupBy } from '../../request/group-by.js';
import { SCALAR, addHidden, namedClass } from './properties.js';
import type { Entity } from './properties.js';

function addColumns(entity: Entity, names: readonly string[]): void {
  for (const column of entity.table.columns)
    if (column.readable && names.includes(column.name)) addHidden(entity, column);
}

function policedEntity(table: Table, key: readonly string[], number: number): Entity {
  const properties = key.map(
    (name, index) =>
      [`__key${index}`, { type: SCALAR, fieldNames: [name], columnTypes: ['unknown'], primary: true }] as const,
  );
  return {
    class: namedClass(`__Policed${number}`),
    table,
    properties: Object.fromEntries(properties),
    options: { fields: {}, relations: {} },
  };
}

/**
 * Maps what only writes need: each table's own unique key, and the columns that foreign keys point at. It returns an
 * entity for each table that one points at, that has policies and no type: a foreign key sees past those.
 */
export function addWriteTargets(entities: readonly Entity[], catalog: Catalog): Entity[] {
  const policed = new Map<string, Entity>();
  const byTable = groupBy(entities, ({ table }) => table.id);
  for (const entity of entities) {
    addColumns(entity, naturalKey(entity.table) ?? []);
    for (const { columns, targetId, references } of entity.table.foreignKeys) {
      const targets = byTable.get(targetId) ?? [];
      addColumns(entity, columns);
      for (const target of targets) addColumns(target, references);
      const table = targets.length === 0 ? catalog.tables.find(({ id }) => id === targetId) : undefined;
      const id = JSON.stringify([targetId, references]);
      if (table?.rowSecurity === 'on' && table.readable && !policed.has(id))
        policed.set(id, policedEntity(table, references, policed.size));
    }
  }
  return [...policed.values()];
}
