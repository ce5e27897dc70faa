import pg from 'pg';
import { sqlName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';

const AMBIGUOUS_COLUMN = '42702';

export function formulaSql(formula: string, alias: string, schema: string): string {
  // The line break ends a trailing SQL comment.
  return `(${formula.replace(/\$row\b|\$schema(?=\s*\.)/g, (name) => (name === '$row' ? alias : quoteName(schema)))}${formula.includes('--') ? '\n' : ''})`;
}

/** Spells out a whole `$row`, which would otherwise hold the system columns that are read beside the table's own. */
export function withPlainRow(formula: string, table: Table): string {
  const row = `(row(${table.columns.map(({ name }) => `$row.${quoteName(name)}`).join(', ')})::${sqlName(table)})`;
  return formula.replace(/\$row\b(?!\s*\.\s*[^\s*])/g, () => row);
}

/** Has PostgreSQL check a formula and name its type, without computing it for any row. */
export async function probeFormula(
  client: pg.Client,
  table: Table,
  formula: string,
): Promise<{ typeId: number } | { problem: string }> {
  const expression = formulaSql(formula, 'own', table.schema);
  // The second copy of the table makes a bare column name ambiguous, as it may be in a real statement.
  // The condition refuses aggregates and set-returning functions, which would change the number of rows.
  const select = `select ${expression} as value from ${sqlName(table)} own, ${sqlName(table)} other
    where ${expression} is null`;
  // The extended protocol takes one statement only.
  const run = <Row extends object>(text: string): Promise<pg.QueryResult<Row>> =>
    client.query<Row>({ text, queryMode: 'extended' } as pg.QueryConfig);

  await client.query('savepoint formula');
  try {
    const { fields } = await run(`${select} limit 0`);
    // PostgreSQL keeps a WITH query apart exactly when it calls a volatile function, the only kind that may write.
    const { rows } = await run<{ 'QUERY PLAN': string }>(`explain with probe as (${select}) select from probe`);
    if (rows[0]?.['QUERY PLAN'].startsWith('CTE Scan on probe')) {
      return { problem: 'The formula calls a volatile function, which may write or upset paging. Use a STABLE one.' };
    }
    return { typeId: fields[0]?.dataTypeID ?? 0 };
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    const hint = error.code === AMBIGUOUS_COLUMN ? 'Write a column of the row as $row.name.' : (error.hint ?? '');
    return {
      problem: `PostgreSQL refuses the formula: ${error.message}. ${hint.replaceAll('"own.', '"$$row.')}`.trim(),
    };
  } finally {
    await client.query('rollback to savepoint formula');
  }
}
