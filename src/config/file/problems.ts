import { quoted } from '../../request/suggest.js';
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
  /** What it is about, such as `types.Person.fields.mood`. With the kind, it names the warning in `accept`. */
  subject: string;
  message: string;
}

export const UNUSED_ACCEPT = 'unusedAccept';

type Finding = Position & { message: string; at?: At };

/** A file that cannot be served, with the parts that are at fault. */
export class ConfigError extends StartupError {
  constructor(
    message: string,
    readonly faults: readonly { at: At; line: string }[],
  ) {
    super(message);
  }
}

/** Collects what is wrong with a configuration, so that one run shows all of it. */
export class Problems {
  private readonly found: Finding[] = [];
  private doubts: (Finding & { kind: string; subject: string })[] = [];
  private readonly sentences = new Set<string>();
  private readonly troubled = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly locate: (at: At) => Position,
  ) {}

  add(at: At, message: string): void {
    this.found.push({ ...this.locate(at), at, message });
    this.mark(at);
  }

  /** Starts each problem that `check` finds with `prefix`. Its warnings are dropped, as repeats of those raised before. */
  async about<T>(prefix: string, check: () => Promise<T>): Promise<T> {
    const [found, doubts] = [this.found.length, this.doubts.length];
    const result = await check();
    for (const problem of this.found.slice(found)) problem.message = prefix + problem.message;
    this.doubts.length = doubts;
    return result;
  }

  addAt(position: Position, message: string): void {
    this.found.push({ ...position, message });
  }

  /** Unlike a problem, a warning does not keep the file from being served. */
  warn(at: At, kind: string, message: string): void {
    this.doubts.push({ ...this.locate(at), kind, subject: at.join('.'), message });
  }

  /** Drops the warnings that the file accepts. One that it accepts in vain could hide a later one, so that is told. */
  accept(accepted: Readonly<Record<string, readonly string[]>> = {}): void {
    const raised = this.doubts;
    this.doubts = raised.filter(({ kind, subject }) => !accepted[kind]?.includes(subject));
    for (const [kind, subjects] of Object.entries(accepted)) {
      subjects.forEach((subject, index) => {
        if (raised.some((doubt) => doubt.kind === kind && doubt.subject === subject)) return;
        const message = `There is no warning ${quoted(kind)} about ${JSON.stringify(subject)}. Remove this.`;
        this.warn(['accept', kind, index], UNUSED_ACCEPT, message);
      });
    }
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
    return this.inFileOrder(this.doubts).map(({ line: _line, col: _col, ...warning }) => warning);
  }

  toError(): StartupError {
    const faults = this.inFileOrder(this.found).map(({ at = [], place, message }) => ({
      at,
      line: `${place}: ${message}`,
    }));
    return new ConfigError([...faults.map(({ line }) => line), ...this.sentences].join('\n'), faults);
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
