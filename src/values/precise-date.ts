/** A Date that keeps its microseconds when a date scalar serialises it. */
export class PreciseDate extends Date {
  readonly #iso: string;

  constructor(iso: string) {
    super(iso);
    this.#iso = iso;
  }

  override toISOString(): string {
    return this.#iso;
  }
}
