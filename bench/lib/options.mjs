import { parseArgs } from 'node:util';
import { CONTENDERS } from '../contenders/index.mjs';
import { WRITERS } from '../contenders/writers.ts';
import { WORKLOADS } from '../requests/workloads.mjs';
import { WRITE_WORKLOADS } from '../requests/writes.ts';

const DEFAULTS = {
  compare: { workloads: Object.keys(WORKLOADS).join(), seconds: 2, rounds: 5, warmup: 7, connections: 16 },
  writes: { workloads: Object.keys(WRITE_WORKLOADS).join() },
  tracing: { workloads: 'page', seconds: 2, rounds: 21, warmup: 10, connections: 16 },
  shapes: { connections: 16 },
  tenants: { connections: 16 },
  scale: { seconds: 2, rounds: 5, warmup: 5, connections: 1 },
};

const HELP = `Usage: npm run bench -- [PART] [FLAGS]

Parts:
  compare   querygate, PostGraphile, the plain stack and the floor (the default; about 10 minutes)
  writes    querygate and PostGraphile creating and updating rows (about 2 minutes)
  tracing   querygate with a tenth of its traces exported, and with none
  shapes    memory of querygate and of PostgreSQL's backends over many distinct request shapes
  tenants   memory and connections with a schema for each of 10 tenants, and of 1,000
  scale     latency of an indexed page and a deep cursor page, at --rows and at ten times as many

Flags:
  --workloads A,B    compare, tracing: any of ${Object.keys(WORKLOADS).join(', ')}
                     writes: any of ${Object.keys(WRITE_WORKLOADS).join(', ')}
  --contenders A,B   compare: any of ${Object.keys(CONTENDERS).join(', ')}; writes: the first two
  --rows N           invoices (1000000)
  --seconds N        length of one timed turn
  --rounds N         timed turns for each server; the median is reported
  --warmup N         seconds of warm-up for each server and workload
  --connections N    requests in flight (16; scale: 1)
  --shapes N         shapes: how many distinct ones (100000)
  --keep DIR         keep the embedded PostgreSQL in DIR, and reuse the data that it holds
  --chart FILE       compare: write a bar chart as SVG
  --node-flag=FLAG   pass a flag to querygate's Node, such as --node-flag=--cpu-prof; repeatable

With DATABASE_URL and no --keep, the data goes into a new database on that server, which is dropped at the end.
Memory and CPU time are read from /proc, so they need Linux and a local PostgreSQL.`;

const TEXT_FLAGS = 'workloads contenders rows seconds rounds warmup connections shapes keep chart'.split(' ');

function names(what, text, known) {
  const chosen = text.split(',').map((name) => name.trim().toLowerCase());
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no ${what} "${unknown}". Choose from: ${known.join(', ')}.`);
  return known.filter((name) => chosen.includes(name));
}

export function readOptions(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...Object.fromEntries(TEXT_FLAGS.map((name) => [name, { type: 'string' }])),
      'node-flag': { type: 'string', multiple: true, default: [] },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(HELP);
    process.exit();
  }
  const [part, ...others] = names('part', positionals.join() || 'compare', Object.keys(DEFAULTS));
  if (others.length > 0) throw new Error('Give one part at a time.');
  if (values.chart && part !== 'compare') throw new Error('Only the compare part draws a chart.');

  const given = { ...DEFAULTS.compare, ...DEFAULTS[part], rows: 1_000_000, shapes: 100_000, ...values };
  const number = (name, least, most) => {
    const value = Number(given[name]);
    const isWhole = Number.isInteger(least);
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new Error(`--${name} takes a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
  const [workloads, contenders] = (part === 'writes' ? [WRITE_WORKLOADS, WRITERS] : [WORKLOADS, CONTENDERS]).map(
    Object.keys,
  );
  return {
    part,
    workloads: names('workload', given.workloads, workloads),
    contenders: names('contender', given.contenders ?? contenders.join(), contenders),
    rows: number('rows', 4000, 20_000_000),
    seconds: number('seconds', 0.1, 600),
    warmup: number('warmup', 0.1, 600),
    rounds: number('rounds', 1, 100),
    connections: number('connections', 1, 256),
    shapes: number('shapes', 20, 1_000_000),
    keep: values.keep,
    chart: values.chart,
    nodeFlags: values['node-flag'],
  };
}
