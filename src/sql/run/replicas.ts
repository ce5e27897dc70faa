import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';

const PROBE_EVERY_MS = 1000;

/** When each replica that is down may next be probed. */
const down = new WeakMap<AbstractSqlConnection, number>();
let turn = 0;

export function markDown(replica: AbstractSqlConnection): void {
  if (!down.has(replica)) down.set(replica, Date.now() + PROBE_EVERY_MS);
}

/** No request waits for a probe, so a replica that hangs costs nothing while it is down. */
function isUp(replica: AbstractSqlConnection): boolean {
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
export function replicasInTurn(em: EntityManager): AbstractSqlConnection[] {
  const { replicas } = em.getDriver() as unknown as { replicas: AbstractSqlConnection[] };
  if (replicas.length === 0 || !em.config.get('preferReadReplicas') || em.isInTransaction()) return [];
  const up = replicas.filter(isUp);
  const first = turn++ % up.length;
  return [...up.slice(first), ...up.slice(0, first)];
}
