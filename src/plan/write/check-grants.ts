import { displayName, sqlName } from '../../catalog/catalog.js';
import type { Column as CatalogColumn, Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf, isHeldByKey } from '../../model/column-facts.js';
import type { Report } from '../../model/definition-error.js';
import type { Column, Entity } from '../../model/entity.js';
import { listed, quoted } from '../../request/suggest.js';
import type { WriteAction } from '../../request/writes.js';
import { isFilledOnCreate } from './complete-row.js';
import { columnsOfField, hasColumn } from './row-shape.js';
import type { RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';

// Where the catalog is known at start-up, a write that the role could not carry out is told then.

function demand(
  { table, database }: Entity,
  privilege: string,
  lacking: readonly CatalogColumn[],
  report: Report,
): void {
  if (!table || lacking.length === 0) return;
  const role = database.catalog?.role ?? '';
  const columns = listed(lacking.map(({ name }) => name));
  report(
    [],
    `The role "${role}" lacks ${privilege} on ${quoted(displayName(table))} (${columns}). Run: GRANT ${privilege} ON ${sqlName(table)} TO ${quoteName(role)};`,
  );
}

/** Only a view can lack a command that its grants allow. */
function checkTakes({ table }: Entity, command: 'INSERT' | 'UPDATE' | 'DELETE', report: Report): void {
  if (table && !table.commands.includes(command))
    report(
      [],
      `PostgreSQL cannot run ${command} on the view ${quoted(displayName(table))}. Write to its table instead.`,
    );
}

export function lacksSequence(role: string, table: Table, column: CatalogColumn): string {
  const sequence = /nextval\('((?:[^']|'')+)'::regclass\)/.exec(column.default ?? '')?.[1]?.replaceAll("''", "'");
  const remedy = sequence ? `Run: GRANT USAGE ON SEQUENCE ${sequence} TO ${quoteName(role)};` : 'Grant it.';
  return `The role "${role}" lacks USAGE on the sequence that fills ${table.name}.${column.name}. ${remedy}`;
}

function catalogColumns(columns: readonly (Column | undefined)[]): CatalogColumn[] {
  return [...new Set(columns.flatMap((column) => column?.catalog ?? []))];
}

function checkInsert(entity: Entity, sent: readonly Column[], report: Report): void {
  checkTakes(entity, 'INSERT', report);
  const filled = [...entity.stored.values()].filter(({ fieldName }) => isFilledOnCreate(entity, fieldName));
  demand(
    entity,
    'INSERT',
    catalogColumns([...sent, ...filled]).filter(({ insertable }) => !insertable),
    report,
  );
  const { table, database } = entity;
  for (const column of table?.columns ?? []) {
    if (table && !column.mayUseDefault && !isFilledOnCreate(entity, column.name))
      report([], lacksSequence(database.catalog?.role ?? '', table, column));
  }
}

function checkUpdate(entity: Entity, sent: readonly Column[], report: Report): void {
  checkTakes(entity, 'UPDATE', report);
  const { version, fills } = typeWritesOf(entity);
  const set = catalogColumns([
    ...sent,
    version,
    ...fills.filter(({ on }) => on !== 'create').map(({ column }) => column),
  ]);
  // Locking a row takes the privilege on any one column.
  const columns = entity.table?.columns ?? [];
  demand(
    entity,
    'UPDATE',
    columns.some(({ updatable }) => updatable) ? set.filter(({ updatable }) => !updatable) : columns,
    report,
  );
}

function checkDelete(entity: Entity, isPurge: boolean, report: Report, seen = new Set<string>()): void {
  if (seen.size === seen.add(`${entity.id} ${isPurge}`).size) return;
  const flag = isPurge ? undefined : typeWritesOf(entity).flag;
  if (flag) checkUpdate(entity, [flag.active.column], report);
  else checkTakes(entity, 'DELETE', report);
  if (!flag && entity.table?.deletable === false) demand(entity, 'DELETE', catalogColumns(entity.key), report);
  for (const relation of entity.relations.values()) {
    if (relation.onDelete !== 'cascade') continue;
    checkDelete(holdersOf(relation).entity, isPurge || (!flag && isHeldByKey(relation)), report, seen);
  }
}

function checkRow({ entity, fields, add }: RowShape, creates: boolean, updates: boolean, report: Report): void {
  const sent = [...fields, ...add].flatMap(columnsOfField);
  if (creates) checkInsert(entity, sent, report);
  if (updates)
    checkUpdate(
      entity,
      sent.filter((column) => !hasColumn(entity.key, column)),
      report,
    );
  for (const field of fields) {
    if (field.kind !== 'children' && field.kind !== 'links') continue;
    const { pivot } = field.relation;
    if (field.kind === 'children') checkRow(field.shape, true, updates, report);
    else if (pivot) checkInsert(pivot.entity, [...pivot.from, ...pivot.to], report);
    if (updates) checkDelete(holdersOf(field.relation).entity, false, report);
  }
}

export function checkGrants({ action, shape }: { action: WriteAction; shape: RowShape }, report: Report): void {
  const { entity } = shape;
  const { flag } = typeWritesOf(entity);
  if (action === 'delete' || action === 'purge') checkDelete(entity, action === 'purge', report);
  else if (action === 'restore') checkUpdate(entity, flag ? [flag.active.column] : [], report);
  else checkRow(shape, action !== 'update', action !== 'create', report);
}
