import type { Command, Row, Settings } from './session.js';
import { setLocal } from './settings.js';

const LEAST_SILENCE_MS = 5000;
const LONGEST_STEP_MS = 5 * 60_000;
const NAME = "'idle_in_transaction_session_timeout'";
const CONFIGURED = `(extract(epoch from pg_catalog.current_setting(${NAME})::interval) * 1000)::int`;

/** How long PostgreSQL lets one of our transactions be silent before it ends the session, which frees the locks. */
export function silenceMsOf(timeoutMs: number): number {
  return Math.max(timeoutMs, LEAST_SILENCE_MS);
}

/**
 * The first statement of a transaction of ours: `setLocal`, and the limit on silence, unless the session's own is
 * lower. `tcp_user_timeout` covers a client that stops reading a result, which PostgreSQL does not count as idle.
 */
export function openingSettings(settings: Settings, timeoutMs: number): Command {
  const silenceMs = String(silenceMsOf(timeoutMs));
  const { sql, values = [] } = setLocal({ tcp_user_timeout: silenceMs, ...settings });
  const limit = `least(nullif(${CONFIGURED}, 0), $${values.length + 1}::int)::text`;
  return {
    sql: `${sql}, ${CONFIGURED} as configured, pg_catalog.set_config(${NAME}, ${limit}, true) as idle`,
    values: [...values, silenceMs],
    hasOnePlan: true,
  };
}

/** How long an author's step may leave the transaction unused, given the row of `openingSettings`. */
export function longestStepMsOf(opening: Row | undefined): number {
  return Number(opening?.at(-2)) || LONGEST_STEP_MS;
}
