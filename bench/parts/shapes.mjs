import { querygate } from '../contenders/querygate.mjs';
import { loadDatabase, startPostgres } from '../lib/database.mjs';
import { render, sendAll } from '../lib/load.mjs';
import { backendsOf, memoryMb } from '../lib/proc.mjs';
import { progress } from '../lib/progress.mjs';
import { figure, section, setup, table } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { createRandom } from '../requests/random.mjs';
import { distinctShapes, withValues } from '../requests/shapes.mjs';

const STEPS = 10;
const SAMPLE_MS = 250;
/** A statement is prepared from its eleventh run, so these get onto up to ten connections. */
const REPEAT_EVERY = 20;
const REPEATS = 20;

function readMemory(server, postgres, database) {
  const sizes = backendsOf(postgres.pid, database.name).map((pid) => memoryMb(pid, 'RssAnon') || 0);
  return {
    server: memoryMb(server.pid, 'VmRSS'),
    backends: postgres.pid ? sizes.reduce((sum, size) => sum + size, 0) : NaN,
    largest: Math.max(...sizes),
  };
}

/** Runs `work`, and returns the last and the highest of each reading. */
async function sampleDuring(read, work) {
  const samples = [];
  const timer = setInterval(() => samples.push(read()), SAMPLE_MS);
  try {
    await work();
  } finally {
    clearInterval(timer);
  }
  samples.push(read());
  return { last: samples.at(-1), peak: (key) => Math.max(...samples.map((sample) => sample[key])) };
}

export async function run(options) {
  const postgres = await startPostgres(options);
  const database = await loadDatabase(postgres, options.rows);
  const server = await startServer(querygate, database, options);
  const read = () => readMemory(server, postgres, database);
  const shapes = distinctShapes(3);
  const random = createRandom(4);

  const rows = [];
  for (let step = 1, done = 0; step <= STEPS; step++) {
    const buffers = [];
    for (; done < Math.round((options.shapes * step) / STEPS); done++) {
      const shape = shapes.next().value;
      for (let left = done % REPEAT_EVERY === 0 ? REPEATS : 1; left > 0; left--) {
        buffers.push(render(server, withValues(shape, random, options.rows)));
      }
    }
    const { last, peak } = await sampleDuring(read, () => sendAll(server, options.connections, () => buffers.pop()));
    const readings = [last.server, peak('server'), last.backends, peak('backends'), peak('largest')];
    rows.push([done, server.answered, ...readings].map((value) => figure(value)));
    progress(`${figure(done)} of ${figure(options.shapes)} shapes, ${figure(last.server)} MB resident`);
  }

  const head = ['Shapes', 'Requests', 'Server', 'Server, peak', 'Backends', 'Backends, peak', 'Largest backend, peak'];
  return [
    section(
      'Memory over distinct request shapes, in MB',
      table(head, rows, 0),
      `The server's resident memory never passed ${figure(memoryMb(server.pid, 'VmHWM'))} MB.`,
    ),
    setup(
      options,
      postgres,
      `${figure(options.rows)} invoices; one shape in ${REPEAT_EVERY} is sent ${REPEATS} times, so that it can be prepared`,
      'Server: resident memory. Backends: the private memory (RssAnon) of all its connections to PostgreSQL',
      `A peak is the highest since the row before, sampled every ${SAMPLE_MS} ms`,
    ),
  ].join('\n\n');
}
