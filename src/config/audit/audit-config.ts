import { displayName } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { groupBy } from '../../request/group-by.js';
import { listed, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { Problems } from '../file/problems.js';
import type { Database, FieldModel, ScopeModel, TypeModel } from '../model/model.js';
import { auditRoles } from './audit-roles.js';
import { columnsShown } from './columns-shown.js';
import { looksSecret } from './secrets.js';
import { isOwnIdentity } from './words.js';

/** Warns where the file serves more than it seems to mean. */
export function auditConfig(config: Config, databases: readonly Database[], problems: Problems): void {
  const types = databases.flatMap((database) => database.types);
  const tables = groupBy(types, ({ table }) => table);
  const hasPolicies = (table: Table): boolean =>
    config.auth?.rowLevelSecurity !== undefined && table.rowSecurity === 'on';
  for (const sharing of tables.values()) auditSharedTable(sharing, problems);
  // A type beside a scoped one on the same table is told as the laxer one.
  const unscoped = [...tables].filter(([table, sharing]) => !hasPolicies(table) && sharing.every(isUnscoped));
  auditScopes(
    unscoped.flatMap(([, sharing]) => sharing),
    types,
    problems,
  );
  auditRoles(config, types, problems);
  for (const { catalog, types: own } of databases) {
    const byId = new Map(catalog.tables.map((table) => [table.id, table]));
    for (const type of own) {
      auditView(type, problems);
      auditSecrets(type, byId, problems);
    }
  }
}

function isUnscoped({ scopes }: TypeModel): boolean {
  return scopes.length === 0;
}

function auditScopes(unscoped: readonly TypeModel[], types: readonly TypeModel[], problems: Problems): void {
  const scopedBy = new Map<string, { type: TypeModel; claim: string }>();
  for (const type of types) {
    for (const { column, claim } of type.scopes) {
      if (!isOwnIdentity(column.name) && !scopedBy.has(column.name)) {
        scopedBy.set(column.name, { type, claim });
      }
    }
  }
  for (const { name, table } of unscoped) {
    const column = table.columns.find((each) => scopedBy.has(each.name));
    const other = column && scopedBy.get(column.name);
    if (!other) continue;
    problems.warn(
      ['types', name],
      'unscoped',
      `${name} has no scope, though its table has the column ${quoted(column.name)}, by which ${other.type.name} is ` +
        `scoped. Add "scope: [{ column: ${column.name}, claim: ${other.claim} }]".`,
    );
  }
}

function isWithin(roles: readonly string[] = [], allowed: readonly string[] = []): boolean {
  return roles.every((role) => allowed.includes(role));
}

function holdsAsMuch(own: ScopeModel, other: ScopeModel): boolean {
  return own.column === other.column && own.claim === other.claim && isWithin(own.exceptRoles, other.exceptRoles);
}

/** The roles that see the whole value. Undefined if everyone does. */
function readersOf({ config }: FieldModel): readonly string[] | undefined {
  const { roles, mask } = config;
  if (config.writeOnly) return [];
  return mask ? ((typeof mask === 'string' ? undefined : mask.exceptRoles) ?? []) : roles;
}

/** The rules of `strict` that `type` lacks. */
function lacking(type: TypeModel, strict: TypeModel): string[] {
  const scopes = strict.scopes.filter((scope) => !type.scopes.some((own) => holdsAsMuch(own, scope)));
  const fields = strict.fields.filter((guarded) => {
    const allowed = readersOf(guarded);
    const { column } = guarded;
    if (!allowed || !column) return false;
    const shown = type.fields.filter((field) => columnsShown(field, type.table).includes(column)).map(readersOf);
    return shown.some((readers) => !readers || !isWithin(readers, allowed));
  });
  const [own, other] = [type.config.softDelete, strict.config.softDelete];
  const hidesDeleted = !other || (own?.column === other.column && String(own.active) === String(other.active));
  return [
    ...scopes.map(({ column }) => `the scope by ${quoted(column.name)}`),
    ...(hidesDeleted ? [] : ['the soft delete']),
    ...fields.map(({ name }) => `the guard on ${quoted(name)}`),
  ];
}

function auditSharedTable(sharing: readonly TypeModel[], problems: Problems): void {
  for (const type of sharing) {
    for (const strict of sharing) {
      const rules = strict === type ? [] : lacking(type, strict);
      if (rules.length === 0) continue;
      problems.warn(
        ['types', type.name],
        'laxerType',
        `${type.name} reads the table of ${strict.name} without ${listed(rules)}. Give it the same rules.`,
      );
    }
  }
}

function auditView({ name, table }: TypeModel, problems: Problems): void {
  if (table.kind !== 'view' || table.isSecurityInvoker) return;
  problems.warn(
    ['types', name, 'table'],
    'viewRights',
    `The view ${quoted(displayName(table))} reads with its owner's rights, past the grants and row-level security of ` +
      'the role in use. Run ALTER VIEW … SET (security_invoker = true).',
  );
}

/** A part of JSON is judged by its own name. A formula that says yes or no, as to having a password, shows no secret. */
function suspectsOf(field: FieldModel, table: Table): Column[] {
  const { column, jsonColumn, columnType: type, config } = field;
  if (jsonColumn) return [{ ...jsonColumn, type, name: `${jsonColumn.name}.${[config.json].flat().join('.')}` }];
  return column || field.fieldType !== 'BOOLEAN' ? columnsShown(field, table) : [];
}

function auditSecrets(
  { name, table, fields }: TypeModel,
  tables: ReadonlyMap<number, Table>,
  problems: Problems,
): void {
  for (const field of fields) {
    const secret = readersOf(field)
      ? undefined
      : suspectsOf(field, table).find((column) => looksSecret(table, column, tables));
    if (!secret) continue;
    problems.warn(
      ['types', name, 'fields', field.name],
      'secret',
      `${displayName(table)}.${secret.name} looks like a secret. Remove the field, or give it "roles".`,
    );
  }
}
