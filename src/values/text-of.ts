/** A scalar from a driver, a custom type or a JavaScript caller, as text. */
export function textOf(scalar: unknown): string {
  return scalar instanceof Date ? scalar.toISOString() : String(scalar);
}
