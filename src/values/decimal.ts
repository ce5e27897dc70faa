/** A numeral as `units` / 10 ** `scale`, with no trailing zero in `units`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

/** Undefined for NaN, Infinity and whatever else is no numeral. */
export function parseDecimal(numeral: string): Decimal | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i.exec(numeral) ?? [];
  const digits = whole + fraction;
  if (digits === '') return undefined;
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  if (end === 0) return { units: 0n, scale: -Infinity };
  return { units: BigInt(`${sign ?? ''}${digits.slice(0, end)}`), scale: end - whole.length - Number(exponent) };
}

/** How many places its first digit stands before the point. */
export function wholeDigits({ units, scale }: Decimal): number {
  return units === 0n ? -Infinity : String(units < 0n ? -units : units).length - scale;
}

export function isLess(one: Decimal, other: Decimal): boolean {
  const scale = Math.max(one.scale, other.scale);
  const widened = (each: Decimal): bigint => (each.units === 0n ? 0n : each.units * 10n ** BigInt(scale - each.scale));
  return widened(one) < widened(other);
}
