import { displayName, sqlName } from '../../catalog/catalog.js';
import type { Column as CatalogColumn } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf } from '../../model/column-facts.js';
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

function catalogColumns(columns: readonly (Column | undefined)[]): CatalogColumn[] {
  return [...new Set(columns.flatMap((column) => column?.catalog ?? []))];
}

function checkInsert(entity: Entity, sent: readonly Column[], report: Report): void {
  const filled = [...entity.stored.values()].filter(({ fieldName }) => isFilledOnCreate(entity, fieldName));
  demand(
    entity,
    'INSERT',
    catalogColumns([...sent, ...filled]).filter(({ insertable }) => !insertable),
    report,
  );
  for (const { name, mayUseDefault } of entity.table?.columns ?? []) {
    if (mayUseDefault || isFilledOnCreate(entity, name)) continue;
    report(
      [],
      `The role "${entity.database.catalog?.role ?? ''}" lacks USAGE on the sequence that fills ${entity.meta.tableName}.${name}. Grant it.`,
    );
  }
}

function checkUpdate(entity: Entity, sent: readonly Column[], report: Report): void {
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

function checkDelete(root: Entity, isPurge: boolean, report: Report): void {
  const reached = new Set([root]);
  for (const entity of reached) {
    const { flag } = typeWritesOf(entity);
    if (flag && !isPurge) checkUpdate(entity, [flag.active.column], report);
    else if (entity.table?.deletable === false) demand(entity, 'DELETE', catalogColumns(entity.key), report);
    for (const relation of entity.relations.values())
      if (relation.onDelete === 'cascade') reached.add(holdersOf(relation).entity);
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
