import { setTimeout as delay } from 'node:timers/promises';
import { ConfigError } from '../config/file/problems.js';
import { HeldReports } from '../trace/held-reports.js';
import { keyOf } from './drift.js';
import type { Drift, Sightings } from './drift.js';
import { within } from './generation.js';
import type { Generation } from './generation.js';
import type { ServerLogger } from './logger.js';
import type { Reloader } from './reloader.js';

export interface Attempt<Reply> extends Sightings {
  reply: Reply;
}

/**
 * Runs an operation on the current generation, and a query that meets drift again on a reloaded one. An attempt puts
 * off its failures' logs and counts in `reports`, of which only the last attempt's are made.
 */
export type DriftRecovery = <Reply>(
  attempt: (generation: Generation, reports: HeldReports) => Promise<Attempt<Reply>>,
) => Promise<Reply>;

// A migration has several steps, so a few reloads may follow each other at once.
const BURST = 5;
const MS_PER_RELOAD = 10_000;
const FIRST_PAUSE_MS = 5000;
const LONGEST_PAUSE_MS = 300_000;
const LONGEST_WAIT_MS = 10_000;
// A reload that was under way may have read the catalog just before the migration ended.
const MOST_RETRIES = 3;

const REMEDIES: Record<Drift['kind'], string> = {
  null: 'The column holds NULL, which the served schema does not allow. Send SIGHUP to reload.',
  label: 'A stored code has no name. Add it to the field\'s "enum", if it has one, and send SIGHUP to reload.',
  value: "The column's type has changed. Send SIGHUP to reload.",
  statement: 'The statement does not fit the database. Run "querygate check", mend what it finds, and send SIGHUP.',
};

/** The failed reload has looked each field up in the catalog, so it knows which one a statement stumbled over. */
function explain(drift: Drift, failure: unknown): { field: string | undefined; remedy: string } {
  const faults = failure instanceof ConfigError ? failure.faults : [];
  const name = /[\s.]"?([^\s."]+)"?(?: of relation \S+)? does not exist/.exec(drift.error?.message ?? '')?.[1];
  const own = faults.filter(({ line }) => name !== undefined && line.includes(`${name}"`));
  const told = own.length > 0 ? own : faults;
  const fields = told.flatMap(({ at: [section, type, part, member] }) => {
    const isMember = part === 'fields' || part === 'relations';
    return section === 'types' ? [[type, isMember ? member : undefined].filter(Boolean).join('.')] : [];
  });
  return {
    field: drift.field ?? ([...new Set(fields)].join(', ') || undefined),
    remedy: told[0] ? `Mend the file or the database, and send SIGHUP. ${told[0].line}` : REMEDIES[drift.kind],
  };
}

/** Reloads when requests meet drift, but never so often that clients could keep the server busy with it. */
export function createDriftRecovery(reloader: Reloader, logger: ServerLogger): DriftRecovery {
  let allowance = BURST;
  let countedAt = performance.now();
  /** Drift that a reload did not cure. The next try is put off for longer each time. */
  const stubborn = new Map<string, { until: number; pauseMs: number }>();
  const isPaused = (drift: Drift): boolean => performance.now() < (stubborn.get(keyOf(drift))?.until ?? 0);

  function pause(drift: Drift): void {
    const last = stubborn.get(keyOf(drift));
    const pauseMs = last ? Math.min(LONGEST_PAUSE_MS, 2 * last.pauseMs) : FIRST_PAUSE_MS;
    stubborn.set(keyOf(drift), { until: performance.now() + pauseMs, pauseMs });
  }

  function takeAllowance(): boolean {
    const now = performance.now();
    allowance = Math.min(BURST, allowance + (now - countedAt) / MS_PER_RELOAD);
    countedAt = now;
    if (allowance < 1) return false;
    allowance--;
    return true;
  }

  async function recover<Reply>(attempt: (generation: Generation) => Promise<Attempt<Reply>>): Promise<Reply> {
    let hasReloaded = false;
    for (let retries = 0; ; retries++) {
      const generation = reloader.current;
      const { reply, drifts, isRepeatable } = await within(generation, attempt(generation));
      if (drifts.length === 0) return reply;

      if (reloader.current === generation && !hasReloaded && retries < MOST_RETRIES) {
        hasReloaded = !reloader.pending && !drifts.every(isPaused) && takeAllowance();
        const reload = hasReloaded ? reloader.reload('drift') : reloader.pending;
        // Reading the catalog can wait for a migration's lock.
        if (reload) await Promise.race([reload, delay(LONGEST_WAIT_MS, undefined, { ref: false })]);
      }
      if (reloader.current !== generation && isRepeatable && retries < MOST_RETRIES) continue;

      for (const drift of drifts) {
        if (hasReloaded) pause(drift);
        const { field, remedy } = explain(drift, reloader.failure);
        const since = reloader.current === generation ? '' : 'The schema has been reloaded since. If this recurs: ';
        const fields = { list: drift.list, code: drift.error?.code, field, remedy: since + remedy };
        logger.error(fields, 'the database no longer fits the schema');
      }
      return reply;
    }
  }

  return async (attempt) => {
    let reports: HeldReports | undefined;
    try {
      return await recover((generation) => attempt(generation, (reports = new HeldReports())));
    } finally {
      reports?.release();
    }
  };
}
