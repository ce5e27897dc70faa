import { columnOf, displayName, hasHeirs, isUniqueOn, sqlName } from '../catalog/catalog.js';
import type { Column as CatalogColumn, Table } from '../catalog/catalog.js';
import { quoteName } from '../catalog/quote-name.js';
import { quoted } from '../request/suggest.js';
import { columnNamed } from './column-facts.js';
import type { Entity } from './entity.js';
import { auditMetaOf } from './history.js';

const AUDIT_COLUMNS = ['at', 'actor', 'type', 'key', 'action', 'changes'];

/** The column that numbers the rows of an audit table as they are stored, if it has one. */
export function serialOf(table: Table): CatalogColumn | undefined {
  const integers = table.columns.filter(({ type }) => ['smallint', 'integer', 'bigint'].includes(type.name));
  const drawn = integers.find((column) => !column.nullable && /^(?:identity$|nextval\()/.test(column.default ?? ''));
  return drawn ?? (table.kind === 'view' ? integers.find(({ name }) => name === 'id') : undefined);
}

/** An audit row names a record by its key alone. Two rows with one key would read each other's entries. */
function mayShareKey(entity: Entity): boolean {
  const { table, key, scope } = entity;
  const names = key.map(({ fieldName }) => fieldName);
  if (table?.kind === 'table' && !table.isRemote) return !isUniqueOn(table, names) || hasHeirs(table);
  // A view or a shard has no index to tell, so its key is trusted unless a scope may be what makes it unique.
  return !scope.every((part) => 'path' in part && names.includes(columnNamed(entity, part.path)?.fieldName ?? ''));
}

function obstacleIn(table: Table, role: string): string | undefined {
  const name = quoted(displayName(table));
  const serial = serialOf(table);
  if (table.isRemote) return `${name} is a foreign table, which other databases may write their own keys to.`;
  if (!serial && table.kind !== 'table')
    return `The ${table.kind} ${name} needs an integer column "id", to order the entries of one transaction.`;
  const isReadable =
    AUDIT_COLUMNS.every((column) => columnOf(table, column)?.readable) && (serial?.readable ?? table.isWhollyReadable);
  return isReadable
    ? undefined
    : `The role "${role}" lacks SELECT on ${name}. Run: GRANT SELECT ON ${sqlName(table)} TO ${quoteName(role)};`;
}

/** Why an entity's history cannot be served. `schema` is that of a request's EntityManager. */
export function historyProblemOf(entity: Entity, schema?: string): string | undefined {
  const { name, meta, options, auditTable, database } = entity;
  if (options.audit === undefined) return '"history" reads the audit table, so the type needs "audit".';
  const isRouted = meta.schema === '*' || (meta.schema === undefined && schema !== undefined);
  if (isRouted && auditMetaOf(entity).schema !== meta.schema)
    return `Each tenant has its own table for ${name} and all share its audit table, so one would read another's history. Give each schema an audit table.`;
  if (!database.catalog) return undefined;
  if (!auditTable) return `The database has no audit table ${quoted(options.audit)}.`;
  if (mayShareKey(entity))
    return `Two rows of ${name} may have the same key, and would then share a history. Make "key" the columns of a unique index, or on a view add the scope's columns to it.`;
  return obstacleIn(auditTable, database.catalog.role);
}

/** The library learns the catalog with its first statement, and refuses a history then. */
export function checkHistory(entity: Entity): void {
  const problem = entity.options.history && historyProblemOf(entity);
  if (problem) entity.report(['history'], problem);
}
