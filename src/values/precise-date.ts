/** A Date that keeps its microseconds when a date scalar serialises it. */
export class PreciseDate extends Date {
  readonly #iso: string;

  constructor(iso: string) {
    super(iso);
    // As any Date does, it prints itself in UTC.
    this.#iso = /\.\d{6}[+-]\d\d:\d\d$/.test(iso) ? `${super.toISOString().slice(0, 19)}${iso.slice(19, 26)}Z` : iso;
  }

  override toISOString(): string {
    return this.#iso;
  }
}
