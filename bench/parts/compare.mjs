import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { CONTENDERS } from '../contenders/index.mjs';
import { barChart } from '../lib/chart.mjs';
import { loadDatabase, startPostgres } from '../lib/database.mjs';
import { versionOf } from '../lib/install.mjs';
import { memoryMb } from '../lib/proc.mjs';
import { detailTable, figure, section, setup, table, throughputTable, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { timeWorkloads } from '../lib/time-workloads.mjs';
import { POOL } from '../servers/common.mjs';

const PEERS = [
  'postgraphile',
  'postgraphile-plugin-connection-filter',
  '@apollo/server',
  'type-graphql',
  '@mikro-orm/core',
];

export async function run(options) {
  if (options.chart) mkdirSync(dirname(options.chart), { recursive: true });
  const postgres = await startPostgres(options);
  const database = await loadDatabase(postgres, options.rows);
  const servers = await Promise.all(options.contenders.map((name) => startServer(CONTENDERS[name], database, options)));
  const runs = await timeWorkloads(servers, options, postgres);

  if (options.chart) writeFileSync(options.chart, barChart(runs));
  const peaks = servers.map(({ title, pid }) => [title, figure(memoryMb(pid, 'VmHWM'))]);
  return [
    section('Requests a second', throughputTable(runs, options.contenders)),
    detailTable(runs),
    section('Peak resident memory over the whole run', table(['Server', 'MB'], peaks)),
    setup(
      options,
      postgres,
      PEERS.map((name) => `${name} ${versionOf(name)}`).join(', '),
      `${figure(options.rows)} invoices; pools of ${POOL.max}`,
      turnsNote(options),
    ),
  ].join('\n\n');
}
