/** Field names, from a record down to a scalar. */
export type Path = readonly string[];

export function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

export function selection(paths: readonly Path[]): string[] {
  if (paths.length === 0) return ['__typename'];
  return [...new Set(paths.map(([head = '']) => head))].flatMap((head) => {
    const tails = paths.filter((path) => path[0] === head && path.length > 1).map((path) => path.slice(1));
    return tails.length > 0 ? block(head, selection(tails)) : head;
  });
}

export function pageSelection(paths: readonly Path[], ...more: string[]): string[] {
  return [...block('records', selection(paths)), 'current size hasNext', ...more];
}

export function pathsOf(names: readonly string[] = [], ...under: string[]): Path[] {
  return names.map((name) => [...under, name]);
}
