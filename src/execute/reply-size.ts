import type { RecordSelection } from '../plan/selection.js';
import { DEFAULT_REPLY_BYTES } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import type { RecordLayout } from '../sql/build/select-list.js';
import type { Row, RowMeter } from '../sql/run/session.js';

/** Rows also hold what a reply does not show: their framing, keys, and the row that tells whether a page follows. */
const UNSHOWN_BYTES = 16 * 1024 * 1024;
/** Once parsed, an empty JSON object takes 64 bytes of heap. This keeps such objects within four times the limit. */
const BYTES_PER_CONTAINER = 16;
/** So little cannot hold too many containers, so most replies are never searched for them. */
const UNINSPECTED_BYTES = 256 * 1024;
const [BRACE, BRACKET] = Buffer.from('{[');
const NEEDS_ESCAPE_OR_IS_WIDE = /[^ !#-[\]-~]/;
const SHORT_ESCAPES = new Set(Buffer.from('"\\\b\f\n\r\t'));

/** Keeps one reply within `replyBytes`: its rows as they arrive, and then as often as it shows them. */
export class ReplySize implements RowMeter {
  private received = 0;
  private containers = 0;
  private shown = 0;

  constructor(private readonly limit = DEFAULT_REPLY_BYTES) {}

  admits(bytes: number): boolean {
    return (this.received += bytes) <= this.limit + UNSHOWN_BYTES && !this.hasTooManyContainers();
  }

  inspect(chunk: Buffer): void {
    if (this.received < UNINSPECTED_BYTES) return;
    let count = 0;
    for (const opener of [BRACE, BRACKET] as number[])
      for (let at = chunk.indexOf(opener); at >= 0; at = chunk.indexOf(opener, at + 1)) count++;
    this.containers += count;
  }

  /** Counts bytes of the reply's JSON, and throws once there are too many. */
  show(bytes: number): void {
    if ((this.shown += bytes) > this.limit) throw this.refusal();
  }

  refusal(): Error {
    const excess = this.hasTooManyContainers() ? 'hold too many JSON objects and arrays' : 'be too large';
    const message = `The reply would ${excess}. The "replyBytes" limit is ${this.limit}. Ask for a smaller page or fewer fields.`;
    return refusal(violation('result.size', [], message));
  }

  private hasTooManyContainers(): boolean {
    return this.containers * BYTES_PER_CONTAINER > Math.max(this.limit, DEFAULT_REPLY_BYTES);
  }
}

function textBytes(text: string): number {
  if (!NEEDS_ESCAPE_OR_IS_WIDE.test(text)) return text.length + 2;
  let bytes = Buffer.byteLength(text) + 2;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x20 || code === 0x22 || code === 0x5c) bytes += SHORT_ESCAPES.has(code) ? 1 : 5;
  }
  return bytes;
}

/** The size of a value as JSON. Text is not written out, since escapes can make it six times as long. */
export function jsonBytes(value: unknown): number {
  if (typeof value === 'string') return textBytes(value);
  if (typeof value !== 'object' || value === null) return String(value).length;
  if (value instanceof Date) return '"1970-01-01T00:00:00.000Z"'.length;
  if (ArrayBuffer.isView(value)) return 2 * value.byteLength;
  if (!Array.isArray(value)) return Buffer.byteLength(JSON.stringify(value));
  let bytes = 1;
  for (const item of value) bytes += jsonBytes(item) + 1;
  return bytes;
}

/** What a record's own fields add to the reply, with every alias. Related records are counted by themselves. */
export function recordBytes(
  record: Record<string, unknown>,
  row: Row,
  layout: RecordLayout,
  selection: RecordSelection,
): number {
  let bytes = selection.nameBytes;
  selection.columns.forEach(({ key, column, copies = 1 }, place) => {
    const value = record[key];
    // An author's custom type may give an object that refers to itself, so its stored form is measured.
    const isCustom = column.customType !== undefined && typeof value === 'object';
    bytes += copies * jsonBytes(isCustom ? row[layout.fields[place]?.index ?? -1] : value);
  });
  return bytes;
}
