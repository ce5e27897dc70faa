/** Compiled code handles only what cannot fail. It throws this at anything else, and graphql-js then does the work. */
export function unusual(): never {
  throw new TypeError('This value is left to graphql-js.');
}
