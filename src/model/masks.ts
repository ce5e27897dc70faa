import type { MaskName, MaskOptions } from './type-options.js';

const STARS = '****';

/** Keeps up to `head` and `tail` characters, and less of a value shorter than `usualLength`. */
function keepEnds(value: string, head: number, tail: number, usualLength: number): string {
  const characters = Array.from(value);
  const share = Math.min(1, characters.length / usualLength) ** 2;
  const end = characters.length - Math.floor(tail * share);
  return characters.slice(0, Math.floor(head * share)).join('') + STARS + characters.slice(end).join('');
}

function maskEmail(value: string): string {
  const at = value.lastIndexOf('@');
  return at < 1 ? keepEnds(value, 1, 0, 2) : keepEnds(value.slice(0, at), 1, 0, 2) + value.slice(at);
}

const MASKS: Record<MaskName, (value: string) => string> = {
  phone: (value) => keepEnds(value, 3, 4, 11),
  email: maskEmail,
  idCard: (value) => keepEnds(value, 3, 4, 15),
  bankCard: (value) => keepEnds(value, 0, 4, 12),
  name: (value) => keepEnds(value, 1, 0, 2),
  address: (value) => keepEnds(value, 6, 0, 12),
};

/** Every ready-made mask puts these in. */
export function looksMasked(text: string): boolean {
  return text.includes(STARS);
}

export function applyMask(mask: MaskOptions, value: string): string {
  return (typeof mask.as === 'function' ? mask.as : MASKS[mask.as])(value);
}
