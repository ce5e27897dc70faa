import pg from 'pg';
import { identityOf } from '../../model/column-facts.js';
import type { Column, Path } from '../../model/entity.js';
import { unshownColumn } from '../../model/rule-columns.js';
import { pathTo } from '../../model/resolve-path.js';
import { comparable, operatorSql } from './compare-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

const TOKEN = /'(?:[^']|'')*'(?:::regconfig\b)?|"(?:[^"]|"")*"|\w+|./gs;
const TO_TSVECTOR = /^(?:jsonb?_)?to_tsvector$/;

function isConstant(token: string | undefined): boolean {
  return token?.endsWith("'::regconfig") === true;
}

/** The tokens of the first argument, if the call that starts at `name` has a second. */
function firstArgument(tokens: readonly string[], name: number): string[] | undefined {
  let depth = 0;
  for (let at = name + 1; at < tokens.length; at++) {
    const token = tokens[at];
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (depth === 0) break;
    if (depth === 1 && token === ',') return tokens.slice(name + 2, at);
  }
  return undefined;
}

/** What names the configuration in a tsvector's expression: a constant, or SQL over the row. The first one counts. */
function generatingLanguage(column: Column): string[] {
  const { catalog } = unshownColumn(column);
  const tokens = catalog?.default?.match(TOKEN) ?? [];
  const named = tokens
    .map((token, at) => (TO_TSVECTOR.test(token) ? firstArgument(tokens, at) : undefined))
    .find(Boolean);
  // Without such a call, an author's function may be given the configuration.
  return named ?? tokens.filter(isConstant).slice(0, 1);
}

/** It is written out, or no index on the expression would fit. */
export function constantLanguageSql(language: string): string {
  return `${pg.escapeLiteral(language)}::regconfig`;
}

/** The text search configuration that a column is searched in. Undefined leaves it to the database's default. */
export function languageSql(
  builder: SqlBuilder,
  from: From,
  { relations, column }: Path,
  given: string | undefined,
): string | undefined {
  if (given !== undefined) return builder.fragment(constantLanguageSql(given));
  const tokens = generatingLanguage(column);
  const { entity } = column;
  const isHidden = entity.table?.columns.some(({ printed, readable }) => !readable && tokens.includes(printed));
  if (tokens.length === 0 || isHidden) return undefined;
  const language = builder.fragment(tokens.join(''));
  if (tokens.length === 1 && isConstant(tokens[0])) return language;
  // A source has only the columns that its type names, so the row is read again from its table.
  const table = builder.fromTable(entity);
  const sameRow = identityOf(entity).map((part) => {
    const sides = [builder.column(table.alias, part), builder.path(from, pathTo(part, relations))];
    return sides.map((side) => comparable(side, part)).join(` ${operatorSql(builder, '=', part)} `);
  });
  return `(${builder.select(table, { columns: [language], where: sameRow.join(' and ') })} limit 1)`;
}
