import type { AbstractSqlConnection } from '@mikro-orm/postgresql';
import { columnOf, familyOf } from '../catalog/catalog.js';
import type { Catalog, Table as CatalogTable } from '../catalog/catalog.js';
import { isNamedIn, readCatalog } from '../catalog/read-catalog.js';
import { readSizes } from '../catalog/read-sizes.js';
import type { Sizes, TableSize } from '../catalog/read-sizes.js';
import type { Select } from '../catalog/select.js';
import { fingerprintOf } from './expressions.js';
import type { Expression } from './expressions.js';
import type { Database, Heap, IndexKey, Table, TableColumn } from './heaps.js';
import type { Term } from './need.js';
import { widestBytes, widestPartBytes } from './widths.js';

const DEFAULT_COLLATION_ID = 100;

function expressionColumns(table: CatalogTable, expressions: readonly Expression[]): [string, TableColumn][] {
  return expressions.flatMap(({ id, sql, source, type }): [string, TableColumn][] => {
    const column = columnOf(table, source);
    if (!column) return [];
    const collation = type === 'text' ? DEFAULT_COLLATION_ID : 0;
    const bytes = widestPartBytes(type, column, table);
    return [[id, { printed: sql, type, bytes, notNull: false, collation, commonest: null }]];
  });
}

function heapOf(
  table: CatalogTable,
  { rows, analyzed, commonest, isBeingIndexed }: TableSize,
  expressions: readonly Expression[],
): Heap {
  const { schema, name, columns } = table;
  const terms = new Map<string, Pick<Term, 'column' | 'form'>>();
  for (const { name: column, printed } of columns) {
    terms.set(printed, { column, form: 'plain' });
    terms.set(`((${printed})::text)`, { column, form: 'text' });
    terms.set(`lower(${printed})`, { column, form: 'lower' });
    terms.set(`lower((${printed})::text)`, { column, form: 'lower' });
  }
  const computed = new Map<string, Pick<Term, 'column' | 'form'>>();
  for (const { id } of expressions) {
    computed.set(id, { column: id, form: 'plain' });
    computed.set(`lower ${id}`, { column: id, form: 'lower' });
  }
  const shares = new Map(Object.entries(commonest ?? {}));
  const indexes = table.indexes.map((index) => ({
    ...index,
    keys: index.keys.map((key): IndexKey => ({
      ...key,
      collation: key.collationId,
      form: 'plain',
      ...(terms.get(key.printed) ?? computed.get(fingerprintOf(key.printed))),
    })),
  }));
  return {
    schema,
    name,
    rows,
    analyzed,
    columns: new Map([
      ...expressionColumns(table, expressions),
      ...columns.map((column): [string, TableColumn] => [
        column.name,
        {
          printed: column.printed,
          type: column.type.name,
          bytes: widestBytes(column, table),
          notNull: !column.nullable,
          collation: column.collation?.id ?? 0,
          commonest: shares.get(column.name) ?? null,
        },
      ]),
    ]),
    indexes: indexes.filter(({ valid }) => valid),
    invalid: indexes.filter(({ valid }) => !valid).map((index) => ({ ...index, isBeingBuilt: isBeingIndexed })),
  };
}

function databaseOf({ id, name, extensions, collations }: Catalog, { indexNames }: Sizes): Database {
  const all = [...collations.values()];
  return {
    id,
    name,
    trigramSchema: extensions.get('pg_trgm') ?? null,
    bytewise: all.filter(({ isBytewise }) => isBytewise).map((collation) => collation.id),
    nondeterministic: all.filter(({ isDeterministic }) => !isDeterministic).map((collation) => collation.id),
    takenNames: indexNames.map((index) => [index.schema, index.name]),
  };
}

/** `names` are SQL, as statements write them. The tables are returned by those. */
export async function readHeaps(
  connection: AbstractSqlConnection,
  names: ReadonlySet<string>,
  expressions: readonly Expression[],
): Promise<{ database: Database; tables: Map<string, Table> }> {
  return connection.transactional(
    async (transaction) => {
      const select: Select = async (sql) =>
        Object.values((await connection.execute<object[]>(sql, [], 'all', transaction))[0] ?? {})[0] as unknown;
      await select(`select set_config('lock_timeout', '10s', true), set_config('jit', 'off', true)`);
      const isNamed = isNamedIn(names);
      const catalog = await readCatalog(select, (table) => isNamed(table) || table.partitionOf !== null);
      const families = [...names].map((name) => {
        const table = catalog.find(name);
        if (!table) throw new Error(`A list reads the table ${name}, which the database "${catalog.name}" lacks.`);
        return { name, table, family: familyOf(table, catalog.tables) };
      });
      const sizes = await readSizes(
        select,
        families.flatMap(({ family }) => family),
      );
      const sizeOf = new Map(sizes.tables.map((size) => [size.id, size]));
      const tables = families.map(({ name, table, family }): [string, Table] => {
        const heaps = family.flatMap((member) => {
          const size = sizeOf.get(member.id);
          return size ? heapOf(member, size, expressions) : [];
        });
        return [name, { ...table, heaps }];
      });
      return { database: databaseOf(catalog, sizes), tables: new Map(tables) };
    },
    { readOnly: true },
  );
}
