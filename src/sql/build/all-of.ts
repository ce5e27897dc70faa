export function allOf(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(' and ');
}
