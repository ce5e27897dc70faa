/** The keys of package.json's `exports` and `bin` that lead nowhere now. The files behind them may move. */
export function entryPointLosses(before: unknown, after: unknown, path: string[] = []): string[] {
  if (!before) return [];
  if (!after) return [`${path.join(' ')} is gone`];
  const [was, is] = [conditionsOf(before), conditionsOf(after)];
  if (typeof before === 'string') return is.default ? [] : [`${path.join(' ')} has no default`];
  return Object.entries(was).flatMap(([key, target]) => entryPointLosses(target, is[key], [...path, key]));
}

function conditionsOf(target: unknown): Record<string, unknown> {
  return typeof target === 'string' ? { default: target } : (target as Record<string, unknown>);
}
