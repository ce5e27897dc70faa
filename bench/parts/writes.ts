import { isDeepStrictEqual } from 'node:util';
import { WRITERS } from '../contenders/writers.ts';
import { ask } from '../lib/answers.mjs';
import { comparison } from '../lib/comparison.ts';
import { query, scratchDatabase, startPostgres } from '../lib/database.mjs';
import { versionOf } from '../lib/install.mjs';
import type { Options as AllOptions } from '../lib/options.ts';
import { progress } from '../lib/progress.mjs';
import { detailTable, setup, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { takeTurns } from '../lib/turns.ts';
import type { Run } from '../lib/turns.ts';
import { FIRST_ROWS, PAYMENTS_SQL, RESET_SQL, WRITE_WORKLOADS, totalsAfter } from '../requests/writes.ts';
import type { Write } from '../requests/writes.ts';
import { POOL } from '../servers/common.mjs';

const CHECKS = 20;

type Options = Omit<AllOptions, 'workloads' | 'contenders'> & {
  workloads: Write['kind'][];
  contenders: (keyof typeof WRITERS)[];
};

interface Player {
  server: Awaited<ReturnType<typeof startServer>>;
  /** Each has a database of its own, so that what it stored can be told. */
  url: string;
}

function mustEqual({ server }: Player, what: string, found: unknown, expected: unknown): void {
  if (isDeepStrictEqual(found, expected)) return;
  throw server.failure(`${what} ${JSON.stringify(found)}\nin place of ${JSON.stringify(expected)}`);
}

async function checkAnswers(player: Player, writes: readonly Write[]): Promise<void> {
  await query(player.url, RESET_SQL);
  let lastId = FIRST_ROWS;
  for (const write of writes.slice(0, CHECKS)) {
    const expected = write.rows.map((row) => ({ id: write.id ?? ++lastId, ...row }));
    mustEqual(player, 'it answered', await ask(player.server, write), expected);
    const ids = expected.map(({ id }) => id);
    const stored: unknown = await query(player.url, 'select * from payment where id = any($1) order by id', [ids]);
    mustEqual(player, 'it stored', stored, expected);
  }
}

async function checkTotals(player: Player, writes: readonly Write[]): Promise<void> {
  const totals: unknown = await query(
    player.url,
    'select count(*)::int as rows, (sum(amount) * 100)::float8 cents from payment',
  );
  mustEqual(player, 'its table holds', totals, [totalsAfter(writes, player.server.answered)]);
}

export async function run(options: Options): Promise<string> {
  const postgres = await startPostgres(options);
  const players: Player[] = [];
  for (const name of options.contenders) {
    const database = await scratchDatabase(postgres, PAYMENTS_SQL);
    players.push({ url: database.url, server: await startServer(WRITERS[name], database, options) });
  }

  const runs: Run[] = [];
  for (const name of options.workloads) {
    const writes = WRITE_WORKLOADS[name].writes();
    progress(`${name}: checking ${CHECKS} answers`);
    for (const player of players) {
      await checkAnswers(player, writes);
      await query(player.url, RESET_SQL);
      player.server.answered = 0;
    }
    const entries = players.map(({ server }) => ({ server, requests: writes }));
    // The later workloads find the servers warm.
    const warmup = options.warmup * (runs.length === 0 ? 1 : 0.5);
    runs.push({
      title: WRITE_WORKLOADS[name].title,
      results: await takeTurns(name, entries, { ...options, warmup }, postgres),
    });
    for (const player of players) await checkTotals(player, writes);
  }

  const [{ fsync }] = await query(postgres.url, 'show fsync');
  return [
    ...comparison(
      runs,
      options.contenders.map((name) => WRITERS[name]),
    ),
    detailTable(runs),
    setup(
      options,
      postgres,
      `postgraphile ${versionOf('postgraphile')}`,
      `fsync ${fsync}; pools of ${POOL.max}`,
      turnsNote(options),
    ),
  ].join('\n\n');
}
