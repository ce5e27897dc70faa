import pg from 'pg';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column } from '../../model/entity.js';
import type { InnerComparison, Predicate } from '../../plan/condition.js';
import { operatorSql, typedLike } from './compare-sql.js';
import type { SqlBuilder } from './sql-builder.js';

/** A generated tsvector says which configuration made its words. */
function languageOf({ catalog }: Column, given: string | undefined): string | undefined {
  return given ?? /to_tsvector\('([\w.]+)'::regconfig/.exec(catalog?.default ?? '')?.[1];
}

/** It is written out, or no index on the expression would fit. */
function configSql(column: Column, given: string | undefined): string {
  const language = languageOf(column, given);
  return language === undefined ? '' : `${pg.escapeLiteral(language)}::regconfig, `;
}

export function wordsSql(sql: string, column: Column, language: string | undefined): string {
  return column.columnType.container === 'TSVECTOR' ? sql : `to_tsvector(${configSql(column, language)}${sql})`;
}

function matchSqlOf(sql: string, column: Column, text: string, language: string | undefined): string {
  return `${wordsSql(sql, column, language)} @@ websearch_to_tsquery(${configSql(column, language)}${text})`;
}

function spansSql(sql: string, { columnType }: Column, [lows, highs]: readonly string[], fn: string): string {
  const type = columnType.item?.name ?? '';
  const holds = `exists (select from unnest(${sql}) as item where item between low and high)`;
  return `(select ${fn}(${holds}) from unnest(${lows ?? ''}::${type}[], ${highs ?? ''}::${type}[]) as span(low, high))`;
}

export function asJsonb(sql: string, { columnType, sqlType }: Column): string {
  return columnType.name === 'json' || sqlType?.name === 'json' ? `${sql}::jsonb` : sql;
}

/** The form in which a value is searched. Against an array of a domain, a sought item would have to pass its checks. */
export function searchedSql(sql: string, column: Column): string {
  const { isDomain, name, operators } = column.sqlType?.item ?? {};
  if (!isDomain) return asJsonb(sql, column);
  return `${sql}::${name === 'citext' && operators ? `${quoteName(operators.schema)}.` : ''}${name ?? ''}[]`;
}

/** Each is written with the operator that a GIN or GiST index serves. */
export function searchSql(
  builder: SqlBuilder,
  given: string,
  column: Column,
  predicate: Predicate,
  search: InnerComparison,
): string {
  const { container, item } = column.columnType;
  const values = builder.parameters(predicate);
  const [first = ''] = values;
  const sql = searchedSql(given, column);
  // As a fragment, a `?` is not taken for a parameter.
  const by = (symbol: string, value = first): string =>
    `${sql} ${builder.fragment(operatorSql(builder, symbol, column))} ${value}`;
  switch (search) {
    case 'hasAny':
    case 'hasAll':
      if (container !== 'ARRAY') return by(search === 'hasAny' ? '?|' : '?&', `${first}::text[]`);
      return by(
        search === 'hasAny' ? '&&' : '@>',
        item?.castFrom ? `${first}::${item.castFrom}[]::${item.name}[]` : first,
      );
    case 'hasAnySpan':
    case 'hasAllSpans':
      return spansSql(sql, column, values, search === 'hasAnySpan' ? 'bool_or' : 'bool_and');
    case 'contains':
      if (container === 'RANGE') return by('@>', typedLike(`lower(${sql})`, first));
      return container === 'JSON' ? by('@>', `${first}::jsonb`) : by('>>=');
    case 'containsRange':
      return by('@>');
    case 'overlaps':
      return by('&&');
    case 'matches':
      return matchSqlOf(sql, column, first, predicate.language);
  }
}
