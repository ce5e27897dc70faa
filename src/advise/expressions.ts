import { quoteName } from '../catalog/quote-name.js';
import { languageParts } from '../list/language-name.js';
import type { Column } from '../model/entity.js';
import { jsonFieldSql } from '../sql/build/derived-sql.js';
import { constantLanguageSql } from '../sql/build/search-language.js';
import { searchedSql, wordsSql } from '../sql/build/search-sql.js';

/** What a statement searches in place of a column. The advice takes it for one more column of the table. */
export interface Expression {
  /** The same for its SQL and for what PostgreSQL prints of an index on it. */
  readonly id: string;
  readonly sql: string;
  /** The column that it is made from. */
  readonly source: string;
  readonly type: 'text' | 'numeric' | 'other';
  /** For the name of its index. */
  readonly label: string;
}

const TOKEN = /E?'(?:[^']|'')*'(?:::regconfig|::text\[])?|"(?:[^"]|"")*"|::text(?!\[)|ELSE NULL::\w+|\w+|[^\s()]/g;

function plainToken(token: string): string[] {
  if (/^(?:::text|ELSE NULL)/.test(token)) return [];
  if (token.endsWith('::regconfig')) return [languageParts(token.slice(1, -"'::regconfig".length))?.at(-1) ?? token];
  if (token.startsWith("E'")) return [token.slice(1).replaceAll('\\\\', '\\')];
  if (token.startsWith("'")) return [token.replace(/::text\[]$/, '')];
  return [token.startsWith('"') ? token.slice(1, -1) : token.toLowerCase()];
}

/** SQL without what PostgreSQL adds or respells when it prints it, and with a path as `'{a,b}'`, which plans alike. */
export function fingerprintOf(sql: string): string {
  return (sql.match(TOKEN) ?? [])
    .flatMap(plainToken)
    .join(' ')
    .replace(/array \[ ('\w+'(?: , '\w+')*) ]/g, (_, keys: string) => `'{${keys.replace(/[' ]/g, '')}}'`);
}

function expression(sql: string, source: string, type: Expression['type'], label: string): Expression {
  return { id: fingerprintOf(sql), sql, source, type, label };
}

export function jsonbOf(fieldName: string): Expression {
  return expression(`${quoteName(fieldName)}::jsonb`, fieldName, 'other', fieldName);
}

export function isStored(column: Column): boolean {
  return !column.property.formula && !column.expression;
}

/** Undefined for any other column, and for an instant: no index may hold a cast that depends on the time zone. */
export function jsonPartOf({ derivation }: Column): Expression | undefined {
  if (derivation?.kind !== 'json' || !isStored(derivation.source)) return undefined;
  const { source, keys, as } = derivation;
  if (as === 'instant' || as === 'boolean') return undefined;
  const sql = jsonFieldSql(quoteName(source.fieldName), derivation);
  return expression(sql, source.fieldName, as === 'text' ? 'text' : 'numeric', [source.fieldName, ...keys].join('_'));
}

/** What an operator that looks inside a value is applied to, unless that is the column itself. */
export function searchedExpression(column: Column, language: string | undefined): Expression | undefined {
  const part = jsonPartOf(column);
  if (!part && !isStored(column)) return undefined;
  const { fieldName } = column;
  const { sql, source, label } = part ?? { sql: quoteName(fieldName), source: fieldName, label: fieldName };
  if (column.type === 'TEXT')
    return expression(
      wordsSql(sql, column, language && constantLanguageSql(language)),
      source,
      'other',
      `${label}_${language?.replaceAll('"', '') ?? ''}`,
    );
  const cast = searchedSql(sql, column);
  return cast === sql ? undefined : expression(cast, source, 'other', label);
}
