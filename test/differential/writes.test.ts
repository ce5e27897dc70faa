// Random writes on drawn tables go through querygate, and as plain SQL to a twin. Both must do the same.
// FUZZ_SEED is the first seed and FUZZ_RUNS the number of seeds: FUZZ_SEED=7 FUZZ_RUNS=1 repeats seed 7 alone.
import { describe, expect, test } from '@jest/globals';
import { post } from '../support/cases.js';
import type { Endpoint } from '../support/scenarios.js';
import { compareReplies, compareRows, findHiddenChanges } from './compare.js';
import { createRandom } from './random.js';
import { DEFERRED, drawSchema } from './schema.js';
import type { Table } from './schema.js';
import { configOf, startLibrary, startServer } from './serve.js';
import { ACTIONS, CALLERS, documentOf, drawWrites } from './steps.js';
import type { Caller, Rows, Write } from './steps.js';
import { createTables, insertRows } from './tables.js';
import { RULES, writeToTwin } from './twin-writes.js';
import { contents, copyToTwin, createTwin, rowsFor } from './twin.js';

// The seven seeds from this one draw every kind of key, index, scope and trigger.
const { FUZZ_SEED = 36_854, FUZZ_RUNS = 7 } = process.env;
const SEEDS = Array.from({ length: Number(FUZZ_RUNS) }, (_, index) => Number(FUZZ_SEED) + index);
const STEPS = 80;

/** Sends one operation to both sides. */
async function play({ url, database }: Endpoint, tables: Table[], caller: Caller, rows: Rows, writes: Write[]) {
  const [{ action, table, args }] = writes;
  const before = action === 'purge' ? await rowsFor(database, tables, caller, { [table.name]: args.key }) : rows;
  const reply = await post(url, documentOf(writes), undefined, caller);
  const expected = await writeToTwin(database, caller, writes);
  const { real, twin } = await contents(database, tables);
  const inReply = compareReplies(reply, expected);
  const inRows = inReply.length > 0 ? [] : compareRows(real, twin);
  return { ...expected, problems: [...inReply, ...inRows, ...findHiddenChanges(tables, before, real)] };
}

/** Adds to `met` how each write ended on the twin. */
async function run(entry: string, seed: number, met: Set<string>) {
  const random = createRandom(seed);
  const tables = drawSchema(random, seed);
  const sql = `${createTables(tables)}\n${insertRows(tables, random)}`;
  // Two writes in the library share the application's transaction, whose commit querygate does not answer for.
  const mayPair = entry === 'server' || !sql.includes(DEFERRED);
  const endpoint = await (entry === 'server' ? startServer(tables, sql) : startLibrary(tables, sql, mayPair));
  const steps: string[] = [];
  const differences: string[] = [];
  try {
    await createTwin(endpoint.database, tables);
    let lastNumber = 100;
    for (let step = 1; step <= STEPS; step++) {
      const caller = random.pick(CALLERS);
      const rows = await rowsFor(endpoint.database, tables, caller);
      const writes = drawWrites(tables, { rows, caller, fresh: () => ++lastNumber, mayPair }, random);
      steps.push(`${step}. as ${JSON.stringify(caller)}: ${documentOf(writes)}`);
      const { routes, refusal, problems } = await play(endpoint, tables, caller, rows, writes);
      for (const route of routes) met.add(`${route} ${refusal ? 'refused' : 'accepted'}`);
      if (refusal) met.add(refusal);
      if (problems.length === 0) continue;
      differences.push([`Seed ${seed}, ${entry}, step ${steps.at(-1)}`, ...problems].join('\n    '));
      // The two sides start level again, so that later steps can show other faults.
      await copyToTwin(endpoint.database, tables);
    }
  } finally {
    await endpoint.stop();
  }
  if (differences.length > 0)
    throw new Error([...differences, sql, JSON.stringify(configOf(tables)), steps.join('\n')].join('\n\n'));
}

describe.each(['server', 'library'])('through the %s', (entry) => {
  const met = new Set<string>();

  test.each(SEEDS)('random writes do what plain SQL does (seed %i)', (seed) => run(entry, seed, met));

  // Seeds that are asked for may be too few to meet everything.
  if (process.env.FUZZ_SEED || process.env.FUZZ_RUNS) return;
  test('every way to a row was accepted and refused, and every rule refused a write', () => {
    const routes = [...ACTIONS, 'child', 'link', 'cascade'];
    const wanted = [...routes.flatMap((route) => [`${route} accepted`, `${route} refused`]), ...RULES];
    expect(wanted.filter((each) => !met.has(each))).toEqual([]);
  });
});
