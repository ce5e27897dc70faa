import type { EntityManager } from '@mikro-orm/postgresql';
import { replicasOf } from '../../orm/connections.js';
import type { Server } from '../../orm/connections.js';

const PROBE_EVERY_MS = 1000;

/** When each replica that is down may next be probed. */
const down = new WeakMap<Server, number>();
let turn = 0;

export function markDown(replica: Server): void {
  if (!down.has(replica)) down.set(replica, Date.now() + PROBE_EVERY_MS);
}

/** No request waits for a probe, so a replica that hangs costs nothing while it is down. */
function isUp(replica: Server): boolean {
  const probeAt = down.get(replica);
  if (probeAt === undefined) return true;
  if (Date.now() >= probeAt) {
    down.set(replica, Infinity);
    replica.execute('select 1').then(
      () => down.delete(replica),
      () => down.set(replica, Date.now() + PROBE_EVERY_MS),
    );
  }
  return false;
}

/** The replicas to try before the primary, starting with the one whose turn it is. */
export function replicasInTurn(em: EntityManager): Server[] {
  const replicas = replicasOf(em);
  if (replicas.length === 0 || !em.config.get('preferReadReplicas') || em.isInTransaction()) return [];
  const up = replicas.filter(isUp);
  const first = turn++ % up.length;
  return [...up.slice(first), ...up.slice(0, first)];
}
