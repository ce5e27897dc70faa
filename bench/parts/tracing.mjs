import { querygate } from '../contenders/querygate.mjs';
import { withInterval } from '../lib/comparison.ts';
import { loadDatabase, startPostgres } from '../lib/database.mjs';
import { detailTable, figure, section, setup, table, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { startSpanReceiver } from '../lib/span-receiver.mjs';
import { estimate, pairedRatios } from '../lib/statistics.ts';
import { timeWorkloads } from '../lib/time-workloads.ts';

const SAMPLED = 0.1;

const percent = (share) => figure(share * 100, 1, '%');

export async function run(options) {
  const postgres = await startPostgres(options);
  const database = await loadDatabase(postgres, options.rows);
  const receiver = await startSpanReceiver();
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url,
    OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
    OTEL_TRACES_SAMPLER_ARG: String(SAMPLED),
  };
  const [untraced, traced] = await Promise.all([
    startServer(querygate, database, options, { title: 'No tracing' }),
    startServer(querygate, database, options, { title: '10% sampled', env }),
  ]);
  const runs = await timeWorkloads([untraced, traced], options, postgres);

  // Stopping sends the spans that are still queued.
  await traced.stop();
  const { spans, traces } = receiver.count();
  const { answered } = traced;
  const expected = answered * SAMPLED;
  // Sampling is random, so allow five standard deviations.
  if (spans === 0 || Math.abs(traces - expected) > 5 * Math.sqrt(expected)) {
    throw traced.failure(`${traces} traces arrived for ${answered} requests, not about ${figure(expected)}.`);
  }

  const rows = runs.map(({ title, results: [off, on] }) => [
    title,
    figure(off.perSecond),
    figure(on.perSecond),
    withInterval(estimate([pairedRatios(on.rates, off.rates)])),
    percent(on.serverMs / off.serverMs - 1),
  ]);
  return [
    section(
      'The cost of tracing, in requests a second',
      table(['Workload', untraced.title, traced.title, 'Paired ratio, 95% interval', 'Server CPU added'], rows),
      `${figure(spans)} spans arrived, in ${figure(traces)} traces: ${percent(traces / answered)} of the requests.`,
    ),
    detailTable(runs),
    setup(options, postgres, `${figure(options.rows)} invoices; OTLP over HTTP, as protobuf`, turnsNote(options)),
  ].join('\n\n');
}
