// A copy of the tables in the schema `twin`, with views of what the caller can read.
import type { TestDatabase } from '../support/database.js';
import { isLive } from './schema.js';
import type { Reference, Row, Table } from './schema.js';
import type { Caller, Rows } from './steps.js';
import { createTables } from './tables.js';

/** `own_x` has the rows in the caller's scope, deleted or not. `readable_x` has the live ones among them. */
function createViews(table: Table): string {
  return `
    create view own_${table.name} as select * from ${table.name} t where ${isInScope(table)};
    create view readable_${table.name} as select * from own_${table.name} t where ${isLive(table, 't')};`;
}

function isInScope({ scope, references, children }: Table): string {
  if (!scope) return 'true';
  const matches = (alias: string) => `current_setting('caller.${scope.claim}')::jsonb ? ${alias}.${scope.column}`;
  const parent = references.find(({ name }) => name === scope.via);
  if (parent) {
    // The row that is being purged is deleted, but it must still lead to its children.
    const isPurged = `jsonb_build_object('${parent.name}', to_jsonb(p)) @> current_setting('caller.purges')::jsonb`;
    return `exists (select from own_${parent.name} p where ${joins(parent, 't', 'p')} and ${matches('p')}
      and (${isLive(parent.target, 'p')} or ${isPurged}))`;
  }
  const child = children.find(({ name }) => name === scope.via);
  if (!child) return matches('t');
  return `exists (select from readable_${child.table.name} c where ${joins(child.reference, 'c', 't')} and ${matches('c')})`;
}

export function joins({ columns, target }: Reference, from: string, to: string): string {
  return columns.map((column, index) => `${from}.${column} = ${to}.${target.key[index]}`).join(' and ');
}

/** Which serial number a new row gets is the database's choice, so the twin's row takes that of the real one. */
function followSerial({ name }: Table): string {
  return `
    alter sequence ${name}_id_seq restart 1000000;
    create function follow_${name}() returns trigger language plpgsql as $$ begin
      new.id = coalesce((select id from public.${name} where mark = new.mark), new.id);
      return new;
    end $$;
    create trigger follow before insert on ${name} for each row execute function follow_${name}();`;
}

/** From here on, a name without a schema on the connection of `database` is the twin's. */
export async function createTwin(database: TestDatabase, tables: Table[]) {
  const [tag, folder, doc, share, link] = tables;
  await database.query(`
    create schema twin; set search_path = twin; set jit = off;
    ${createTables(tables)}
    ${[tag, folder, share, doc, link].map(createViews).join('')}
    ${tables
      .filter((table) => table.hasSerialKey)
      .map(followSerial)
      .join('')}`);
  await copyToTwin(database, tables);
}

export async function copyToTwin(database: TestDatabase, tables: Table[]) {
  const copies = tables.map(({ name }) => `delete from ${name}; insert into ${name} table public.${name};`);
  await database.query(`set local session_replication_role = replica; ${copies.join('')}`);
}

/** The twin's rows, and which of them are in the scope of `caller`. The views then go on answering for that caller. */
export async function rowsFor(database: TestDatabase, tables: Table[], caller: Caller, purges?: object): Promise<Rows> {
  const settings = Object.entries({ ...caller, purges: purges ?? null }).map(
    ([name, value]) => `set caller.${name} = '${JSON.stringify(value)}';`,
  );
  const reads = tables.map(
    (table) => `(select coalesce(jsonb_agg(${comparable(table)} || jsonb_build_object('isOwn', ${isInScope(table)})
      order by ${table.key}), '[]') from ${table.name} t) as ${table.name}`,
  );
  return (await database.query(`${settings.join('')} select ${reads}`))[0];
}

/** The two sides delete at different times. */
function comparable({ softDelete }: Table): string {
  return softDelete === 'time' ? `to_jsonb(t) || jsonb_build_object('deleted', t.deleted is not null)` : 'to_jsonb(t)';
}

/** The fields whose changes are compared in the audit. The library and the file name the others differently. */
export const AUDITED = ['title', 'n', 'code', 'state', 'kind', 'tenant', 'owner'];

/** A row with the name of its table. */
export type NamedRow = [string, Row];

/** Every row of both sides. Audit rows are removed as they are read, so each step shows only its own. */
export async function contents(database: TestDatabase, tables: Table[]): Promise<Record<'real' | 'twin', NamedRow[]>> {
  const rowsIn = (schema: string) => [
    ...tables.map(
      (table) => `select jsonb_build_array('${table.name}', ${comparable(table)}) from ${schema}.${table.name} t`,
    ),
    `select jsonb_build_array('audit_log', to_jsonb(t) - 'at' || jsonb_build_object('changes', (
      select jsonb_object_agg(field, change) from jsonb_each(changes) as c (field, change)
      where action in ('create', 'update') and field = any('{${AUDITED}}')))) from ${schema}_audit t`,
  ];
  const [both] = await database.query(`
    with public_audit as (delete from public.audit_log returning *), twin_audit as (delete from audit_log returning *)
    select to_jsonb(array(${rowsIn('public').join(' union all ')})) as real,
      to_jsonb(array(${rowsIn('twin').join(' union all ')})) as twin`);
  return both;
}
