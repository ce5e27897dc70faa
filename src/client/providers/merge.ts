import type { Input } from './catalog.js';
import { itemKeyOf } from './changes.js';
import { memberOf } from './values.js';
import type { Row } from './values.js';

export const isToMany = ({ kind }: Input): boolean => kind === 'LINKS' || kind === 'CHILDREN';

/**
 * The server replaces links and children as a whole. So that this undoes nothing that others did since the form loaded
 * `before`, what they added is sent too, and links that they removed are not.
 */
export function mergedWith(inputs: readonly Input[], values: Row, before: unknown, current: unknown): Row {
  const merged = { ...values };
  for (const input of inputs.filter(isToMany)) {
    const [sent, earlier, now] = [values, before, current].map((row) => memberOf(row, input.name));
    if (Array.isArray(sent) && Array.isArray(earlier) && Array.isArray(now))
      merged[input.name] = mergedItems(input, sent as Row[], earlier, now);
  }
  return merged;
}

function mergedItems(input: Input, sent: Row[], before: unknown[], current: unknown[]): Row[] {
  const nameOf = (item: unknown): string => JSON.stringify(itemKeyOf(input, item) ?? null);
  const byKey = (items: unknown[]): Map<string, unknown> => new Map(items.map((item) => [nameOf(item), item]));
  const [mine, earlier, now] = [byKey(sent), byKey(before), byKey(current)];
  const added = [...now].flatMap<Row>(([name, item]) =>
    earlier.has(name) || mine.has(name) ? [] : (itemKeyOf(input, item) ?? []),
  );
  // A child that has gone stays in its place, for the server to refuse on that row of the form.
  const kept =
    input.kind === 'LINKS'
      ? sent.filter((key) => now.has(nameOf(key)) || !earlier.has(nameOf(key)))
      : sent.map((child) => mergedWith(input.fields ?? [], child, earlier.get(nameOf(child)), now.get(nameOf(child))));
  return [...kept, ...added];
}
