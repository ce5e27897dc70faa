import { LineCounter, isCollection, isMap, isNode, isScalar, parseDocument } from 'yaml';
import type { Pair, YAMLMap, YAMLSeq } from 'yaml';
import { groupBy } from '../../request/group-by.js';
import { decode, encodingOf } from '../file/decode.js';
import type { At } from '../file/problems.js';

/** A part of the file, as far as comments can be put into it. */
export interface Section {
  /** `mapping` and `sequence` have an item on each line, so that one more can be uncommented among them. */
  form: 'mapping' | 'sequence' | 'inline';
  /** Its text, with the comments that follow it up to the next part. */
  text: string;
  /** Adds the lines as comments: after its items and indented like them, or else after it. */
  add(lines: readonly string[]): void;
}

/** A YAML file that gains comment lines, and keeps every byte that it had. */
export class AnnotatedFile {
  private readonly lines: string[];
  private readonly counter = new LineCounter();
  private readonly root: unknown;
  private readonly added: { after: number; indent: number; lines: readonly string[] }[] = [];

  constructor(
    file: string,
    private readonly bytes: Uint8Array,
  ) {
    const text = decode(file, bytes);
    this.lines = text.split('\n');
    this.root = parseDocument(text, { lineCounter: this.counter, schema: 'core' }).contents;
  }

  get comments(): string {
    return this.lines.filter((line) => /^\s*#/.test(line)).join('\n');
  }

  /** Undefined if the file does not write it out there, as when it comes from an alias. */
  section(at: At): Section | undefined {
    let parent: YAMLMap | undefined;
    let pair: Pair | undefined;
    let isInline = false;
    for (const step of at) {
      const node: unknown = pair ? pair.value : this.root;
      parent = isMap(node) ? node : undefined;
      isInline ||= parent?.flow === true;
      pair = parent?.items.find(({ key }) => isScalar(key) && key.source === step);
      if (!pair) return undefined;
    }
    if (!pair) return undefined;
    const { key, value } = pair;
    const start = this.counter.linePos(isNode(key) ? (key.range?.[0] ?? 0) : 0);
    const block = isCollection(value) && !value.flow ? value : undefined;
    const isEmpty = !isInline && isScalar(value) && value.source === '' && value.value === null;
    const keyIndent = start.col - 1;
    let indent = isEmpty ? keyIndent + 2 : keyIndent;
    if (block) indent = this.lines[this.lineOf(firstOffsetOf(block)) - 1]?.search(/\S/) ?? indent;

    let last = Math.max(start.line, this.lineOf(endOf(value) - 1));
    const isOwnComment = (line = '', least: number): boolean => /^\s*#/.test(line) && line.search(/\S/) >= least;
    while (isOwnComment(this.lines[last], indent)) last++;
    return {
      form: block ? (isMap(block) ? 'mapping' : 'sequence') : isEmpty ? 'mapping' : 'inline',
      text: this.lines.slice(start.line - 1, last).join('\n'),
      add: (lines) => void this.added.push({ after: last, indent, lines }),
    };
  }

  /** In the encoding and with the line ends that it had. */
  toBytes(): Uint8Array {
    const encoding = encodingOf(this.bytes);
    const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(this.bytes);
    const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    // Where a type's last line is also the section's, what belongs to the type comes first.
    const added = groupBy(
      this.added.toSorted((a, b) => b.indent - a.indent),
      ({ after }) => after,
    );
    const lines = (text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []).map((line, index) => {
      const comments = (added.get(index + 1) ?? []).flatMap(({ indent, lines: own }) =>
        own.map((comment) => `${' '.repeat(indent)}# ${comment}${lineEnd}`),
      );
      return line + (comments.length > 0 && !/[\r\n]$/.test(line) ? lineEnd : '') + comments.join('');
    });
    const encoded = Buffer.from(lines.join(''), encoding === 'utf-8' ? 'utf8' : 'utf16le');
    return encoding === 'utf-16be' ? encoded.swap16() : encoded;
  }

  private lineOf(offset: number): number {
    return this.counter.linePos(Math.max(0, offset)).line;
  }
}

function firstOffsetOf(block: YAMLMap | YAMLSeq): number {
  return block.range?.[0] ?? 0;
}

/** Where the last item ends. A block's own range may take in the comments of what follows it. */
function endOf(node: unknown): number {
  if (!isCollection(node) || node.flow) return isNode(node) ? (node.range?.[1] ?? 0) : 0;
  const last: unknown = node.items.at(-1);
  return isMap(node) ? Math.max(endOf((last as Pair).key), endOf((last as Pair).value)) : endOf(last);
}
