const PART = String.raw`([\p{L}\p{N}_$]+|"(?:[^"\0]|"")+")`;
const NAME = new RegExp(`^(?:${PART}\\.)?${PART}$`, 'u');

/** The schema, if any, and the name of a text search configuration, as PostgreSQL reads them. Undefined for no name. */
export function languageParts(spelling: string): string[] | undefined {
  return NAME.exec(spelling)
    ?.slice(1)
    .filter(Boolean)
    .map((part) =>
      part.startsWith('"')
        ? part.slice(1, -1).replaceAll('""', '"')
        : part.replace(/[A-Z]/g, (one) => one.toLowerCase()),
    );
}
