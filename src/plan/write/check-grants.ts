import { columnsNamedIn, displayName, sqlName } from '../../catalog/catalog.js';
import type { Column as CatalogColumn, Command, Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf, isHeldByKey } from '../../model/column-facts.js';
import type { Report } from '../../model/definition-error.js';
import type { Column, Entity } from '../../model/entity.js';
import { listed, quoted } from '../../request/suggest.js';
import { WRITES } from '../../request/writes.js';
import type { WriteAction } from '../../request/writes.js';
import { isFilledOnCreate } from './complete-row.js';
import { inheritedColumns, relationDefaults } from './related-rows.js';
import type { NamedAction } from './resolve-action.js';
import { columnsOfField, hasColumn } from './row-shape.js';
import type { RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';
import type { UniqueIndex } from './unique-index.js';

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

/** Tells what PostgreSQL cannot do on the table or view, whatever the grants. `set` are the columns that get values. */
function checkCommand({ table }: Entity, command: Command, set: readonly CatalogColumn[], report: Report): void {
  if (!table) return;
  const { taken, replaced, withoutReturning, withoutIdentity } = table.commands;
  const name = `the ${table.kind} ${quoted(displayName(table))}`;
  const computed = set.filter(({ isViewExpression }) => isViewExpression).map((column) => column.name);
  if (!taken.includes(command)) {
    report(
      [],
      `PostgreSQL cannot run ${command} on ${name}.${table.kind === 'view' ? ' Write to its table instead.' : ''}`,
    );
  } else if (command !== 'DELETE' && withoutReturning.includes(command)) {
    report(
      [],
      `A DO INSTEAD rule on ${name}${table.kind === 'view' ? ' or its table' : ''} keeps ${command} from returning its rows. Add RETURNING to the rule, or use a trigger.`,
    );
  } else if (withoutIdentity.includes(command)) {
    const remedy = `Add a primary key, or run: ALTER TABLE ${sqlName(table)} REPLICA IDENTITY FULL;`;
    report(
      [],
      `PostgreSQL cannot run ${command} on ${name}, which is published and has no replica identity. ${remedy}`,
    );
  } else if (command === 'UPDATE' && table.lockFault !== undefined) {
    report(
      [],
      `PostgreSQL cannot lock the rows of ${name}, which an update needs: ${table.lockFault}. Write to its table instead.`,
    );
  } else if (computed.length > 0 && !replaced.includes(command)) {
    report([], `PostgreSQL cannot set ${listed(computed)} through ${name}: the view or its table computes it.`);
  }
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
  const filled = [...entity.stored.values()].filter(({ fieldName }) => isFilledOnCreate(entity, fieldName));
  const set = catalogColumns([...sent, ...filled]);
  checkCommand(entity, 'INSERT', set, report);
  demand(
    entity,
    'INSERT',
    set.filter(({ insertable }) => !insertable),
    report,
  );
  const { table, database } = entity;
  for (const column of table?.columns ?? []) {
    if (table && !column.mayUseDefault && !isFilledOnCreate(entity, column.name))
      report([], lacksSequence(database.catalog?.role ?? '', table, column));
  }
}

function checkUpdate(entity: Entity, sent: readonly Column[], report: Report): void {
  const { version, fills } = typeWritesOf(entity);
  const set = catalogColumns([
    ...sent,
    version,
    ...fills.filter(({ on }) => on !== 'create').map(({ column }) => column),
  ]);
  checkCommand(entity, 'UPDATE', set, report);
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
  else checkCommand(entity, 'DELETE', [], report);
  if (!flag && entity.table?.deletable === false) demand(entity, 'DELETE', catalogColumns(entity.key), report);
  for (const relation of entity.relations.values()) {
    if (relation.onDelete !== 'cascade') continue;
    checkDelete(holdersOf(relation).entity, isPurge || (!flag && isHeldByKey(relation)), report, seen);
  }
}

/** `given` is missing where no row is created. It holds the columns that a new row gets from its owner. */
function checkRow(
  { entity, fields, add }: RowShape,
  given: readonly Column[] | undefined,
  updates: boolean,
  report: Report,
): void {
  const sent = [...fields, ...add].flatMap(columnsOfField);
  if (given) checkInsert(entity, [...sent, ...given], report);
  if (updates)
    checkUpdate(
      entity,
      sent.filter((column) => !hasColumn(entity.key, column)),
      report,
    );
  for (const field of fields) {
    if (field.kind !== 'children' && field.kind !== 'links') continue;
    const { pivot } = field.relation;
    const given = [
      ...inheritedColumns(field.relation),
      ...relationDefaults(field.relation).map(({ column }) => column),
    ];
    if (field.kind === 'children') checkRow(field.shape, given, updates, report);
    else if (pivot) checkInsert(pivot.entity, [...given, ...pivot.to], report);
    if (updates) checkDelete(holdersOf(field.relation).entity, false, report);
  }
}

export function checkGrants(
  { action, shape, named }: { action: WriteAction; shape: RowShape; named?: NamedAction },
  report: Report,
): void {
  const { entity } = shape;
  const { flag } = typeWritesOf(entity);
  if (action === 'delete' || action === 'purge') checkDelete(entity, action === 'purge', report);
  else if (action === 'restore') checkUpdate(entity, flag ? [flag.active.column] : [], report);
  else checkRow(shape, WRITES[action].by === 'values' ? [] : undefined, action !== 'create', report);
  const set = named?.set.map(({ column }) => column) ?? [];
  if (set.length > 0) checkUpdate(entity, set, report);
}

/** An upsert tests the condition of a partial index on the rows that it finds. */
export function checkIndexGrants(entity: Entity, { index: { predicate } }: UniqueIndex, report: Report): void {
  const named = entity.table && predicate !== null ? columnsNamedIn(entity.table, predicate) : [];
  demand(
    entity,
    'SELECT',
    named.filter(({ readable }) => !readable),
    report,
  );
}
