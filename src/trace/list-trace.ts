import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Span } from '@opentelemetry/api';
import { causeOf } from '../plan/events.js';
import type { Incident, ListObserver, RequestOutline, StatementOutline } from '../plan/events.js';
import { describeError } from './describe-error.js';
import { INTERNAL, SERVER_FAULTS, isCancellation } from './reply-errors.js';
import { requestAttributes } from './request-attributes.js';
import type { TraceSettings } from './trace-options.js';

/** What a list needs of the operation around it. */
export interface ListParent {
  readonly settings: TraceSettings;
  readonly span: Span;
  readonly traceId: string;
  /** Says that an error with this code is dealt with, so that the operation does not log it again. */
  markReported(code: string): void;
  notify<Report>(callback: ((report: Report) => void) | undefined, report: Report): void;
  /** Logs or counts an internal error, unless the operation is run again in its place. */
  reportFailure(report: () => void): void;
}

const INCIDENTS = { cancel: 'cancel request failed', replica: 'replica passed over' };

export class ListTrace implements ListObserver {
  readonly committed: ListObserver['committed'];
  private readonly startedAt = performance.now();
  private readonly span: Span | undefined;
  private request: RequestOutline | undefined;
  private statements = 0;
  private failedSql: string | undefined;

  constructor(
    private readonly parent: ListParent,
    private readonly list: string,
    /** The mutation, if it is one of the list's writes that is traced. */
    private readonly write?: string,
  ) {
    const { onCommit } = parent.settings;
    if (onCommit && write !== undefined) this.committed = (rows) => parent.notify(onCommit, { list, write, rows });
    if (!parent.span.isRecording()) return;
    const options = { attributes: { 'query.list': list, 'query.write': write } };
    const name = write === undefined ? `list ${list}` : `write ${write}`;
    this.span = parent.settings.tracer.startSpan(name, options, trace.setSpan(ROOT_CONTEXT, parent.span));
  }

  checked(outline: RequestOutline): void {
    this.request = outline;
    this.span?.setAttributes(requestAttributes(outline));
  }

  statement(outline: StatementOutline): ReturnType<ListObserver['statement']> {
    const { parent, list } = this;
    const { settings } = parent;
    const startedAt = performance.now();
    const span = this.span && this.startStatementSpan(outline, this.span);
    this.statements++;

    return (outcome) => {
      const durationMs = performance.now() - startedAt;
      const rows = 'rows' in outcome ? outcome.rows : undefined;
      if ('error' in outcome) this.failedSql = outline.sql;
      if (span) {
        if ('rows' in outcome) span.setAttribute('db.response.returned_rows', outcome.rows);
        else if (isCancellation(outcome.error)) span.setAttribute('query.cancelled', true);
        else markFailed(span, errorType(outcome.error));
        span.end();
      }
      this.logStatement(outline, durationMs, rows);
      parent.notify(settings.onStatement, { list, kind: outline.kind, durationMs, rows });
    };
  }

  incident({ kind, cause }: Incident): void {
    const { settings, traceId } = this.parent;
    settings.logger.warn({ traceId, list: this.list, cause }, INCIDENTS[kind]);
  }

  ended(result: Parameters<ListObserver['ended']>[0]): void {
    const { parent, list, write, span } = this;
    const { logger, onList, onWrite } = parent.settings;
    const subject = write === undefined ? 'list request' : 'write';
    let outcome = 'OK';
    let reject: string | undefined;
    let records = 0;
    let rows = 0;

    if ('records' in result) {
      records = result.records;
      rows = result.written ?? 0;
      span?.setAttributes({ 'query.records': records, 'query.rows': result.written });
    } else if ('refusal' in result) {
      const { code, reason } = result.refusal;
      outcome = code;
      reject = reason ?? code;
      span?.setAttribute('query.reject', reject);
      if (span && SERVER_FAULTS.has(code)) markFailed(span, code);
      logger.warn(
        { traceId: parent.traceId, list, write, code, reason, cause: causeOf(result.refusal) },
        `${subject} refused`,
      );
      parent.markReported(code);
    } else if (isCancellation(result.failure)) {
      outcome = 'CANCELLED';
      span?.setAttribute('query.cancelled', true);
    } else {
      outcome = INTERNAL;
      if (span) markFailed(span, errorType(result.failure));
      const { failure, property } = result;
      const fields = {
        traceId: parent.traceId,
        list,
        write,
        property,
        sql: this.failedSql,
        error: describeError(failure),
      };
      parent.reportFailure(() => logger.error(fields, `${subject} failed`));
      parent.markReported(INTERNAL);
    }

    span?.end();
    const durationMs = performance.now() - this.startedAt;
    const { statements, request } = this;
    const report = { list, durationMs, outcome, reject, statements };
    if (write !== undefined) parent.notify(onWrite, { ...report, write, rows });
    else if (outcome === INTERNAL) parent.reportFailure(() => parent.notify(onList, { ...report, records, request }));
    else parent.notify(onList, { ...report, records, request });
  }

  private logStatement(outline: StatementOutline, elapsedMs: number, rows: number | undefined): void {
    const { logger, slowStatementMs, logStatements } = this.parent.settings;
    const isSlow = elapsedMs >= slowStatementMs;
    if (!isSlow && !logStatements) return;
    const { kind, shape, sql } = outline;
    // Most statements take under a millisecond or two.
    const durationMs = isSlow ? Math.round(elapsedMs) : Number(elapsedMs.toFixed(2));
    const { parent, list, write } = this;
    const fields = { traceId: parent.traceId, list, write, kind, shape, sql, rows, durationMs };
    if (isSlow) logger.warn(fields, 'slow statement');
    else if (logger.info) logger.info(fields, 'statement');
    else logger.warn(fields, 'statement');
  }

  private startStatementSpan({ kind, shape, sql }: StatementOutline, listSpan: Span): Span {
    const attributes = {
      'db.system.name': 'postgresql',
      'db.query.text': sql,
      'query.statement.kind': kind,
      'query.statement.shape': shape,
    };
    const options = { kind: SpanKind.CLIENT, attributes };
    return this.parent.settings.tracer.startSpan(`sql ${kind}`, options, trace.setSpan(ROOT_CONTEXT, listSpan));
  }
}

export function markFailed(span: Span, type: string): void {
  span.setAttribute('error.type', type).setStatus({ code: SpanStatusCode.ERROR });
}

function errorType(error: unknown): string {
  const { code, type } = describeError(error, 0);
  return code ?? type;
}
