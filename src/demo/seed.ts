import type { EntityManager } from '@mikro-orm/postgresql';
import { approvalTables } from './approvals/tables.js';
import { DEMO_SCHEMA } from './context.js';
import { customerTables } from './customers/tables.js';
import { rentalTables } from './rentals/tables.js';
import { userTables } from './users/tables.js';

/** The schema's comment. A change to the tables needs a new number, and a migration from this one. */
const FORMAT = 'querygate demo, format 1';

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

/** Creates the demo's schema, unless it is there already: then it is kept as it is, with whatever was changed. */
export async function seed(em: EntityManager): Promise<void> {
  await em.fork().transactional(async (transaction) => {
    await transaction.execute('select pg_advisory_xact_lock(hashtext(?))', [DEMO_SCHEMA]);
    const [found] = await transaction.execute<{ format: string | null }[]>(
      "select obj_description(oid, 'pg_namespace') as format from pg_namespace where nspname = ?",
      [DEMO_SCHEMA],
    );
    if (found?.format === FORMAT) return;
    if (found)
      throw new Error(`The schema ${DEMO_SCHEMA} was not made by this version of the demo. Rename or drop it.`);
    await transaction.execute(`
      create schema ${DEMO_SCHEMA};
      comment on schema ${DEMO_SCHEMA} is '${FORMAT}';
      set local search_path = ${DEMO_SCHEMA};
      ${[helpers, approvalTables, userTables, rentalTables, customerTables].join('')}
      drop function moment, pick, roll;
      analyze ${tables.join(', ')}`);
  });
}
