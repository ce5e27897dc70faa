import { randomBytes } from 'node:crypto';
import { SpanKind, isValidTraceId, trace } from '@opentelemetry/api';
import type { Span } from '@opentelemetry/api';
import type { GraphQLError } from 'graphql';
import type { ListObserver, OperationObserver } from '../plan/events.js';
import { asCode, describeError } from './describe-error.js';
import type { HeldReports } from './held-reports.js';
import { ListTrace, markFailed } from './list-trace.js';
import type { ListParent } from './list-trace.js';
import { parentContext } from './parent-context.js';
import { INTERNAL, SERVER_FAULTS, isCancellation, isOwn } from './reply-errors.js';
import type { TraceSettings } from './trace-options.js';

// A resolver that fails for every row must not write a line for each.
const MAX_LOGGED_FAILURES = 3;

/** One operation: its span, the errors of its reply, and the lists under it. */
export class OperationTrace implements OperationObserver, ListParent {
  readonly span: Span;
  private readonly startedAt = performance.now();
  private readonly codes: string[] = [];
  private readonly refusals: string[] = [];
  private reported: Set<string> | undefined;
  private inventedTraceId: string | undefined;
  private loggedFailures = 0;

  constructor(
    readonly settings: TraceSettings,
    traceparent: string | undefined,
    private readonly held?: HeldReports,
  ) {
    const parent = parentContext(traceparent);
    const kind = trace.getSpan(parent)?.isRecording() ? SpanKind.INTERNAL : SpanKind.SERVER;
    this.span = settings.tracer.startSpan('graphql', { kind }, parent);
  }

  /** Without an SDK a span has no id, so one is made up to tie a reply to its log lines. */
  get traceId(): string {
    const { traceId } = this.span.spanContext();
    return isValidTraceId(traceId) ? traceId : (this.inventedTraceId ??= randomBytes(16).toString('hex'));
  }

  list(name: string): ListObserver {
    return new ListTrace(this, name);
  }

  write(list: string, name: string): ListObserver {
    return new ListTrace(this, list, name);
  }

  markReported(code: string): void {
    (this.reported ??= new Set()).add(code);
  }

  notify<Report>(callback: ((report: Report) => void) | undefined, report: Report): void {
    try {
      callback?.(report);
    } catch (error) {
      this.settings.logger.error({ traceId: this.traceId, error: describeError(error) }, 'trace callback failed');
    }
  }

  reportFailure(report: () => void): void {
    if (this.held) this.held.add(report);
    else report();
  }

  /** `type` is `query`, `mutation` or `subscription`. */
  named(type: string | undefined): void {
    if (type && this.span.isRecording())
      this.span.updateName(`graphql ${type}`).setAttribute('graphql.operation.type', type);
  }

  /** For a throw that the server does not turn into a response, such as one from another plugin. */
  crashed(error: unknown): void {
    this.logFailure(error);
    this.codes.push(INTERNAL);
    this.end();
  }

  /** Records an error of the reply, and says whether to hide it, show it without a stack, or leave it to the server. */
  review(code: unknown, raised: GraphQLError | undefined): 'hide' | 'show' | 'leave' {
    if (isCancellation(raised?.originalError)) return 'show';
    const label = asCode(code) ?? 'OTHER';
    if (!this.codes.includes(label)) this.codes.push(label);
    if (this.settings.maskErrors === 'querygate' && !isOwn(code, raised)) return 'leave';

    if (code === INTERNAL) {
      const loggedByList = this.reported?.has(INTERNAL) && raised?.extensions.code === INTERNAL;
      if (!loggedByList) this.logFailure(raised?.originalError ?? raised);
      return 'hide';
    }
    // An unknown hash is the ordinary first step of a persisted query.
    if (!this.reported?.has(label) && label !== 'PERSISTED_QUERY_NOT_FOUND') {
      const reason = label === 'LIMIT_EXCEEDED' ? `limit.${String(raised?.extensions.limit)}` : undefined;
      this.markReported(label);
      this.refusals.push(reason ?? label);
      this.span.setAttribute('query.reject', reason ?? label);
      this.settings.logger.warn({ traceId: this.traceId, code: label, reason }, 'request refused');
    }
    return 'show';
  }

  private logFailure(error: unknown): void {
    if (++this.loggedFailures > MAX_LOGGED_FAILURES) return;
    const fields = { traceId: this.traceId, error: describeError(error) };
    this.reportFailure(() => this.settings.logger.error(fields, 'request failed'));
  }

  end(): void {
    const { span, codes, refusals } = this;
    if (codes.length > 0 && span.isRecording()) {
      span.setAttribute('graphql.error.codes', codes.join(','));
      const fault = codes.find((code) => SERVER_FAULTS.has(code));
      if (fault) markFailed(span, fault);
    }
    span.end();
    const report = { durationMs: performance.now() - this.startedAt, codes, refusals };
    if (codes.includes(INTERNAL)) this.reportFailure(() => this.notify(this.settings.onOperation, report));
    else this.notify(this.settings.onOperation, report);
  }
}
