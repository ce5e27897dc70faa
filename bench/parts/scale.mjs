import { querygate } from '../contenders/querygate.mjs';
import { checkedEntries } from '../lib/answers.mjs';
import { INVOICES_PER_ACCOUNT } from '../lib/data.mjs';
import { loadDatabase, startPostgres } from '../lib/database.mjs';
import { detailTable, figure, ratio, section, setup, table, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { takeTurns } from '../lib/turns.ts';
import { requestsOf, SCALE_WORKLOADS } from '../requests/workloads.mjs';

/** Enough to reach most accounts of the larger table, so that it does not get by on a small part of its pages. */
const REQUESTS = 50_000;

export async function run(options) {
  const postgres = await startPostgres(options);
  const sizes = [];
  for (const rows of [options.rows, options.rows * 10]) {
    const database = await loadDatabase(postgres, rows, { slim: true });
    sizes.push({ rows, server: await startServer(querygate, database, options, { title: `${figure(rows)} rows` }) });
  }

  const runs = [];
  for (const workload of SCALE_WORKLOADS) {
    const { title } = workload;
    const entries = [];
    for (const { rows, server } of sizes) {
      entries.push(...(await checkedEntries(title, [server], requestsOf(workload, rows, REQUESTS), 50)));
    }
    runs.push({ title, results: await takeTurns(title, entries, options, postgres) });
  }

  const rows = runs.map(({ title, results: [small, large] }) => [
    title,
    figure(small.p50, 2),
    figure(large.p50, 2),
    ratio(large.p50 / small.p50),
  ]);
  return [
    section('Median latency in ms', table(['Workload', ...sizes.map(({ server }) => server.title), 'Ratio'], rows)),
    detailTable(runs),
    setup(
      options,
      postgres,
      `Indexed page: the newest 20 of an account's invoices (about ${INVOICES_PER_ACCOUNT} at both sizes), a join and a total`,
      'Deep page: 20 rows by date and key, from the second half of the whole table',
      turnsNote(options),
    ),
  ].join('\n\n');
}
