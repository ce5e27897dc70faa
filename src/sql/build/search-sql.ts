import { quoteName } from '../../catalog/quote-name.js';
import type { Column, Path } from '../../model/entity.js';
import type { InnerComparison, Predicate } from '../../plan/condition.js';
import { operatorSql, typedLike } from './compare-sql.js';
import { languageSql } from './search-language.js';
import type { From, SqlBuilder } from './sql-builder.js';

function inLanguage(fn: string, language: string | undefined, text: string): string {
  return `${fn}(${language === undefined ? '' : `${language}, `}${text})`;
}

/** `language` is SQL. */
export function wordsSql(sql: string, column: Column, language: string | undefined): string {
  return column.columnType.container === 'TSVECTOR' ? sql : inLanguage('to_tsvector', language, sql);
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
  from: From,
  path: Path,
  predicate: Predicate,
  search: InnerComparison,
): string {
  const { column } = path;
  const { container, item } = column.columnType;
  const values = builder.parameters(predicate);
  const [first = ''] = values;
  const sql = searchedSql(builder.path(from, path), column);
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
    case 'matches': {
      const language = languageSql(builder, from, path, predicate.language);
      return `${wordsSql(sql, column, language)} @@ ${inLanguage('websearch_to_tsquery', language, first)}`;
    }
  }
}
