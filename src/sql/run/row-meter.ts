import type { Duplex } from 'node:stream';
import type { ClientBase } from 'pg';
import type { RowMeter } from './session.js';

const DATA_ROW = 'D'.charCodeAt(0);
/** A message starts with its type, and a length that counts all but the type. */
const HEADER_BYTES = 5;

type Listener = (chunk: Buffer) => void;

/**
 * Stands between a socket and `pg`'s parser, which would gather a row of any size before it said a word. Rows that the
 * meter refuses are dropped as they arrive. Every other message passes, so the connection stays usable.
 */
class RowFilter {
  meter: RowMeter | undefined;
  onRefusal: (() => void) | undefined;
  private readonly parsers: Listener[];
  /** The bytes of the current message that are still to come. */
  private left = 0;
  private isDropping = false;
  private partialHeader: Buffer | undefined;

  constructor(socket: Duplex) {
    this.parsers = socket.listeners('data') as Listener[];
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    for (const parser of this.parsers) socket.off('data', parser);
  }

  private receive(received: Buffer): void {
    const chunk = this.partialHeader ? Buffer.concat([this.partialHeader, received]) : received;
    this.partialHeader = undefined;
    this.meter?.inspect(chunk);
    let start = 0;
    let at = this.left;
    for (; at + HEADER_BYTES <= chunk.length;) {
      const length = 1 + chunk.readUInt32BE(at + 1);
      const isRefused = chunk[at] === DATA_ROW && this.meter?.admits(length) === false;
      if (isRefused !== this.isDropping) {
        this.pass(chunk, start, at);
        start = at;
        this.isDropping = isRefused;
        if (isRefused) this.onRefusal?.();
      }
      at += length;
    }
    this.left = Math.max(at - chunk.length, 0);
    if (at < chunk.length) this.partialHeader = chunk.subarray(at);
    this.pass(chunk, start, Math.min(at, chunk.length));
  }

  private pass(chunk: Buffer, start: number, end: number): void {
    if (this.isDropping || start === end) return;
    const part = end - start === chunk.length ? chunk : chunk.subarray(start, end);
    for (const parse of this.parsers) parse(part);
  }
}

const filters = new WeakMap<ClientBase, RowFilter>();

function filterOf(client: ClientBase): RowFilter | undefined {
  let filter = filters.get(client);
  // `pg-native` has no socket.
  const socket = (client as { connection?: { stream?: Duplex } }).connection?.stream;
  if (!filter && socket) filters.set(client, (filter = new RowFilter(socket)));
  return filter;
}

/**
 * Runs `query` on an idle client, and fails if the meter refuses a row. With `drain` it first waits for the statement
 * to end, so that a transaction can go on. With `abandon` it fails at once, and the caller must close the connection.
 */
export function metered<T>(
  client: ClientBase | undefined,
  meter: RowMeter | undefined,
  rest: 'drain' | 'abandon',
  query: () => Promise<T>,
): Promise<T> {
  const filter = client && meter && filterOf(client);
  if (!filter) return query();
  return new Promise((resolve, reject) => {
    let refusal: Error | undefined;
    filter.meter = meter;
    filter.onRefusal = () => {
      refusal ??= meter.refusal();
      if (rest === 'abandon') reject(refusal);
    };
    const end = (): void => void (filter.meter = filter.onRefusal = undefined);
    // An error of PostgreSQL's goes before a refusal, and unchanged: its SQLSTATE tells that the transaction is aborted.
    query()
      .finally(end)
      .then((result) => {
        const fault = refusal ?? (meter.admits(0) ? undefined : meter.refusal());
        if (fault) reject(fault);
        else resolve(result);
      }, reject);
  });
}
