import { QueryFlag, Utils, raw } from '@mikro-orm/core';
import type { EntityMetadata, EntityName, FormulaColumns } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import { QUALIFIED_NAME, quoteName } from '../catalog/quote-name.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import { ormCondition } from './filters.js';
import { renamedColumnsOf } from './virtual-columns.js';

// SQL that only MikroORM can write. It has the author's values inlined, so it is made anew for each request.

function schemaOf(em: EntityManager, meta: EntityMetadata): string | undefined {
  return meta.schema && meta.schema !== '*' ? meta.schema : (em.schema ?? em.config.getSchema(true));
}

export function tableSql(em: EntityManager, entity: Pick<Entity, 'meta'>): string {
  const schema = schemaOf(em, entity.meta);
  return `${schema ? `${quoteName(schema)}.` : ''}${quoteName(entity.meta.tableName)}`;
}

export function auditTableSql(em: EntityManager, entity: Entity): string {
  return siblingTableSql(em, entity, entity.options.audit ?? '');
}

/** A table that an entity's options name. Without a schema of its own, it is in the entity's. */
export function siblingTableSql(em: EntityManager, { meta }: Entity, table: string): string {
  const [, schema, name = quoteName(table)] = QUALIFIED_NAME.exec(table) ?? [];
  const inherited = schemaOf(em, meta);
  const parts = [schema ?? (inherited && quoteName(inherited)), name];
  return parts.flatMap((part) => (part ? (part.startsWith('"') ? part : quoteName(part)) : [])).join('.');
}

export function formulaSql(em: EntityManager, { entity, property }: Column, alias: string): string {
  const quoted = quoteName(alias);
  const schema = schemaOf(em, entity.meta);
  const name = entity.meta.tableName;
  const table = {
    alias: quoted,
    name,
    schema,
    qualifiedName: schema ? `${schema}.${name}` : name,
    toString: () => quoted,
  };
  const columns = entity.meta.createColumnMappingObject(alias, quoted) as FormulaColumns<unknown>;
  const sql = property.formula?.(columns, table) ?? 'null';
  return `(${typeof sql === 'string' ? sql.replaceAll('\\?', '?') : entity.platform.formatQuery(sql.sql, sql.params)})`;
}

function builderFor(em: EntityManager, entity: Entity): QueryBuilder {
  return em.createQueryBuilder(entity.meta.class as EntityName<object>, 'e');
}

function keyList(alias: string, entity: Entity): string {
  return entity.key.map(({ fieldName }) => `${quoteName(alias)}.${quoteName(fieldName)}`).join(', ');
}

/** The keys of the rows that a QueryBuilder finds, each once however its joins repeat them. */
export function keysSql(builder: QueryBuilder, entity: Entity): string {
  const names = entity.key.map((_, index) => `qg_key_${index}`);
  const keys = entity.key.map(({ fieldName }, index) =>
    raw('?? as ??', [`${builder.alias}.${fieldName}`, names[index]]),
  );
  const found = builder
    .clone()
    .addSelect(keys as never)
    .getFormattedQuery();
  return `select ${names.join(', ')} from (${found}) as chosen`;
}

function selectAll(builder: QueryBuilder, entity: Entity): QueryBuilder {
  const { meta, systemColumns } = entity;
  builder.ensureTPTJoins();
  const inherited = meta.props.flatMap(({ name, fieldNames = [], formula, persist, primary }) => {
    const alias = builder.helper.getTPTAliasForProperty(name, 'e');
    return alias === 'e' || primary || formula || persist === false
      ? []
      : fieldNames.map((field) => `${quoteName(alias)}.${quoteName(field)}`);
  });
  return builder.select(
    raw(
      ['"e".*', ...systemColumns.map((name) => `"e".${name}`), ...new Set(inherited), ...renamedColumnsOf(entity)].join(
        ', ',
      ),
    ),
  );
}

/**
 * The entity's rows under its MikroORM filters, inheritance and expression, and the `where` of the relation that
 * leads to it. Undefined when that is just its table.
 */
export async function ormRowsSql(em: EntityManager, entity: Entity, via?: Relation): Promise<string | undefined> {
  const { meta } = entity;
  const where = await ormCondition(em, entity, via);
  const isFiltered = where !== undefined;
  if (!isFiltered && !meta.virtual && !meta.root.inheritanceType) return undefined;

  const all = selectAll(builderFor(em, entity), entity);
  if (!isFiltered) return `(${all.getFormattedQuery()})`;
  // The values have been through their custom types already.
  const filtered = builderFor(em, entity).unsetFlag(QueryFlag.CONVERT_CUSTOM_TYPES).where(Utils.copy<object>(where));
  const repeatsRows = Object.values(filtered.state.joins).some(({ prop }) => ['1:m', 'm:n'].includes(prop.kind));
  if (!repeatsRows) return `(${selectAll(filtered, entity).getFormattedQuery()})`;
  return `(select * from (${all.getFormattedQuery()}) as "e" where (${keyList('e', entity)}) in (${keysSql(filtered, entity)}))`;
}
