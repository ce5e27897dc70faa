/** A number written in a document in a way that a JavaScript number would not keep, such as `1.50` or `1e3`. */
export class InlineNumber {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

/** The lists and objects of a document that have a variable among their members. */
export const holdersOfVariables = new WeakSet<object>();
