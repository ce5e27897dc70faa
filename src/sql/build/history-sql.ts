import type { EntityManager } from '@mikro-orm/postgresql';
import pg from 'pg';
import { columnOf } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { historyProblemOf, serialOf } from '../../model/check-history.js';
import type { Entity } from '../../model/entity.js';
import type { History } from '../../model/history.js';
import { visibleRulesOf } from '../../model/rule-columns.js';
import { withCause } from '../../plan/events.js';
import { QueryError } from '../../request/query-error.js';
import { allOf } from './all-of.js';
import { endAt, matchSql } from './link-sql.js';
import type { LinkEnd } from './link-sql.js';
import type { SqlBuilder } from './sql-builder.js';

/** Call it for each request: a cached statement serves every schema. */
export function assertHistory({ owner }: History, em: EntityManager): void {
  const message = historyProblemOf(owner, em.schema);
  if (message === undefined) return;
  const fault = new QueryError('FORBIDDEN', `The history of ${owner.name} cannot be read. The server log says why.`);
  throw withCause(fault, { message });
}

/** Orders the rows of one transaction. Without a serial column, that is by their statement and then by their place. */
function positionSql(builder: SqlBuilder, table: Table, row: string): string {
  const serial = serialOf(table);
  if (serial) return builder.fragment(`${row}.${quoteName(serial.name)}`);
  const place = (index: number): string => `(${row}.ctid::text::point)[${index}]::int8`;
  return `(((${row}.cmin::text::numeric * 4294967296 + ${row}.tableoid::int8) * 4294967296 + ${place(0)}) * 65536 + ${place(1)})`;
}

/** Orders all rows. A serial is drawn under the record's lock, so it is right also where transactions overlap. */
function sequenceSql(builder: SqlBuilder, table: Table, row: string): string {
  const position = positionSql(builder, table, row);
  return serialOf(table) ? position : `(extract(epoch from ${row}."at"::timestamptz) * 1e40 + ${position})`;
}

/** No column is cast unless it has no "=", so that an index on (type, key) serves. */
function ofRecordSql(builder: SqlBuilder, { name }: Entity, table: Table, row: string, key: string): string {
  const type = columnOf(table, 'key')?.type.name;
  // A text column has the key as it was written, or as jsonb prints it if the column was once of that type.
  const isKey =
    type === 'jsonb' || type === 'json'
      ? `${row}."key"::jsonb = ${key}::jsonb`
      : `${row}."key" in (${key}, ${key}::jsonb::text)`;
  return `${row}."type" = ${builder.fragment(pg.escapeLiteral(name))} and ${isKey}`;
}

/** An expression over the record as it is now. It has no row once the caller cannot read the record. */
function onRecordSql(builder: SqlBuilder, entity: Entity, key: LinkEnd, sqlAt: (alias: string) => string): string {
  const from = builder.from({ entity, rowSet: 'liveOrDeleted' });
  const where = matchSql(builder, endAt(builder, from.alias, entity.key), key, key);
  return `(${builder.select(from, { columns: [sqlAt(from.alias)], where })} limit 1)`;
}

/** The names of the fields that are not `visible` on the record. */
function invisibleSql(builder: SqlBuilder, { owner, fields }: History, key: LinkEnd): string | undefined {
  const guarded = fields.flatMap((field) =>
    'column' in field && visibleRulesOf(field.column).length > 0 ? field : [],
  );
  if (guarded.length === 0) return undefined;
  return onRecordSql(builder, owner, key, (alias) => {
    const names = guarded.map(({ property, column }) => {
      const tests = visibleRulesOf(column).map((rule) => builder.rule(alias, owner, rule));
      return `case when ${allOf(...tests)} then '' else ${builder.fragment(pg.escapeLiteral(property))} end`;
    });
    return `array[${names.join(', ')}]`;
  });
}

/**
 * The entries of the record that is `builder.owner`, with only those changes that the caller may read. A key can be
 * used again, so they start at its last create, or after its last delete for good.
 */
export function historySql(builder: SqlBuilder, history: History): string {
  const { owner } = history;
  const { auditTable: table } = owner;
  const [auditKey, readable, ...keySql] = builder.owner?.sql ?? [];
  if (!table || !auditKey || !readable) throw new Error('A history was asked for with no record.');
  const key = { columns: owner.key, sql: keySql };
  const source = builder.fragment({ kind: 'table', entity: owner, isAudit: true });

  const invisible = invisibleSql(builder, history, key);
  const isShown = allOf(`${readable} -> field.key is not null`, invisible && `field.key <> all(${invisible}::text[])`);
  const changes = `select coalesce(jsonb_object_agg(field.key, field.value), '{}') from jsonb_each(entry."changes"::jsonb) as field where ${isShown}`;

  const bounds = owner.softDelete ? `'create', 'purge'` : `'create', 'purge', 'delete'`;
  const first = `select max(${sequenceSql(builder, table, 'bound')} + (bound."action"::text <> 'create')::int) from ${source} as bound where ${ofRecordSql(builder, owner, table, 'bound', auditKey)} and bound."action"::text in (${bounds})`;
  const where = allOf(
    ofRecordSql(builder, owner, table, 'entry', auditKey),
    `(${sequenceSql(builder, table, 'entry')} < (${first})) is not true`,
    // The record was read by an earlier statement. Its key may have gone to someone else's row since.
    onRecordSql(builder, owner, key, () => 'true'),
  );
  const columns = `entry."at"::timestamptz, entry."actor"::text, entry."action"::text, (${changes}) as "changes"`;
  return `select ${columns}, ${positionSql(builder, table, 'entry')} as "position" from ${source} as entry where ${where}`;
}
