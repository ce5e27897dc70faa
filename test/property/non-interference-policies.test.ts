import { beforeAll, expect, test } from '@jest/globals';
import { JWT_SECRET, database, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import { createRandom, upTo } from '../policies/random.js';
import type { TestDatabase } from '../support/database.js';
import { outcomeOf } from '../writes/support.js';
import { drawMutation, drawRead } from './policy-documents.js';
import { CONFIG, SCHEMA, disturb, drawWorld, sqlOf } from './policy-world.js';
import type { World } from './policy-world.js';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = upTo(Number(process.env.FUZZ_RUNS ?? 3)).map((run) => FIRST_SEED + run - 1);

let stored: TestDatabase, server: Served;
beforeAll(async () => {
  stored = await database(SCHEMA);
  server = await serve(CONFIG, { DATABASE_URL: stored.url, JWT_SECRET });
});

async function repliesIn(world: World, documents: string[], sub = 'ann') {
  const replies = [];
  for (const [index, document] of documents.entries()) {
    // Writes would soon leave no row at the version that the documents send.
    if (index % 10 === 0) await stored.query(sqlOf(world));
    const reply = await server.ask(document, { claims: { sub } });
    const after = reply.data?.page?.endCursor;
    replies.push([reply, after && (await server.ask(document, { claims: { sub }, variables: { after } }))]);
  }
  return replies;
}

test.each(SEEDS)('what policies and `visible` hide changes no reply to a read or a write (seed %i)', async (seed) => {
  const random = createRandom(seed);
  const world = drawWorld(random);
  const disturbed = disturb(world, random);
  const documents = upTo(160).map(() => (random.chance(0.5) ? drawRead(random) : drawMutation(random, world)));

  const before = await repliesIn(world, documents);
  const after = await repliesIn(disturbed, documents);
  documents.forEach((document, index) => expect([document, after[index]]).toEqual([document, before[index]]));

  const outcomesOf = (kind: string) =>
    before.filter((_, index) => documents[index].startsWith(kind)).map(([reply]) => outcomeOf(reply));
  expect(new Set(outcomesOf('query'))).toEqual(new Set(['OK']));
  expect(outcomesOf('mutation')).toEqual(expect.arrayContaining(['OK', 'NOT_FOUND', 'policy.denied']));
  expect(outcomesOf('mutation').filter((outcome) => /^(INTERNAL|GRAPHQL)_/.test(outcome))).toEqual([]);
  // The change is real: the owner of the hidden rows sees it.
  const some = documents.slice(0, 10);
  expect(await repliesIn(disturbed, some, 'bob')).not.toEqual(await repliesIn(world, some, 'bob'));
});
