import { fullIndexes } from '../../catalog/catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import type { Column } from '../../model/entity.js';
import { allOf } from './all-of.js';
import { collationSql } from './compare-sql.js';
import type { LinkEnd } from './link-sql.js';
import type { SqlBuilder } from './sql-builder.js';

const MOST_INT8 = '9223372036854775807';
const MOST_SPARE_SPACES = 32;

function isIndexed({ entity: { table }, fieldName }: Column): boolean {
  return table !== undefined && fullIndexes(table).some(({ keys }) => keys.some(({ column }) => column === fieldName));
}

function storedTypeOf({ sqlType }: Column): string {
  return columnTypeOf(sqlType?.name ?? 'unknown').name;
}

/** The values of the type of `link` that can equal a key. */
function candidatesSql(builder: SqlBuilder, link: Column, key: Column, sql: string): string | undefined {
  const [linkType, keyType] = [storedTypeOf(link), storedTypeOf(key)];
  if (keyType === 'numeric' && /^int[248]$/.test(linkType)) {
    return `case when abs(${sql}) <= ${MOST_INT8} then ${sql}::int8 end`;
  }
  if (keyType === 'text' && linkType === 'bpchar') return `${sql}::bpchar${collationSql(builder, link, key, key)}`;
  if (keyType !== 'bpchar' || linkType !== 'text') return undefined;
  const most = Math.max(key.catalog?.modifier ?? 0, 0) + MOST_SPARE_SPACES;
  const padded = `(${sql}::text || repeat(' ', spaces))${collationSql(builder, link, key, key)}`;
  return `any(array(select ${padded} from generate_series(0, ${most}) as spaces))`;
}

/** Where matching converts the links to their keys' type, their index serves only with this condition beside it. */
export function indexLookupSql(builder: SqlBuilder, links: LinkEnd, keys: LinkEnd): string {
  return allOf(
    ...links.columns.map((link, index) => {
      const key = keys.columns[index];
      const candidates = key && isIndexed(link) && candidatesSql(builder, link, key, keys.sql[index] ?? '');
      return candidates ? `${links.sql[index] ?? ''} = ${candidates}` : undefined;
    }),
  );
}
