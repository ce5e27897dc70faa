import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import { systemColumn } from '../../model/apply-catalog.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Row } from '../run/session.js';
import { allOf } from './all-of.js';
import { keysPredicate, keysShape, keysSqlFor } from './key-list.js';
import type { Keys } from './key-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

// postgres_fdw changes a row by its place (`ctid`) alone. If the shard's own table has partitions or heirs, places
// repeat, and it changes every row at that place while reporting one. So the shard is first asked who else is there.

/** The rows of one foreign table that are about to change. */
export interface Places {
  readonly tableId: string;
  /** As SQL. */
  readonly table: string;
  /** Whether the role can read its places other than through its parent. */
  readonly isReadable: boolean;
  readonly places: readonly string[];
}

/** What a wrapper gives that finds rows by other means. */
const NO_PLACE = '(4294967295,0)';

const placeColumns = new WeakMap<Entity, readonly Column[]>();

/** A row's table and its place there, or nothing where no shard is concerned. */
export function placeColumnsOf(entity: Entity): readonly Column[] {
  if (!entity.table?.isRemote) return [];
  let columns = placeColumns.get(entity);
  if (!columns) placeColumns.set(entity, (columns = ['tableoid', 'ctid'].map((name) => systemColumn(entity, name))));
  return columns;
}

/** `from` gives the rows at `alias`. Those of a local partition are left out. */
export function placesSql(alias: string, from: string): string {
  const isReadable = `has_schema_privilege(c.relnamespace, 'usage') and has_column_privilege(c.oid, 'ctid', 'select')`;
  const found = `select ${alias}.tableoid as id, ${alias}.ctid as place from ${from}`;
  return [
    `select c.oid::text, c.oid::regclass::text, (${isReadable})::text, p.places`,
    `from (select id, string_agg(place::text, ' ') as places from (${found}) as f group by id) as p`,
    `join pg_catalog.pg_class as c on c.oid = p.id and c.relkind = 'f'`,
  ].join(' ');
}

export function placesIn(rows: readonly Row[]): Places[] {
  return (rows as [string, string, string, string][])
    .map(([tableId, table, isReadable, places]) => ({
      tableId,
      table,
      isReadable: isReadable === 'true',
      places: places.split(' ').filter((place) => place !== NO_PLACE),
    }))
    .filter(({ places }) => places.length > 0);
}

/** It finds a row if two share one of the places. A parent needs `tableId`, and asks every shard. */
export function sharedPlaceSql(table: string, places: string, tableId?: string): string {
  const where = allOf(`ctid = any(${places}::tid[])`, tableId && `tableoid = ${tableId}::oid`);
  return `select 1 from ${table} where ${where} group by ctid having count(*) > 1`;
}

export function placesStatement(em: EntityManager, entity: Entity, keys: Keys): Statement {
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: `places ${keysShape(keys)}`,
    conditions: [predicate],
    build(builder) {
      const { alias, source } = builder.fromTable(entity);
      const { from, on } = keysSqlFor(builder, alias, keys, predicate);
      const joined = `${quoteName(source)} as ${quoteName(alias)} join ${quoteName(from.source)} as ${quoteName(from.alias)} on ${on}`;
      return { sql: placesSql(quoteName(alias), joined), layout: undefined };
    },
  });
}

export function sharedPlaceStatement(
  em: EntityManager,
  entity: Entity,
  { tableId, table, isReadable, places }: Places,
): Statement {
  // The parent's policies would hide the other row.
  const isDirect = isReadable || entity.table?.rowSecurity === 'on';
  return buildStatement(em, {
    shape: `shared place ${entity.id} ${isDirect ? table : ''}`,
    conditions: [],
    extras: isDirect ? [places] : [places, tableId],
    build(builder) {
      const sql = isDirect
        ? sharedPlaceSql(builder.fragment(table), builder.extraParameter(0))
        : sharedPlaceSql(
            quoteName(builder.fromTable(entity).source),
            builder.extraParameter(0),
            builder.extraParameter(1),
          );
      return { sql, layout: undefined };
    },
  });
}

/**
 * Whether an update has moved a row to the old place of another, whose own change may then have hit both. Within one
 * table no place is used again before the commit. `moved` has the table and the new place of each row.
 */
export function tookOldPlace(old: readonly Places[], moved: readonly Row[]): boolean {
  const taken = new Set(old.flatMap(({ tableId, places }) => places.map((place) => tableId + place)));
  return moved.some((row) => taken.has(row.join('')));
}

export class PartitionedShardError extends Error {
  readonly code = 'SHARD_TABLE_PARTITIONED';

  constructor() {
    super("A shard's own table has partitions or heirs, so postgres_fdw would change other rows too");
  }
}
