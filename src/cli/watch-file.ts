import { unwatchFile, watchFile } from 'node:fs';

const POLL_MS = 250;
// A file that is half written may be valid, and lack the rules in its other half.
const SETTLE_MS = 2.5 * POLL_MS;

/**
 * Calls `onChange` once the file has changed and then stayed as it is. Polling, unlike `fs.watch`, follows a file that
 * is replaced by a rename or behind a link, as editors and Kubernetes do. Returns what stops it.
 */
export function watchSettled(file: string, onChange: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const listener = (): void => {
    clearTimeout(timer);
    timer = setTimeout(onChange, SETTLE_MS);
  };
  watchFile(file, { interval: POLL_MS }, listener);
  return () => {
    clearTimeout(timer);
    unwatchFile(file, listener);
  };
}
