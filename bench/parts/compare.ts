import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { CONTENDERS } from '../contenders/index.mjs';
import { barChart } from '../lib/chart.ts';
import { comparison } from '../lib/comparison.ts';
import type { Contender } from '../lib/comparison.ts';
import { loadDatabase, securedCopy, startPostgres } from '../lib/database.mjs';
import { JWT_SECRET } from '../lib/guards.ts';
import { versionOf } from '../lib/install.mjs';
import type { Options } from '../lib/options.ts';
import { memoryMb } from '../lib/proc.mjs';
import { detailTable, figure, section, setup, table, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { accessOf, timeWorkloads } from '../lib/time-workloads.ts';
import type { Run } from '../lib/turns.ts';
import { POOL } from '../servers/common.mjs';

const PEERS = [
  'postgraphile',
  'postgraphile-plugin-connection-filter',
  '@ptc-org/nestjs-query-graphql',
  '@nestjs/core',
  'typeorm',
  '@apollo/server',
  'type-graphql',
  '@mikro-orm/core',
];

export async function run(options: Options): Promise<string> {
  const contenders = options.contenders.map(
    (name): Contender & { skips?: string[] } => CONTENDERS[name as keyof typeof CONTENDERS],
  );
  const ableOn = (workloads: readonly string[]): Contender[] =>
    contenders.filter(({ skips = [] }) => workloads.some((name) => !skips.includes(name)));
  if (ableOn(options.workloads).length === 0) throw new Error('None of these contenders runs these workloads.');
  if (options.chart) mkdirSync(dirname(options.chart), { recursive: true });
  const postgres = await startPostgres(options);
  const invoices = await loadDatabase(postgres, options.rows);

  const runs: Run[] = [];
  const peaks: string[][] = [];
  // Access is a setting of a whole server, so each kind has processes of its own.
  for (const access of new Set(options.workloads.map(accessOf))) {
    const workloads = options.workloads.filter((name) => accessOf(name) === access);
    const database = access === 'rls' ? await securedCopy(postgres, invoices) : invoices;
    const env = { BENCH_ACCESS: access, JWT_SECRET };
    const servers = await Promise.all(
      ableOn(workloads).map((contender) => startServer(contender, database, { ...options, access }, { env })),
    );
    runs.push(...(await timeWorkloads(servers, { ...options, workloads }, postgres)));
    const pids = contenders.map(({ title }) => servers.find((server) => server.title === title)?.pid);
    peaks.push([workloads.join(', '), ...pids.map((pid) => figure(memoryMb(pid, 'VmHWM')))]);
    await Promise.all(servers.map((server) => server.stop()));
  }

  if (options.chart) writeFileSync(options.chart, barChart(runs));
  return [
    ...comparison(runs, contenders),
    detailTable(runs),
    section('Peak resident memory, MB', table(['Workloads', ...contenders.map(({ title }) => title)], peaks)),
    setup(
      options,
      postgres,
      PEERS.map((name) => `${name} ${versionOf(name)}`).join(', '),
      `${figure(options.rows)} invoices; pools of ${POOL.max}`,
      turnsNote(options),
    ),
  ].join('\n\n');
}
