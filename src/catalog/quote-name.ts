/** `name` or `schema.name`. Each part may be in quotes. */
export const QUALIFIED_NAME = /^(?:("(?:[^"]|"")+"|[^."]+)\.)?("(?:[^"]|"")+"|[^"]+)$/;

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
