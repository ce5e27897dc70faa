import { execFileSync } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

const CONVENTIONAL_NOBODY = 65534;

/** PostgreSQL refuses to run as root, so root borrows an account. Everyone else runs it as themselves. */
export function unprivilegedAccount(dataDir: string | undefined): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const cluster = dataDir === undefined ? undefined : statSync(join(dataDir, 'PG_VERSION'), { throwIfNoEntry: false });
  if (cluster && cluster.uid !== 0) return { uid: cluster.uid, gid: cluster.gid };
  return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
}

function idOfNobody(flag: '-u' | '-g'): number {
  try {
    // macOS prints -2 as an unsigned number, which Node does not take.
    return Number(execFileSync('id', [flag, 'nobody'], { stdio: 'pipe' })) | 0 || CONVENTIONAL_NOBODY;
  } catch {
    return CONVENTIONAL_NOBODY;
  }
}

/** Whether any account may enter or execute this path, and every folder above it. */
export function isOpenToAll(path: string): boolean {
  for (let current = realpathSync(path); ; current = dirname(current)) {
    if ((statSync(current).mode & 0o001) === 0) return false;
    if (current === dirname(current)) return true;
  }
}
