/** A text area holds every line break as LF. */
export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** `text` as its text area now shows it. Line breaks outside the edit stay, and new ones are like the first. */
export function withEdit(text: string, shown: string): string {
  if (!text.includes('\r')) return shown;
  const units = text.match(/\r\n|[^]/g) ?? [];
  const before = withLineFeeds(text);
  const shortest = Math.min(before.length, shown.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before[head] === shown[head]) head++;
  while (head + tail < shortest && before.at(-1 - tail) === shown.at(-1 - tail)) tail++;
  const typed = shown.slice(head, shown.length - tail).replaceAll('\n', /\r\n?|\n/.exec(text)?.[0] ?? '\n');
  const edited = [...units.slice(0, head), typed, ...units.slice(units.length - tail)].join('');
  // A lone CR that has come to stand before an LF would make one break of two.
  return withLineFeeds(edited) === shown ? edited : shown;
}
