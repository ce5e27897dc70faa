import { quoteName } from '../../catalog/quote-name.js';
import type { Column } from '../../model/entity.js';
import { typedLike, withoutDomain } from './compare-sql.js';
import type { LinkEnd } from './link-sql.js';
import type { SqlBuilder } from './sql-builder.js';

/** Rows of keys that PostgreSQL gave as text, read back as their own columns' types. `n` numbers them from 1. */
export function keyListSql(builder: SqlBuilder, columns: readonly Column[], lists: readonly string[]): string {
  const items = columns.map((column, index) => {
    const list = lists[index] ?? '';
    // An array of arrays would be taken apart.
    if (column.sqlType?.kind === 'array') return `unnest(${list}::text[])::${builder.fragment(column.sqlType.name)}`;
    const model = builder.from({ entity: column.entity, unguarded: true });
    const sample = builder.select(model, { columns: [`array[${withoutDomain(builder.column(model.alias, column))}]`] });
    return `unnest(${typedLike(`(${sample})`, list)})`;
  });
  const named = items.map((item, index) => `${item} as k${index}`);
  return `select ${named.join(', ')}, generate_series(1, cardinality(${lists[0] ?? ''})) as n`;
}

/** The columns of a `keyListSql` that stands at `alias`. */
export function keyListEnd(alias: string, columns: readonly Column[]): LinkEnd {
  return { columns, sql: columns.map((_, index) => `${quoteName(alias)}.k${index}`) };
}
