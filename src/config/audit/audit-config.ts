import { displayName } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { groupBy } from '../../request/group-by.js';
import { listed, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { Problems } from '../file/problems.js';
import { keysOf } from '../file/rule-parts.js';
import type { Database, FieldModel, TypeModel } from '../model/model.js';
import { auditRoles } from './audit-roles.js';
import { auditScopes } from './audit-scopes.js';
import { auditSharedTable } from './audit-shared-table.js';
import { auditVisible } from './audit-visible.js';
import { columnsShown } from './columns-shown.js';
import { isGuarded, offeredChanges, readTerm, ruleFor } from './guards.js';
import type { OfferedChange } from './guards.js';
import { membershipsOf } from './memberships.js';
import { servedTypes } from './reach.js';
import { ALWAYS, conjunctsOf, implies } from './rule-terms.js';
import { looksSecret } from './secrets.js';

/** Warns where the file serves more than it seems to mean. */
export function auditConfig(config: Config, databases: readonly Database[], problems: Problems): void {
  const types = databases.flatMap((database) => database.types);
  const served = servedTypes(config, types);
  const tables = groupBy(types, ({ table }) => table);
  const [offered, memberships] = [offeredChanges(config, types), membershipsOf(types)];
  const hasPolicies = (table: Table): boolean =>
    config.auth?.rowLevelSecurity !== undefined && table.rowSecurity === 'on';
  for (const type of served) {
    auditSharedTable(type, tables.get(type.table) ?? [], { offered, memberships }, problems);
    auditVisible(type, served, problems);
    auditOpenWrites(type, offered, problems);
    auditAuditTable(type, types, hasPolicies(type.table), problems);
  }
  // A type beside a scoped one on the same table is told as the laxer one.
  const unscoped = served.filter(({ table }) => !hasPolicies(table) && tables.get(table)?.every(isUnscoped));
  auditScopes(unscoped, types, memberships, problems);
  auditRoles(config, types, problems);
  for (const { catalog, types: own } of databases) {
    const byId = new Map(catalog.tables.map((table) => [table.id, table]));
    for (const type of own) {
      auditView(type, problems);
      if (served.includes(type)) auditSecrets(type, byId, problems);
    }
  }
}

/** Even `read: true` shows that the author has decided who reads it. */
function isUnscoped({ scopes, rules }: TypeModel): boolean {
  return scopes.length === 0 && !rules.policy.has('read');
}

/** A read policy with alternatives, such as "mine or public", is seldom meant for writes too. */
function auditOpenWrites(type: TypeModel, offered: readonly OfferedChange[], problems: Problems): void {
  const read = type.rules.policy.get('read');
  if (!read || !conjunctsOf(read).some(({ given, parts }) => keysOf(given).any && parts.length > 1)) return;
  // Children are written under the policy of their parent too.
  const open = offered.filter(
    (each) =>
      each.type === type &&
      each.change !== 'create' &&
      !each.isChild &&
      each.roles.length === 0 &&
      !ruleFor(type, each.change),
  );
  if (open.length === 0) return;
  problems.warn(
    ['types', type.name, 'policy'],
    'openWrites',
    `Whoever may read a row of ${type.name}, for any of the policy's reasons, may also change it, by ` +
      `${listed([...new Set(open.map(({ name }) => name))])}. Add "write" to the policy; "write: true" says that this is meant.`,
  );
}

/** An audit row has none of the rules of the row that it is about. */
function auditAuditTable(type: TypeModel, types: readonly TypeModel[], hasPolicies: boolean, problems: Problems): void {
  const audited = types.filter(({ audit }) => audit === type.table);
  const hidesRows = hasPolicies || !implies(ALWAYS, readTerm(type));
  const isOpen = (field: FieldModel): boolean =>
    !isGuarded(field) && columnsShown(field, type.table).some(({ name }) => name === 'changes');
  const showsGuarded = type.fields.some(isOpen) && audited.some(({ fields }) => fields.some(isGuarded));
  if (audited.length === 0 || type.config.policy?.read === false || (hidesRows && !showsGuarded)) return;
  const names = listed(audited.map(({ name }) => name));
  problems.warn(
    ['types', type.name],
    'auditTable',
    `${type.name} reads the audit table of ${names}, so its readers see changes to ${hidesRows ? 'fields' : 'rows'} ` +
      `that they may not read. Remove it, and give ${names} "history: {}", which follows each record's own rules.`,
  );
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
    const secret = isGuarded(field)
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
