import pg from 'pg';
import { sqlName } from './catalog.js';
import type { Column, Command, Table } from './catalog.js';

// No catalog says what the tables behind a view allow, so PostgreSQL is asked to plan each kind of statement on it.

const NOT_SUPPORTED = '0A000';
const GENERATED_ALWAYS = '428C9';

async function refusalOf(client: pg.Client, sql: string): Promise<pg.DatabaseError | undefined> {
  try {
    await client.query(`savepoint probe; explain ${sql}; release probe`);
    return undefined;
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    await client.query('rollback to probe; release probe');
    return error;
  }
}

/** Tells the view why its rows cannot be locked, which columns its table generates, and what a rule keeps from returning. */
export async function probeView(client: pg.Client, view: Table): Promise<void> {
  const name = sqlName(view);
  const update = (columns: readonly Column[]): string =>
    `update ${name} set ${columns.map(({ printed }) => `${printed} = null`).join(', ')}`;
  const settable = (): Column[] => view.columns.filter((column) => column.updatable && !column.isViewExpression);
  if (view.columns.some(({ updatable }) => updatable)) {
    const refusal = await refusalOf(client, `select from ${name} for update`);
    // Any other failure, such as a setting that only requests have, says nothing of the lock.
    if ([NOT_SUPPORTED, '42501', '42809'].includes(refusal?.code ?? '')) view.lockFault = refusal?.message;
  }
  if (settable().length > 0 && (await refusalOf(client, update(settable())))?.code === GENERATED_ALWAYS) {
    for (const column of settable())
      column.isViewExpression = (await refusalOf(client, update([column])))?.code === GENERATED_ALWAYS;
  }
  const statements: Record<Command, string> = {
    INSERT: `insert into ${name} default values`,
    UPDATE: update(settable().slice(0, 1)),
    DELETE: `delete from ${name}`,
  };
  const withoutReturning = new Set(view.commands.withoutReturning);
  for (const command of view.commands.taken) {
    if (command === 'UPDATE' && settable().length === 0) continue;
    const isRefused = async (sql: string): Promise<boolean> => (await refusalOf(client, sql))?.code === NOT_SUPPORTED;
    if ((await isRefused(`${statements[command]} returning 1`)) && !(await isRefused(statements[command])))
      withoutReturning.add(command);
  }
  view.commands.withoutReturning = [...withoutReturning];
}
