const WIDTH = 120;
export const STEP = '  ';

function isMapping(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** In a mapping, a key whose value is undefined stands alone. */
function pair([key, value]: [string, unknown]): string {
  return value === undefined ? flow(key) : `${flow(key)}: ${flow(value)}`;
}

/** A value as YAML on one line, so that it can also stand in a comment. */
export function flow(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  if (isMapping(value))
    return Object.keys(value).length > 0 ? `{ ${Object.entries(value).map(pair).join(', ')} }` : '{}';
  const isPlain = typeof value === 'string' && /^(?!(true|false|null)$)[\p{L}_][\p{L}\d_.]*$/iu.test(value);
  if (isPlain) return value;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\x7f-\xa0\u2028\u2029\ufeff]/g, escape);
}

export function fits(line: string, depth: number): boolean {
  return depth * STEP.length + line.length <= WIDTH;
}

/** `start` and the items with commas between, on as few lines as hold them at this depth. */
export function packed(start: string, items: readonly string[], end: string, depth: number, next = STEP): string[] {
  const lines: string[] = [];
  let line = start;
  items.forEach((item, index) => {
    const piece = item + (index === items.length - 1 ? end : ',');
    if (index === 0) line += piece;
    else if (fits(`${line} ${piece}`, depth)) line += ` ${piece}`;
    else {
      lines.push(line);
      line = next + piece;
    }
  });
  return [...lines, line];
}

export function entry(key: string, value: unknown, depth: number): string[] {
  const line = pair([key, value]);
  if (fits(line, depth)) return [line];
  if (Array.isArray(value)) return packed(`${flow(key)}: [`, value.map(flow), ']', depth);
  return isMapping(value) ? packed(`${flow(key)}: { `, Object.entries(value).map(pair), ' }', depth) : [line];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => STEP + line);
}
