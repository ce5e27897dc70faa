import pg from 'pg';
import { displayName, spellings, sqlName } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { readOverloads } from '../../catalog/read-functions.js';
import type { DatabaseFunction } from '../../catalog/read-functions.js';
import { alternatives, listed, quoted } from '../../request/suggest.js';
import type { At } from '../file/problems.js';
import type { Lookup } from './lookup.js';
import type { TypeModel } from './model.js';

const NO_SUCH_FUNCTION = '42883';
const NO_PRIVILEGE = '42501';

/** PostgreSQL chooses among overloads and tests the privilege. EXPLAIN does both, and does not run the function. */
async function refusalOf(
  client: pg.Client,
  { table, key }: TypeModel,
  called: DatabaseFunction,
): Promise<pg.DatabaseError | undefined> {
  // The table's row type gives the key's types without its policies. OFFSET keeps the NULLs from being folded.
  const keys = key.map(({ name }, index) => `(null::${sqlName(table)}).${quoteName(name)} as k${index}`).join(', ');
  const columns = key.map((_, index) => `keys.k${index}`).join(', ');
  await client.query('savepoint call');
  try {
    await client.query(`explain select from (select ${keys} offset 0) as keys, lateral ${sqlName(called)}(${columns})`);
    return undefined;
  } catch (error) {
    if (error instanceof pg.DatabaseError) return error;
    throw error;
  } finally {
    await client.query('rollback to savepoint call');
  }
}

async function obstacleTo(
  called: DatabaseFunction,
  type: TypeModel,
  role: string,
  client: pg.Client,
): Promise<string | undefined> {
  const name = quoted(displayName(called));
  const overloads = await readOverloads(client, called);
  const functions = overloads.filter(({ kind }) => kind === 'f');
  if (functions.length === 0) {
    const kind = overloads.some((each) => each.kind === 'p') ? 'a procedure' : 'an aggregate or a window function';
    return `${name} is ${kind}, and an action calls a plain function. Write one with CREATE FUNCTION.`;
  }
  if (!functions.some(({ mayUseSchema }) => mayUseSchema)) {
    const grant = `GRANT USAGE ON SCHEMA ${quoteName(called.schema)} TO ${quoteName(role)};`;
    return `The role "${role}" lacks USAGE on the schema of ${name}. Run: ${grant}`;
  }
  const refusal = await refusalOf(client, type, called);
  if (!refusal) return undefined;
  const given = type.key.map((column) => column.type.name.replace(/\(.*?\)/, ''));
  if (refusal.code === NO_SUCH_FUNCTION) {
    const key = listed(type.key.map((column) => `${column.name} ${column.type.name}`));
    const taken = functions.map((each) => `(${each.arguments})`).join(' or ');
    return `${name} must take the key of ${type.name}, (${key}), but it takes ${taken}.`;
  }
  const barred = functions.filter(
    ({ mayExecute, types, defaults }) =>
      !mayExecute && types.length >= given.length && types.length - defaults <= given.length,
  );
  const meant = barred.find(({ types }) => given.every((each, index) => each === types[index])) ?? barred[0];
  if (refusal.code !== NO_PRIVILEGE || !meant) return `PostgreSQL cannot call ${name}: ${refusal.message}.`;
  const grant = `GRANT EXECUTE ON FUNCTION ${sqlName(called)}(${meant.arguments}) TO ${quoteName(role)};`;
  return `The role "${role}" lacks EXECUTE on ${name}. Run: ${grant}`;
}

/** Finds an action's function, which is spelt as a table is, and checks that the role can call it with the key. */
export async function resolveCall(
  at: At,
  name: string,
  type: TypeModel,
  { functions, lookup, client }: { functions: readonly DatabaseFunction[]; lookup: Lookup; client: pg.Client },
): Promise<DatabaseFunction | undefined> {
  const called = functions.find((each) => spellings(each).includes(name));
  const elsewhere = functions.find((each) => each.name === name.replace(/\s*\(.*/s, ''));
  const help = elsewhere ? `Did you mean "${displayName(elsewhere)}"?` : alternatives(name, functions.map(displayName));
  const problem = called
    ? await obstacleTo(called, type, lookup.catalog.role, client)
    : `The database has no function ${quoted(name)}. ${help}`;
  if (problem === undefined) return called;
  lookup.problems.add(at, problem);
  return undefined;
}
