import { mkdtempSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isOpenToAll, unprivilegedAccount } from './account.js';
import { findDistribution, runnableBinaries } from './binaries.js';
import { prepareCluster, SUPERUSER, type Cluster } from './cluster.js';
import { HOST, startPostmaster } from './postmaster.js';
import { startSupervisor } from './supervisor.js';

export interface EmbeddedPostgresOptions {
  /** A folder that is kept, and started again if it holds a cluster. The default is temporary, with fsync off. */
  dataDir?: string;
  /** The default is a free port. */
  port?: number;
  /** Server settings, by their names in postgresql.conf. */
  settings?: Record<string, string>;
  /** The folder with `initdb` and `postgres` of another installation, to run in place of the embedded ones. */
  bin?: string;
}

export interface EmbeddedPostgres {
  /** Connects as the superuser. */
  url: string;
  port: number;
  dataDir: string;
  stop(): Promise<void>;
}

/** Starts a real PostgreSQL on loopback. It handles no signals, and never outlives this process. */
export async function startEmbeddedPostgres(options: EmbeddedPostgresOptions = {}): Promise<EmbeddedPostgres> {
  const account = unprivilegedAccount(options.dataDir);
  // Synchronous, so that the folder has its supervisor before anything else can happen.
  const scratch = mkdtempSync(resolve(account && !isOpenToAll(tmpdir()) ? '/tmp' : tmpdir(), 'querygate-pg-'));
  const supervisor = startSupervisor(scratch);
  try {
    // The account may pass through, but cannot list or replace what is inside.
    if (account) await chmod(scratch, 0o711);
    const cluster: Cluster = {
      bin: options.bin ?? (await runnableBinaries(findDistribution(), scratch, account)),
      hasBuiltinLocales: options.bin === undefined,
      dataDir: resolve(options.dataDir ?? join(scratch, 'data')),
      temporary: options.dataDir === undefined,
      scratch,
      account,
      supervisor,
    };
    const password = await prepareCluster(cluster);
    const port = await startPostmaster(cluster, options.port ?? 0, options.settings ?? {});
    return {
      url: `postgresql://${SUPERUSER}:${password}@${HOST}:${port}/postgres`,
      port,
      dataDir: cluster.dataDir,
      stop: () => supervisor.stop(),
    };
  } catch (error) {
    await supervisor.stop();
    throw error;
  }
}
