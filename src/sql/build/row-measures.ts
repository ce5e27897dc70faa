import type { SqlType } from '../../catalog/catalog.js';
import { systemColumn } from '../../model/apply-catalog.js';
import type { Column, Entity } from '../../model/entity.js';
import { auditedImageOf } from './audited-values.js';

// Two things that PostgreSQL can tell of a row without sending its values. Each is read like a column.

const TEXT: SqlType = { name: 'text', sql: 'text', kind: 'other', isDomain: false, holdsInstants: false };
const SHORT_TYPES = ['INTEGER', 'LONG', 'FLOAT', 'BOOLEAN', 'DATE', 'DATE_TIME', 'UUID', 'TIME', 'INTERVAL'];
const TYPES_WITH_LENGTH = ['text', 'character varying', 'bpchar', 'character', 'bytea'];
/** About the most that PostgreSQL's own compression achieves. */
const COMPRESSION_RATIO = 100;
/** For the name, the brackets and a short value in an audit row. */
const BYTES_PER_FIELD = 50;

function oncePerEntity(make: (entity: Entity) => Column): (entity: Entity) => Column {
  const known = new WeakMap<Entity, Column>();
  return (entity) => {
    let column = known.get(entity);
    if (!column) known.set(entity, (column = make(entity)));
    return column;
  };
}

export function mayBeLong({ columnType }: Column): boolean {
  return !SHORT_TYPES.includes(columnType.fieldType);
}

/** It changes whenever the row does. Where the role cannot read `xmin`, a hash of the columns stands in. */
export const rowVersionOf = oncePerEntity((entity) => {
  const { table, stored } = entity;
  const names = [...stored].filter(([, { catalog }]) => catalog?.readable !== false).map(([name]) => name);
  const expression: Column['expression'] = (sqlOf) =>
    table?.kind === 'table' && table.isWhollyReadable && !table.isRemote
      ? `concat(${sqlOf('xmin')}, ${sqlOf('ctid')})`
      : `hashtextextended(row(${names.map((name) => sqlOf(name)).join(', ')})::text collate "C", 0)::text`;
  return { ...systemColumn(entity, 'querygate version', expression), sqlType: TEXT };
});

/** Roughly how many bytes the row's audited values have. It needs no value to be fetched or unpacked. */
export const auditedBytesOf = oncePerEntity((entity) => {
  const { values } = auditedImageOf(entity);
  const long = values.filter(mayBeLong);
  const bytesSql = (sql: string, { catalog }: Column): string =>
    TYPES_WITH_LENGTH.includes(catalog?.type.name ?? '')
      ? `octet_length(${sql})`
      : `pg_column_size(${sql})::int8 * case when pg_column_compression(${sql}) is null then 1 else ${COMPRESSION_RATIO} end`;
  return systemColumn(entity, 'querygate bytes', (sqlOf) => {
    const each = long.map((column) => ` + coalesce(${bytesSql(sqlOf(column.fieldName), column)}, 0)`);
    return `(${values.length * BYTES_PER_FIELD}::int8${each.join('')})`;
  });
});
