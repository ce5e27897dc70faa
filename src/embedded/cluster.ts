import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, lchown, mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isOpenToAll, type Account } from './account.js';
import type { Command, Supervisor } from './supervisor.js';

export const SUPERUSER = 'postgres';
const PASSWORD_FILE = 'querygate-password';

export interface Cluster {
  readonly bin: string;
  /** They came with PostgreSQL 17. Without them, the C library decides what case a letter has. */
  readonly hasBuiltinLocales: boolean;
  readonly dataDir: string;
  readonly scratch: string;
  readonly temporary: boolean;
  readonly account: Account | undefined;
  readonly supervisor: Supervisor;
}

export function clusterCommand({ bin, dataDir, account }: Cluster, program: string, args: readonly string[]): Command {
  // The process enters the data folder before it gives up root. Linux can name that folder without passing through
  // the ones above it, so they can stay closed to the account.
  const behindClosedFolder = account && process.platform === 'linux' && !isOpenToAll(dirname(dataDir));
  const path = behindClosedFolder ? '/proc/self/cwd' : dataDir;
  return { file: join(bin, program), args: ['-D', path, ...args], cwd: dataDir, account };
}

/** Creates the cluster unless it exists, and returns its superuser's password. */
export async function prepareCluster(cluster: Cluster): Promise<string> {
  const { dataDir, account } = cluster;
  const passwordFile = join(dataDir, PASSWORD_FILE);
  await mkdir(dataDir, { recursive: true });
  const exists = existsSync(passwordFile);
  if (!exists && (await readdir(dataDir)).length > 0) {
    throw new Error(`The data folder ${dataDir} is not empty, and holds no database that querygate created.`);
  }
  await chmod(dataDir, 0o700);
  if (account && (await stat(dataDir)).uid !== account.uid) await handOver(dataDir, account);
  if (exists) return readFile(passwordFile, 'utf8');

  const password = randomBytes(18).toString('hex');
  await initialise(cluster, password);
  await writeSecret(passwordFile, password, account);
  return password;
}

async function initialise(cluster: Cluster, password: string): Promise<void> {
  const passwordFile = join(cluster.scratch, PASSWORD_FILE);
  await writeSecret(passwordFile, password, cluster.account);
  const args = [
    `--username=${SUPERUSER}`,
    `--pwfile=${passwordFile}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
    ...(cluster.hasBuiltinLocales ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8'] : []),
    ...(cluster.temporary ? ['--no-sync'] : []),
  ];
  // pg_trgm and text search still ask the C library what a letter is, and its UTF-8 locales differ by system.
  let output = '';
  for (const ctype of ['C.UTF-8', 'en_US.UTF-8', 'C']) {
    const outcome = await cluster.supervisor.run(clusterCommand(cluster, 'initdb', [...args, `--lc-ctype=${ctype}`]));
    if (outcome.code === 0) return;
    output = outcome.output.trim();
    if (!output.includes('invalid locale')) break;
  }
  throw new Error(`The embedded PostgreSQL could not create its database: ${output}`);
}

async function writeSecret(file: string, secret: string, account: Account | undefined): Promise<void> {
  await writeFile(file, secret, { mode: 0o600, flag: 'wx' });
  if (account) await lchown(file, account.uid, account.gid);
}

async function handOver(folder: string, account: Account): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await handOver(join(folder, entry.name), account);
    else await lchown(join(folder, entry.name), account.uid, account.gid);
  }
  await lchown(folder, account.uid, account.gid);
}
