// Runs the files in test/scenarios/: small databases, each with a configuration, and requests with their right answers.
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { parse } from 'yaml';
import { pageQuery, post, postForText, walkBothWays } from './cases.js';
import type { TestDatabase } from './database.js';

/** `nbfIn` makes a token that becomes valid so many seconds from now. */
type Claims = { nbfIn?: number } & Record<string, unknown>;

export interface Scenario {
  name: string;
  schema?: string;
  /** SQL that runs after `schema`, and again before each step that has a name. */
  data?: string;
  /** The configuration without its `version`, or in `init` the arguments of the command that writes it. */
  config?: object;
  init?: string[];
  env?: Record<string, string>;
  as?: Claims;
  steps: Step[];
}

export interface Step {
  name?: string;
  /** In place of the scenario's claims. Null sends no token. */
  as?: Claims | null;
  /** A document. It must succeed, unless there is an `error`. */
  ask?: string;
  variables?: object;
  data?: unknown;
  /** Some of the first error's extensions. No table may have changed. */
  error?: Record<string, unknown>;
  /** Text in the raw reply. */
  has?: string;
  /** Text in neither the reply nor the log. */
  lacks?: string;
  /** `ask` is sent so many times at once: `succeed` of them do, and the rest get the code `others`. */
  together?: number;
  succeed?: number;
  others?: string;
  /** Walking `list` by cursor, in each direction, gives in `field` (`id`) what the SQL in `rows` gives. */
  list?: string;
  request?: object;
  field?: string;
  rows?: string;
  /** Afterwards, `sql` gives this text: `|` between columns, ` ; ` between rows. */
  sql?: string;
  gives?: string | number;
}

/** A started server that accepts tokens signed with CASES_SECRET. `startApp` gives one. */
export interface Endpoint {
  url: string;
  database: TestDatabase;
  logs: object[];
  stop(): Promise<unknown>;
}

/** Starts a server on a new database in which `sql` has run. */
export type StartEndpoint = (sql: string, scenario: Scenario) => Promise<Endpoint>;

export function readScenarios(name: string): Scenario[] {
  const text = readFileSync(new URL(`../scenarios/${name}.yaml`, import.meta.url), 'utf8');
  return parse(text, { merge: true, maxAliasCount: -1 });
}

/** Declares a test for each step. One without a name goes on from the step before, and shares its title. */
export function describeScenario(scenario: Scenario, start: StartEndpoint) {
  describe(scenario.name, () => {
    let endpoint: Endpoint;
    beforeAll(async () => {
      endpoint = await start(`${scenario.schema ?? ''};\n${scenario.data ?? ''}`, scenario);
    });
    afterAll(() => endpoint?.stop());

    let title = 'step';
    for (const [index, step] of scenario.steps.entries()) {
      title = step.name ?? title;
      test(`${title} (${index + 1})`, async () => {
        if (step.name && scenario.data) await endpoint.database.query(scenario.data);
        await runStep(endpoint, { as: scenario.as, ...step });
      });
    }
  });
}

const NEEDS: Record<keyof Step, (keyof Step)[]> = {
  name: [],
  as: [],
  ask: [],
  variables: ['ask'],
  data: ['ask'],
  error: ['ask'],
  has: ['ask'],
  lacks: ['ask'],
  together: ['ask', 'succeed'],
  succeed: ['together'],
  others: ['together'],
  list: ['rows'],
  request: ['rows'],
  field: ['rows'],
  rows: ['list'],
  sql: ['gives'],
  gives: ['sql'],
};

/** A misspelt or stray key would be a check that never runs. */
function checkKeys(step: Step) {
  for (const key of Object.keys(step) as (keyof Step)[]) {
    if (!NEEDS[key]) throw new Error(`A step has no key "${key}".`);
    const missing = NEEDS[key].find((other) => !(other in step));
    if (missing) throw new Error(`A step with "${key}" needs "${missing}".`);
    if (step.together && ['data', 'error', 'has', 'lacks'].includes(key))
      throw new Error(`A step with "together" cannot check "${key}".`);
  }
  if (!step.ask && !step.rows && !step.sql) throw new Error('A step needs "ask", "rows" or "sql".');
}

export async function runStep(endpoint: Endpoint, step: Step) {
  checkKeys(step);
  if (step.rows) await checkWalk(endpoint, step);
  if (step.together) await checkRace(endpoint, step);
  else if (step.ask) await checkReply(endpoint, step);
  if (step.sql) expect((await printed(endpoint, step.sql, '')).join(' ; ')).toBe(String(step.gives));
}

function claimsOf(step: Step) {
  if (!step.as) return undefined;
  const { nbfIn, ...claims } = step.as;
  return nbfIn === undefined ? claims : { nbf: Math.floor(Date.now() / 1000) + nbfIn, ...claims };
}

async function checkWalk(endpoint: Endpoint, step: Step) {
  const { forward, backward } = await walkBothWays(async (cursor, selection) => {
    const request = { size: 100, ...step.request, ...cursor };
    const { data, errors } = await post(endpoint.url, pageQuery(step.list!, selection), { request }, claimsOf(step));
    expect(errors).toBeUndefined();
    return data.page;
  }, step.field);
  const want = await printed(endpoint, step.rows!, '-');
  const asText = (values: unknown[]) => values.map((value) => String(value ?? '-'));
  expect({ forward: asText(forward), backward: asText(backward) }).toEqual({ forward: want, backward: want });
}

async function checkRace(endpoint: Endpoint, step: Step) {
  const send = () => post(endpoint.url, step.ask!, step.variables, claimsOf(step));
  const replies = await Promise.all(Array.from({ length: step.together! }, send));
  const codes = replies.filter(({ errors }) => errors).map(({ errors }) => errors[0].extensions.code);
  expect(codes).toEqual(Array(step.together! - step.succeed!).fill(step.others));
}

async function checkReply(endpoint: Endpoint, step: Step) {
  const before = step.error && (await tableContents(endpoint));
  const text = await postForText(endpoint.url, step.ask!, step.variables, claimsOf(step));
  const reply = JSON.parse(text);
  if (step.error) {
    const extensions = reply.errors?.[0].extensions;
    const named = extensions && Object.fromEntries(Object.keys(step.error).map((key) => [key, extensions[key]]));
    expect(named ?? reply).toEqual(step.error);
    expect(await tableContents(endpoint)).toEqual(before);
  } else {
    expect(reply.errors).toBeUndefined();
  }
  if ('data' in step) expect(reply.data).toEqual(step.data);
  if (step.has) expect(text).toContain(step.has);
  if (step.lacks) {
    const log = inspect(endpoint.logs, { depth: null, maxArrayLength: null, maxStringLength: null });
    expect(text + log).not.toContain(step.lacks);
  }
}

async function tableContents({ database }: Endpoint) {
  const reads = await database.query(`
    select format('select %L as name, array_agg(t::text order by t::text) as rows from %I.%I t', tablename, schemaname, tablename) as sql
    from pg_tables where schemaname not in ('pg_catalog', 'information_schema')`);
  return database.query(`${reads.map(({ sql }) => sql).join(' union all ')} order by 1, 2`);
}

/** Each row in PostgreSQL's own text. */
async function printed({ database }: Endpoint, sql: string, nullText: string): Promise<string[]> {
  const client = new pg.Client({ connectionString: database.url, types: { getTypeParser: () => String } });
  await client.connect();
  try {
    const { rows } = [await client.query({ text: sql, rowMode: 'array' })].flat().at(-1)!;
    return rows.map((row) => row.map((value) => value ?? nullText).join('|'));
  } finally {
    await client.end();
  }
}
