import { StartupError } from '../startup-error.js';

/** A place in the configuration, such as `['lists', 'personPage', 'orders', 0]`. */
export type At = readonly (string | number)[];

export interface Position {
  line: number;
  col: number;
}

/** Something that is allowed but probably not meant. */
export interface Warning {
  /** A short word that never changes, such as `enumNames`. */
  kind: string;
  /** `file:line:col` */
  place: string;
  message: string;
}

type Finding = Position & { message: string };

/** Collects what is wrong with a configuration, so that one run shows all of it. */
export class Problems {
  private readonly found: Finding[] = [];
  private readonly doubts: (Finding & { kind: string })[] = [];
  private readonly sentences = new Set<string>();
  private readonly troubled = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly locate: (at: At) => Position,
  ) {}

  add(at: At, message: string): void {
    this.addAt(this.locate(at), message);
    this.mark(at);
  }

  addAt(position: Position, message: string): void {
    this.found.push({ ...position, message });
  }

  /** Unlike a problem, a warning does not keep the file from being served. */
  warn(at: At, kind: string, message: string): void {
    this.doubts.push({ ...this.locate(at), kind, message });
  }

  /** A problem that lies outside the file: in the environment or the connection. */
  addSentence(sentence: string): void {
    this.sentences.add(sentence);
  }

  /** Notes that `at` is affected by a problem that is reported elsewhere. */
  mark(at: At): void {
    for (let length = 1; length <= at.length; length++) this.troubled.add(JSON.stringify(at.slice(0, length)));
  }

  /** Whether `at`, or anything in it, has a problem already. More about it would only be noise. */
  has(at: At): boolean {
    return this.troubled.has(JSON.stringify(at));
  }

  get any(): boolean {
    return this.found.length > 0 || this.sentences.size > 0;
  }

  get warnings(): Warning[] {
    return this.inFileOrder(this.doubts).map(({ kind, place, message }) => ({ kind, place, message }));
  }

  toError(): StartupError {
    const lines = this.inFileOrder(this.found).map(({ place, message }) => `${place}: ${message}`);
    return new StartupError([...lines, ...this.sentences].join('\n'));
  }

  /** Each on one line, and once. */
  private inFileOrder<Found extends Finding>(findings: readonly Found[]): (Found & { place: string })[] {
    const placed = findings
      .toSorted((a, b) => a.line - b.line || a.col - b.col)
      .map((finding) => ({
        ...finding,
        place: `${this.file}:${finding.line}:${finding.col}`,
        message: finding.message.replace(/\s*\n\s*/g, ' '),
      }));
    return [...new Map(placed.map((finding) => [`${finding.place}: ${finding.message}`, finding])).values()];
  }
}
