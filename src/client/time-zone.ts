/** The browser's IANA zone. A machine that is badly set up has none. */
export function browserTimeZone(): string | undefined {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;
  return zone && /^[a-z]/i.test(zone) && zone !== 'Etc/Unknown' ? zone : undefined;
}
