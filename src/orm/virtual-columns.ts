import type { EntityName } from '@mikro-orm/core';
import { raw } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../catalog/quote-name.js';
import type { Column, Entity } from '../model/entity.js';

// MikroORM takes a column of an expression by its property's name as well as by its field name. Only PostgreSQL knows
// which of the two an expression has.

const renamed = new WeakMap<Entity, string[]>();

function ambiguousColumnsOf({ stored }: Entity): Column[] {
  return [...stored.values()].filter(
    ({ property, fieldName }) => property.name !== fieldName && property.fieldNames.length === 1,
  );
}

/** Without a catalog there is no database to ask. */
export function hasUnknownColumns(entity: Entity): boolean {
  if (!entity.meta.virtual || !entity.database.catalog) return false;
  return !renamed.has(entity) && ambiguousColumnsOf(entity).length > 0;
}

export async function learnColumns(
  em: EntityManager,
  entity: Entity,
  query: (sql: string) => Promise<(readonly unknown[])[]>,
): Promise<void> {
  const rows = em
    .createQueryBuilder(entity.meta.class as EntityName<object>, 'e')
    .select(raw('"e".*'))
    .getFormattedQuery();
  const blank = `select "e".* from (select) as one left join (${rows} limit 0) as "e" on true`;
  const found = await query(`select json_object_keys(to_json(qg_blank)) from (${blank}) as qg_blank`);
  const names = new Set(found.map(([name]) => name));
  const columns = ambiguousColumnsOf(entity).filter(
    ({ property, fieldName }) => names.has(property.name) && !names.has(fieldName),
  );
  renamed.set(
    entity,
    columns.map(({ property, fieldName }) => `"e".${quoteName(property.name)} as ${quoteName(fieldName)}`),
  );
}

/** Items of a select list that give such columns their field names. */
export function renamedColumnsOf(entity: Entity): readonly string[] {
  return renamed.get(entity) ?? [];
}
