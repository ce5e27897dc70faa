import type { EntityManager } from '@mikro-orm/postgresql';
import { columnsNamedIn } from '../../catalog/catalog.js';
import type { Column as CatalogColumn } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { allOf } from './all-of.js';
import { binderOf, cellSql, isBound, sampleSql, valuesClauseOf } from './assignment-sql.js';
import { comparable, operatorSql } from './compare-sql.js';
import type { SqlBuilder } from './sql-builder.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

// How an upsert asks PostgreSQL which row a unique index has for the values that were sent. None of it stores a row.

const CONFLICT_SETTING = "'querygate.conflict'";

function namedBy({ table }: Entity, expression: string | null): CatalogColumn[] {
  return table && expression !== null ? columnsNamedIn(table, expression) : [];
}

/** The row at `alias` is in the index, under the key at `keysAlias`. */
export function indexMatchSql(builder: SqlBuilder, alias: string, keysAlias: string, unique: UniqueIndex): string {
  const { entity, index, parts } = unique;
  const each = parts.map(({ column, isFolded }, place) => {
    const own = entity.database.catalog?.collations.get(index.keys[place]?.collationId ?? 0);
    const collate = own?.isUsable && own !== column.catalog?.collation ? ` collate ${builder.fragment(own.sql)}` : '';
    const [stored = '', sent = ''] = [builder.column(alias, column), `${quoteName(keysAlias)}.k${place}`].map((sql) =>
      isFolded ? `lower(${sql})` : comparable(sql, column),
    );
    const isEqual = `${stored} ${operatorSql(builder, '=', isFolded ? undefined : column)} ${sent}${collate}`;
    // IS NOT DISTINCT FROM could not use the index.
    return index.hasEqualNulls ? `(${isEqual} or ${stored} is null and ${sent} is null)` : isEqual;
  });
  if (index.predicate === null) return allOf(...each);
  // The predicate names columns without their table, so it gets a scope that has no others.
  const named = namedBy(entity, index.predicate).map(({ name }) => `${quoteName(alias)}.${quoteName(name)}`);
  return allOf(...each, builder.fragment(`(select ${index.predicate} from (select ${named.join(', ')}) as own)`));
}

/** The stored columns that decide whether a partial index holds a row, and the generated ones that are made of them. */
export function predicateColumnsOf({ entity, index }: UniqueIndex): {
  stored: CatalogColumn[];
  generated: CatalogColumn[];
} {
  const named = namedBy(entity, index.predicate);
  const generated = named.filter((column) => column.isGenerated && column.default !== 'identity');
  const all = new Set([...named, ...generated.flatMap((column) => namedBy(entity, column.default))]);
  return { stored: [...all].filter((column) => !generated.includes(column)), generated };
}

/** The places, from 1, of the new rows that a partial index would leave out. What is not assigned takes its default. */
export function unindexedStatement(em: EntityManager, unique: UniqueIndex, rows: readonly Assignments[]): Statement {
  const { stored, generated } = predicateColumnsOf(unique);
  const cells = rows.map((row) => stored.map(({ name }) => row.get(name)));
  const bound = cells.flat().filter(isBound);
  return buildStatement(em, {
    shape: 'unindexed',
    isOneOff: true,
    conditions: [],
    extras: bound.map(({ value }) => value),
    build(builder) {
      const bind = binderOf(builder);
      const defaults = stored.map((column) => builder.fragment(column.default ?? 'null'));
      const samples = stored.map(({ name }) => sampleSql(builder, unique.entity, name));
      const sent = cells.map((row) => row.map((cell, place) => (cell ? cellSql(cell, bind) : defaults[place])));
      const values = [samples, ...sent].map((row, number) => `(${[number, ...row].join(', ')})`).join(', ');
      const names = ['"querygate place"', ...stored.map(({ printed }) => printed)].join(', ');
      const columns = ['*', ...generated.map((column) => `${column.default ?? 'null'} as ${column.printed}`)].join(
        ', ',
      );
      const own = `(select ${builder.fragment(columns)} from (values ${values}) as sent(${builder.fragment(names)})) as own`;
      const isLeftOut = builder.fragment(`(${unique.index.predicate ?? 'true'}) is not true`);
      return {
        sql: `select "querygate place" from ${own} where "querygate place" > 0 and ${isLeftOut}`,
        layout: undefined,
      };
    },
  });
}

/**
 * Has PostgreSQL find the row that a new one conflicts with, after triggers and defaults have done their work. The
 * condition leaves that row's key in a setting and is never true, so the row does not change. Roll it back all the same:
 * with no conflict, the new row is inserted.
 */
export function conflictStatement(
  em: EntityManager,
  { entity, index, parts }: UniqueIndex,
  row: Assignments,
): Statement {
  const { bound, clauseSql } = valuesClauseOf(entity, [row]);
  return buildStatement(em, {
    shape: 'conflict',
    isOneOff: true,
    conditions: [],
    extras: bound.map(({ value }) => value),
    build(builder) {
      const { alias, source } = builder.fromTable(entity);
      const keys = index.keys.map(({ printed }) => printed).join(', ');
      const target = builder.fragment(`(${keys})${index.predicate === null ? '' : ` where ${index.predicate}`}`);
      const settable = entity.table?.columns.find((each) => each.updatable && !each.isGenerated);
      const key = `json_build_array(${parts.map(({ column }) => `${builder.column(alias, column)}::text`).join(', ')})`;
      const clauses = [
        `insert into ${quoteName(source)} as ${quoteName(alias)} ${clauseSql(builder)} on conflict ${target}`,
        `do update set ${builder.fragment(settable?.printed ?? '')} = default`,
        `where set_config(${CONFLICT_SETTING}, ${key}::text, true) is null`,
      ];
      return { sql: clauses.join(' '), layout: undefined };
    },
  });
}

/** The key that `conflictStatement` found, as a JSON array. It is empty or NULL if there was no conflict. */
export function conflictKeyStatement(em: EntityManager): Statement {
  return buildStatement(em, {
    shape: 'conflict key',
    conditions: [],
    build: () => ({ sql: `select current_setting(${CONFLICT_SETTING}, true)`, layout: undefined }),
  });
}
