import { parseArgs } from 'node:util';
import { CONTENDERS } from '../contenders/index.mjs';
import { WRITERS } from '../contenders/writers.ts';
import { WORKLOADS } from '../requests/workloads.mjs';
import { WRITE_WORKLOADS } from '../requests/writes.ts';
import { CALLERS } from './policy-data.ts';
import type { TurnOptions } from './turns.ts';

export interface Options extends TurnOptions {
  part: string;
  workloads: string[];
  contenders: string[];
  rows: number;
  shapes: number;
  keep: string | undefined;
  reuse: boolean;
  chart: string | undefined;
  nodeFlags: string[];
}

const NUMBERS = { rows: 1_000_000, shapes: 100_000, seconds: 0.25, rounds: 20, warmup: 9, connections: 16 };

const DEFAULTS: Record<string, Partial<typeof NUMBERS> & { workloads?: string }> = {
  compare: {},
  writes: { rounds: 36 },
  tracing: { workloads: 'page', rounds: 160, warmup: 20 },
  shapes: {},
  tenants: {},
  policy: { rounds: 16, warmup: 4, connections: 1 },
  scale: { rounds: 40, connections: 1 },
};

const READS = Object.keys(WORKLOADS);
const OPEN_READS = Object.entries(WORKLOADS).flatMap(([name, workload]) => ('access' in workload ? [] : name));

const WORKLOADS_OF: Record<string, string[]> = {
  compare: READS,
  writes: Object.keys(WRITE_WORKLOADS),
  policy: Object.keys(CALLERS),
};

const HELP = `Usage: npm run bench -- [PART] [FLAGS]

Parts:
  compare   reads: querygate as a server and as a library, and its peers (the default; about 9 minutes)
  writes    querygate and PostGraphile creating and updating rows (about 2 minutes)
  policy    a page under a policy, against hand-written SQL, for six kinds of caller (about 2 minutes)
  tracing   querygate with a tenth of its traces exported, and with none
  shapes    memory of querygate and of PostgreSQL's backends over many distinct request shapes
  tenants   memory and connections with a schema for each of 10 tenants, and of 1,000
  scale     latency of an indexed page and a deep cursor page, at --rows and at ten times as many

Flags:
  --workloads A,B    compare: any of ${READS.join(', ')}
                     tracing: any of ${OPEN_READS.join(', ')}
                     writes: any of ${Object.keys(WRITE_WORKLOADS).join(', ')}
                     policy: any of ${Object.keys(CALLERS).join(', ')}
  --contenders A,B   compare: any of ${Object.keys(CONTENDERS).join(', ')}
                     writes: any of ${Object.keys(WRITERS).join(', ')}
  --rows N           invoices, or expenses (${NUMBERS.rows})
  --seconds N        length of one timed turn (${NUMBERS.seconds})
  --rounds N         timed turns for each server and workload (compare: ${NUMBERS.rounds}); an interval needs 6
  --warmup N         seconds of warm-up for each process (${NUMBERS.warmup}); its later workloads get a share of that
  --connections N    requests in flight (${NUMBERS.connections}; scale and policy: 1)
  --shapes N         shapes: how many distinct ones (${NUMBERS.shapes})
  --keep DIR         keep the embedded PostgreSQL in DIR, and reuse the data that it holds
  --reuse            leave the data on the server at DATABASE_URL, and reuse what was left there
  --chart FILE       compare: write a bar chart as SVG
  --node-flag=FLAG   pass a flag to the Node of querygate and library, such as --node-flag=--cpu-prof; repeatable

With DATABASE_URL and no --keep, the data goes into new databases on that server, which are dropped at the end.
Memory and CPU time are read from /proc, so they need Linux and a local PostgreSQL.`;

function names(what: string, text: string | undefined, known: string[]): string[] {
  const chosen = text?.split(',').map((name) => name.trim().toLowerCase()) ?? known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no ${what} "${unknown}". Choose from: ${known.join(', ')}.`);
  return known.filter((name) => chosen.includes(name));
}

export function readOptions(args: string[]): Options {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...{ workloads: text, contenders: text, keep: text, chart: text },
      ...{ rows: text, seconds: text, rounds: text, warmup: text, connections: text, shapes: text },
      reuse: { type: 'boolean', default: false },
      'node-flag': { type: 'string', multiple: true, default: [] },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(HELP);
    process.exit();
  }
  const [part = 'compare', ...others] = names('part', positionals.join() || 'compare', Object.keys(DEFAULTS));
  if (others.length > 0) throw new Error('Give one part at a time.');
  if (values.chart && part !== 'compare') throw new Error('Only the compare part draws a chart.');
  if (values.reuse && (values.keep || !process.env.DATABASE_URL)) {
    throw new Error('--reuse is for the server at DATABASE_URL, and --keep DIR for the embedded one.');
  }

  const given = { ...NUMBERS, ...DEFAULTS[part], ...values };
  const number = (name: keyof typeof NUMBERS, least: number, most: number): number => {
    const value = Number(given[name]);
    const isWhole = Number.isInteger(least);
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new Error(`--${name} takes a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
  const workloads = WORKLOADS_OF[part] ?? OPEN_READS;
  return {
    part,
    workloads: names('workload', given.workloads, workloads),
    contenders: names('contender', given.contenders, Object.keys(part === 'writes' ? WRITERS : CONTENDERS)),
    rows: number('rows', 4000, 20_000_000),
    seconds: number('seconds', 0.1, 600),
    warmup: number('warmup', 0.1, 600),
    rounds: number('rounds', 1, 1000),
    connections: number('connections', 1, 256),
    shapes: number('shapes', 20, 1_000_000),
    keep: values.keep,
    reuse: values.reuse,
    chart: values.chart,
    nodeFlags: values['node-flag'],
  };
}
