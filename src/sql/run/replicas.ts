import type { EntityManager } from '@mikro-orm/postgresql';
import { LRUCache } from 'lru-cache/raw';
import { replicasOf } from '../../orm/connections.js';
import type { Server } from '../../orm/connections.js';
import { QueryError } from '../../request/query-error.js';
import { driverCodeOf, isRemoteFault, TOO_MANY_CONNECTIONS } from './faults.js';
import type { BoundSql } from './session.js';

const PROBE_EVERY_MS = 1000;
const UNFIT_FOR_MS = 10_000;

/** A conflict with recovery, or a lock that recovery holds. */
const CLASH_STATES = /^(?:40|55P03)/;
/**
 * What another server may well do: read an unlogged table, run a function that a standby may not, know a table, role or
 * grant that has not arrived yet, or have the memory, disk, library or sound page that this one lacks.
 */
const UNFIT_STATES = /^(?:0A|22023|25006|3F|42|53|55|58|72|HV|XX)/;

/** When each replica that is down may next be probed. */
const down = new WeakMap<Server, number>();
const unfit = new WeakMap<Server, LRUCache<string, true>>();
let turn = 0;

/** Why a replica failed a statement, unless the primary would fail it too. */
export function replicaFaultOf(error: unknown): 'down' | 'clash' | 'unfit' | undefined {
  const code = driverCodeOf(error) ?? '';
  if (code === TOO_MANY_CONNECTIONS || (error instanceof QueryError && error.code === 'DATABASE_UNAVAILABLE'))
    return isRemoteFault(error) ? 'unfit' : 'down';
  if (CLASH_STATES.test(code)) return 'clash';
  return UNFIT_STATES.test(code) ? 'unfit' : undefined;
}

function keyOf({ tables, sql }: BoundSql): string {
  return [...tables.values()].join() || sql;
}

/** Each failure costs a connection, so statements on the same tables stay away for a while. */
export function markUnfit(replica: Server, statement: BoundSql): void {
  const keys = unfit.get(replica) ?? new LRUCache<string, true>({ max: 1000, ttl: UNFIT_FOR_MS });
  unfit.set(replica, keys.set(keyOf(statement), true));
}

export function isUnfit(replica: Server, statement: BoundSql): boolean {
  return unfit.get(replica)?.has(keyOf(statement)) ?? false;
}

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
