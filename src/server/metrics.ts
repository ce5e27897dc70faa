import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from 'prom-client';
import type { TraceOptions } from '../trace/index.js';
import type { NamedPool } from './pools.js';

export interface Metrics extends Required<
  Pick<TraceOptions, 'onOperation' | 'onList' | 'onWrite' | 'onCommit' | 'onStatement'>
> {
  registry: Registry;
  onReply(status: number, durationMs: number): void;
  /** For a refusal outside any list. */
  onRefusal(reason: string): void;
}

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Every label value comes from the configuration or from a fixed set, never from a request. */
export function createMetrics(pools: () => readonly NamedPool[]): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const counter = (name: string, help: string, labelNames: string[]): Counter =>
    new Counter({ name: `querygate_${name}`, help, labelNames, registers });
  const histogram = (name: string, help: string, labelNames: string[]): Histogram =>
    new Histogram({ name: `querygate_${name}`, help, labelNames, registers, buckets: SECONDS });

  const requests = counter('requests_total', 'Requests to /graphql, by HTTP status.', ['status']);
  const requestTime = histogram('request_duration_seconds', 'Time to answer a request to /graphql.', []);
  const errors = counter('errors_total', 'Operations whose reply holds an error, by code.', ['code']);
  const lists = counter('list_requests_total', 'List requests, by outcome.', ['list', 'outcome']);
  const listTime = histogram('list_duration_seconds', 'Time to answer a list request.', ['list']);
  const refusals = counter('refusals_total', 'Refusals, by reason. The list is empty outside one.', ['list', 'reason']);
  const rows = counter('rows_total', 'Records returned, children included.', ['list']);
  const writes = counter('writes_total', 'Writes, by outcome.', ['write', 'outcome']);
  const writeTime = histogram('write_duration_seconds', 'Time that a write took, without its commit.', ['write']);
  const written = counter('written_rows_total', 'Rows that committed writes changed, children and links included.', [
    'write',
  ]);
  const statementTime = histogram('statement_duration_seconds', 'Time that an SQL statement took.', ['kind']);

  new Gauge({
    name: 'querygate_pool_connections',
    help: 'Connections that are busy or idle, the most that the pool opens, and requests waiting for one.',
    labelNames: ['database', 'server', 'state'],
    registers,
    collect() {
      // A reload may have taken a database away.
      this.reset();
      for (const { database, server, pool } of pools()) {
        const { totalCount, idleCount: idle, waitingCount: waiting } = pool;
        for (const [state, count] of Object.entries({
          busy: totalCount - idle,
          idle,
          waiting,
          max: pool.options.max,
        })) {
          this.set({ database, server, state }, count);
        }
      }
    },
  });
  collectDefaultMetrics({ register: registry });

  const onRefusal = (reason: string): void => refusals.inc({ list: '', reason });
  return {
    registry,
    onRefusal,
    onReply(status, durationMs) {
      requests.inc({ status });
      requestTime.observe(durationMs / 1000);
    },
    onOperation(report) {
      for (const code of report.codes) errors.inc({ code });
      for (const reason of report.refusals) onRefusal(reason);
    },
    onList({ list, outcome, reject, records, durationMs }) {
      const labels = { list };
      lists.inc({ list, outcome });
      listTime.observe(labels, durationMs / 1000);
      if (reject === undefined) rows.inc(labels, records);
      else refusals.inc({ list, reason: reject });
    },
    onWrite({ list, write, outcome, reject, durationMs }) {
      writes.inc({ write, outcome });
      writeTime.observe({ write }, durationMs / 1000);
      if (reject !== undefined) refusals.inc({ list, reason: reject });
    },
    onCommit({ write, rows: count }) {
      written.inc({ write }, count);
    },
    onStatement({ kind, durationMs }) {
      statementTime.observe({ kind }, durationMs / 1000);
    },
  };
}
