const CLEAR_LINE = '\r\x1b[K';

/** Goes to stderr, so that stdout holds the report alone. */
export function progress(text) {
  const seconds = Math.round(performance.now() / 1000);
  const line = `[${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}] ${text}`;
  process.stderr.write(process.stderr.isTTY ? CLEAR_LINE + line : `${line}\n`);
}

export function endProgress() {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}
