import { columnOf, displayName, fillsByTrigger, sqlName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { lacksSequence } from '../../plan/write/check-grants.js';
import { listed, quoted } from '../../request/suggest.js';
import type { At } from '../file/problems.js';
import type { Lookup } from './lookup.js';

const COLUMNS = {
  at: 'timestamptz NOT NULL',
  actor: 'text',
  type: 'text NOT NULL',
  key: 'jsonb NOT NULL',
  action: 'text NOT NULL',
  changes: 'jsonb NOT NULL',
};

function ddlFor(name: string): string {
  const table = name.includes('"') ? name : name.split('.').map(quoteName).join('.');
  const columns = Object.entries(COLUMNS).map(([column, type]) => `${column} ${type}`);
  return `CREATE TABLE ${table} (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, ${columns.join(', ')});`;
}

function obstacleTo(table: Table, role: string): string | undefined {
  const name = quoted(displayName(table));
  const missing = Object.keys(COLUMNS).filter((column) => !columnOf(table, column));
  if (missing.length > 0)
    return `${name} lacks the columns ${listed(missing)}. An audit table is like this: ${ddlFor(table.name)}`;
  if (Object.keys(COLUMNS).some((column) => !columnOf(table, column)?.insertable)) {
    return `The role "${role}" lacks INSERT on ${name}. Run: GRANT INSERT ON ${sqlName(table)} TO ${quoteName(role)};`;
  }
  const others = table.columns.filter((column) => !Object.hasOwn(COLUMNS, column.name));
  const unfilled = others.find((column) => column.refusesNull && column.default === null && !fillsByTrigger(table));
  if (unfilled) return `Nothing fills the column ${quoted(unfilled.name)} of ${name}. Give it a default.`;
  const drawn = others.find(({ mayUseDefault }) => !mayUseDefault);
  return drawn && lacksSequence(role, table, drawn);
}

/** The role need not be able to read it, unless the type has `history`. */
export function resolveAudit(at: At, name: string, { catalog, problems }: Lookup): Table | undefined {
  const table = catalog.find(name);
  const problem = table
    ? obstacleTo(table, catalog.role)
    : `The database has no audit table ${quoted(name)}. Create it: ${ddlFor(name)}`;
  if (problem === undefined) return table;
  problems.add(at, problem);
  return undefined;
}
