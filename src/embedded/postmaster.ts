import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { clusterCommand, type Cluster } from './cluster.js';
import type { Outcome } from './supervisor.js';

export const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 120_000;
const ATTEMPTS = 20;

type Settings = Readonly<Record<string, string>>;

const NOT_DURABLE: Settings = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };

/** Starts the server, waits until it takes connections, and returns its port. */
export async function startPostmaster(cluster: Cluster, wantedPort: number, settings: Settings): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = wantedPort || (await freePort());
    const failure = await launch(cluster, {
      max_connections: '300',
      unix_socket_directories: '',
      ...(cluster.temporary ? NOT_DURABLE : {}),
      ...settings,
      listen_addresses: HOST,
      port: String(port),
    });
    if (!failure) return port;

    const portTaken = failure.output.includes('could not bind');
    if (portTaken && wantedPort)
      throw new Error(`The embedded PostgreSQL could not listen on port ${port}: it is in use or reserved.`);
    // Another process can take a free port first, and the backends of a killed server take a moment to go.
    const passing = portTaken || /pre-existing shared memory|lock file .* already exists/.test(failure.output);
    if (!passing || attempt === ATTEMPTS) {
      throw new Error(`The embedded PostgreSQL did not start: ${failure.output.trim()}`);
    }
    await sleep(100);
  }
}

async function launch(cluster: Cluster, settings: Settings): Promise<Outcome | undefined> {
  const args = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const server: { pid?: number; outcome?: Outcome } = {};
  void cluster.supervisor
    .run(clusterCommand(cluster, 'postgres', args), (pid) => (server.pid = pid))
    .then((outcome) => (server.outcome = outcome));

  for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline;) {
    await sleep(10);
    if (server.outcome) return server.outcome;
    if (server.pid !== undefined && (await isReady(cluster.dataDir, server.pid))) return undefined;
  }
  throw new Error(`The embedded PostgreSQL was not ready after ${START_TIMEOUT_MS / 1000} seconds.`);
}

/** Reads the status line of postmaster.pid, as pg_ctl does. The pid tells it from the file of a killed server. */
async function isReady(dataDir: string, pid: number): Promise<boolean> {
  const lines = (await readFile(join(dataDir, 'postmaster.pid'), 'utf8').catch(() => '')).split('\n');
  return Number(lines[0]) === pid && /^(ready|standby)/.test(lines[7] ?? '');
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
