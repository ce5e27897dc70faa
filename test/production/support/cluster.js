import { execFileSync } from 'node:child_process';
import { chmod, cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startEmbeddedPostgres } from '../../../dist/embedded/index.js';

/** A PostgreSQL of its own with `sql` run in it, and streaming standbys. Each can be killed and started again. */
export async function startCluster(sql, standbyCount = 0) {
  const folder = await mkdtemp(join(tmpdir(), 'querygate-cluster-'));
  await chmod(folder, 0o711);
  const primary = member(join(folder, 'primary'), { wal_keep_size: '256MB' });
  const standbys = [];
  async function stop() {
    for (const server of [...standbys, primary]) await server.stop();
    await rm(folder, { recursive: true, force: true });
  }

  try {
    await primary.start();
    const client = new pg.Client(primary.url);
    await client.connect();
    await client.query(sql).finally(() => client.end());

    // The folder of a server that was shut down cleanly is a base backup.
    if (standbyCount > 0) await primary.stop();
    for (let index = 0; index < standbyCount; index++) {
      const standby = member(join(folder, `standby-${index}`), {
        primary_conninfo: primary.url,
        wal_retrieve_retry_interval: '200',
      });
      await cp(primary.dataDir, standby.dataDir, { recursive: true });
      await writeFile(join(standby.dataDir, 'standby.signal'), '');
      standbys.push(standby);
    }
    for (const server of [primary, ...standbys]) await server.start();
    return { primary, standbys, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function member(dataDir, settings) {
  let running;
  return {
    dataDir,
    url: undefined,
    port: undefined,
    async start() {
      running ??= await startEmbeddedPostgres({ dataDir, port: this.port, settings: { fsync: 'off', ...settings } });
      this.url = running.url;
      this.port = running.port;
    },
    async stop() {
      await running?.stop();
      running = undefined;
    },
    /** SIGKILL for the postmaster and its children, so that no client is told anything. */
    async kill() {
      const postmaster = Number.parseInt(await readFile(join(dataDir, 'postmaster.pid'), 'utf8'));
      // Held still, so that it starts no process that the list would miss.
      process.kill(postmaster, 'SIGSTOP');
      for (const pid of [...childrenOf(postmaster), postmaster]) process.kill(pid, 'SIGKILL');
      await this.stop();
    },
  };
}

export function childrenOf(parent) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).trim().split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter(([, ppid]) => ppid === parent)
    .map(([pid]) => pid);
}
