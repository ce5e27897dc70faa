import type { EntityManager } from '@mikro-orm/postgresql';
import { approvalFlow, approvalTables } from './approvals/tables.js';
import { DEMO_SCHEMA } from './context.js';
import { customerTables } from './customers/tables.js';
import { rentalTables, writableRooms } from './rentals/tables.js';
import { userTables } from './users/tables.js';

// Hashes stand in for random numbers, so that every database gets the same rows.
const helpers = `
create function roll(n int, salt text, sides int) returns int language sql immutable
  as $$ select ('x' || left(md5(salt || n), 7))::bit(28)::int % sides $$;

create function pick(n int, variadic choices text[]) returns text language sql immutable
  as $$ select choices[1 + n % cardinality(choices)] $$;

create function moment(n int, salt text, since timestamp) returns timestamptz language sql immutable
  as $$ select (since + roll(n, salt, 330 * 86400) * interval '1 second') at time zone 'UTC' $$;
`;

const tables = [
  'approval_process',
  'approval_instance',
  'app_user',
  'user_info',
  'apartment',
  'room',
  'lease',
  'label',
  'room_label',
  'customer',
];

const firstFormat = `
  create schema ${DEMO_SCHEMA};
  ${[helpers, approvalTables, userTables, rentalTables, customerTables].join('')}
  drop function moment, pick, roll;
  analyze ${tables.join(', ')};`;

/** Step N makes format N from the one before. A change to the tables is a new step: released ones never change. */
const STEPS = [firstFormat, writableRooms, approvalFlow];

/** The schema's comment. */
const commentOf = (format: number): string => `querygate demo, format ${String(format)}`;

/** 0 if there is no schema yet. */
async function storedFormat(em: EntityManager): Promise<number> {
  const [found] = await em.execute<{ comment: string | null }[]>(
    "select obj_description(oid, 'pg_namespace') as comment from pg_namespace where nspname = ?",
    [DEMO_SCHEMA],
  );
  const format = STEPS.findIndex((_, index) => commentOf(index + 1) === found?.comment) + 1;
  if (found && format === 0)
    throw new Error(`The schema ${DEMO_SCHEMA} was not made by this version of the demo. Rename or drop it.`);
  return format;
}

/** Creates the demo's schema, or brings a kept one up to date with whatever was changed in it: all, or nothing. */
export async function seed(em: EntityManager): Promise<void> {
  await em.fork().transactional(async (transaction) => {
    await transaction.execute('select pg_advisory_xact_lock(hashtext(?))', [DEMO_SCHEMA]);
    const format = await storedFormat(transaction);
    if (format === STEPS.length) return;
    try {
      await transaction.execute(`
        set local search_path = ${DEMO_SCHEMA};
        ${STEPS.slice(format).join('')}
        comment on schema ${DEMO_SCHEMA} is '${commentOf(STEPS.length)}'`);
    } catch (cause) {
      if (format === 0) throw cause;
      const problem = `The schema ${DEMO_SCHEMA} could not be migrated, and stays at format ${String(format)}`;
      throw new Error(`${problem}: ${(cause as Error).message}`, { cause });
    }
  });
}
