// Seeded policies in querygate, against the same policies as row-level security on a twin database.
// For more of them: FUZZ_SEED=1000 FUZZ_RUNS=300 npm run jest -- test/policies/row-security
import { beforeAll, expect, test } from '@jest/globals';
import { JWT_SECRET, database, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';
import { outcomeOf } from '../writes/support.js';
import { configurationOf } from './configuration.js';
import { drawPolicies } from './draw-policies.js';
import { WAYS, drawWrite, mutationOf } from './draw-writes.js';
import type { Write } from './draw-writes.js';
import { createRandom, upTo } from './random.js';
import { drawRead } from './reads.js';
import { KINDS, kindsDecided } from './rule-kinds.js';
import { SCHEMA, WRITTEN_ROWS, drawCaller, drawRows } from './tables.js';
import type { Claims } from './tables.js';
import { denial } from './twin-change.js';
import { ruleBefore, writeOnTwin } from './twin-writes.js';
import { TWIN_SCHEMA, installPolicies } from './twin.js';
import type { Twin } from './twin.js';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = upTo(Number(process.env.FUZZ_RUNS ?? 20)).map((run) => FIRST_SEED + run - 1);
const [CALLERS, READS, WRITES] = [4, 3, 14];

let stored: TestDatabase, twinDatabase: TestDatabase;
const seen = new Set<string>();

beforeAll(async () => {
  [stored, twinDatabase] = await Promise.all([database(SCHEMA), database(TWIN_SCHEMA)]);
  // The planner overrates nested subqueries on tables with no statistics, and compiling one statement takes seconds.
  await stored.query(`alter database ${new URL(stored.url).pathname.slice(1)} set jit = off`);
});

interface Trial {
  twin: Twin;
  claims: Claims;
  ask(document: string): Promise<any>;
}

/** What `can` says of the write's row, after checking what it says of every row. Undefined if it has nothing to say. */
async function compareCan({ twin, claims, ask }: Trial, { type, verb, form, ids }: Write) {
  const hasCan = type === 'Doc' || Object.keys(twin.policies.types[type].policy).length > 0;
  if (form || verb === 'create' || !hasCan) return undefined;
  const isInBin = verb === 'restore' || verb === 'purge';
  const list = `${type.toLowerCase()}${isInBin ? 'Bin' : 'Page'}`;
  const reply = await ask(
    `{ page: ${list}(request: { size: 100 }) { records { id can { to: ${verb}${type} { allowed message } } } } }`,
  );

  const readable = await twin.ids(type, isInBin ? 'deleted' : 'live');
  const failing = await twin.failing(type, ruleBefore(verb), readable);
  const hasRole = verb !== 'reset' || claims.roles.includes('clerk');
  const records = readable.map((id) => ({
    id,
    can: { to: { allowed: hasRole && !failing.has(id), message: (hasRole && failing.get(id)) || null } },
  }));
  expect(reply).toEqual({ data: { page: { records } } });
  return hasRole ? records.find(({ id }) => id === ids[0])?.can.to : undefined;
}

/**
 * The twin judges new rows once they are stored, while querygate lets no row allow its own create. So where the rule may
 * lead back to the row's table, a write that both refuse may be refused by querygate with a message of that rule.
 */
function earlierRefusals({ twin }: Trial, { type, verb }: Write): string[] {
  const { write = true, create = write } = twin.policies.types[type].policy;
  const rule = JSON.stringify(create);
  const mayLeadBack = ['create', 'upsert'].includes(verb) && /"(?:some|none|every)":"\w+\.\w+"/.test(rule);
  return mayLeadBack ? (rule.match(/Because \d+\./g) ?? []).map((message) => denial(message)) : [];
}

async function compareWrite(trial: Trial, write: Write) {
  const can = await compareCan(trial, write);
  const { refusals, result, tested } = await writeOnTwin(trial.twin, write, trial.claims);
  const reply = await trial.ask(mutationOf(write));
  const reason = outcomeOf(reply);
  const outcome = reason === 'policy.denied' ? denial(reply.errors[0].message.match(/Because \d+\./)?.[0]) : reason;

  if (!refusals.length) expect(reply.errors?.[0].message ?? reply.data).toEqual({ result });
  else expect([...refusals, ...earlierRefusals(trial, write)]).toContain(outcome);
  // A tenant outside the scope is refused before any row is looked at.
  if (can && !can.allowed && reason !== 'scope.outside') expect(outcome).toBe(denial(can.message));
  expect(await stored.query(WRITTEN_ROWS)).toEqual(await twinDatabase.query(WRITTEN_ROWS));
  for (const each of [...tested, reason, `${write.way} ${reason}`]) seen.add(each);
}

test.each(SEEDS)('reads, writes and `can` agree with row-level security (seed %i)', async (seed) => {
  const random = createRandom(seed);
  const policies = drawPolicies(random);
  let server: Served | undefined;
  let [lastId, claims, document] = [100, {} as Claims, ''];
  try {
    server = await serve(configurationOf(policies), { DATABASE_URL: stored.url, JWT_SECRET });
    const twin = await installPolicies(twinDatabase, policies);
    const ask = (text: string) => server!.ask((document = text), { claims });
    for (let caller = 0; caller < CALLERS; caller++) {
      const rows = drawRows(random, policies.softDeleted);
      claims = drawCaller(random);
      await Promise.all([stored.query(rows), twin.query(rows)]);
      await twin.become(claims);
      for (const kind of await kindsDecided(twin)) seen.add(kind);
      for (let step = 0; step < READS; step++) {
        const { field, sql } = drawRead(random);
        expect(await ask(`{ page: ${field} }`)).toEqual({ data: { page: await twin.read(sql) } });
      }
      for (let step = 0; step < WRITES; step++)
        await compareWrite({ twin, claims, ask }, await drawWrite(random, twin, () => ++lastId));
    }
  } catch (error) {
    await twinDatabase.query('rollback');
    const logs = server?.logs.filter((line) => 'err' in line || 'error' in line).slice(-1);
    const facts = Object.entries({ seed, document, claims, policies, logs });
    const lines = facts.map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    throw new Error([(error as Error).message, ...lines].join('\n'), { cause: error });
  } finally {
    await server?.stop();
  }
});

// A few seeds of one's own choice need not reach everything.
if (!process.env.FUZZ_SEED && !process.env.FUZZ_RUNS)
  test('each kind of rule and of write was both allowed and refused', () => {
    const rules = [
      ...KINDS,
      ...['create', 'update', 'afterUpdate', 'delete'].flatMap((rule) => [`Doc ${rule}`, `Item ${rule}`]),
      ...['cascade', 'child create', 'child update', 'child delete', 'child revival'].map((rule) => `Item ${rule}`),
      ...['Link create', 'Link delete', 'Link revival', 'Link cascade', 'Doc approve'],
    ];
    const wanted = [
      ...rules.flatMap((rule) => [`${rule} allowed`, `${rule} refused`]),
      ...WAYS.flatMap((way) => [`${way} OK`, `${way} policy.denied`]),
      ...['NOT_FOUND', 'FORBIDDEN', 'scope.outside', 'reference.unknown', 'reference.used', 'unique.conflict'],
    ];
    expect(wanted.filter((each) => !seen.has(each))).toEqual([]);
  });
