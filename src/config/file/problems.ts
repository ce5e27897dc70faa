import { StartupError } from '../startup-error.js';

/** A place in the configuration, such as `['lists', 'personPage', 'orders', 0]`. */
export type At = readonly (string | number)[];

export interface Position {
  line: number;
  col: number;
}

/** Collects what is wrong with a configuration, so that one run shows all of it. */
export class Problems {
  private readonly found: (Position & { message: string })[] = [];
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

  toError(): StartupError {
    const lines = this.found
      .toSorted((a, b) => a.line - b.line || a.col - b.col)
      .map(({ line, col, message }) => `${this.file}:${line}:${col}: ${message.replace(/\s*\n\s*/g, ' ')}`);
    return new StartupError([...new Set(lines), ...this.sentences].join('\n'));
  }
}
