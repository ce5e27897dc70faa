import { context, isSpanContextValid, trace } from '@opentelemetry/api';
import type { Context } from '@opentelemetry/api';

// Version 00 has exactly four parts, later versions may add more, and ff is forbidden.
const TRACEPARENT = /^(?!ff|00.{54})[0-9a-f]{2}-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})(?:-|$)/;

/** The active span if there is one, else the caller's. `tracestate` is free text from the client, so it is not read. */
export function parentContext(traceparent: string | undefined): Context {
  const active = context.active();
  if (traceparent === undefined) return active;
  const current = trace.getSpanContext(active);
  if (current && isSpanContextValid(current)) return active;

  const [, traceId, spanId, flags] = TRACEPARENT.exec(traceparent.trim().toLowerCase()) ?? [];
  if (!traceId || !spanId || !flags) return active;
  const remote = { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true };
  return isSpanContextValid(remote) ? trace.setSpanContext(active, remote) : active;
}
