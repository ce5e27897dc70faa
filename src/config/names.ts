/** GraphQL's own type names, and those of the types that every list schema has. */
export const RESERVED_TYPE_NAMES: readonly string[] = `
  Query Mutation Subscription String Int Float Boolean ID JSON SafeInt
  BasePageRequest BaseOrderItem QueryFilters QueryGroup FilterCondition FilterValue FilterOp QueryLogic
  OrderDirection NullsOrder Quantifier Facet Metric MetricFn SummaryRow QueryErrorCode QueryErrorReason
  FieldType ListInfo ListColumn ListField ListChoice ListRelation ListMetric ListOrder ListLimits`
  .trim()
  .split(/\s+/);

/** MikroORM refuses these as property names. */
export const RESERVED_FIELD_NAMES: readonly string[] = ['constructor', 'prototype'];

export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

export function withoutAccents(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss');
}

/** `name`, or else the first of `name2`, `name3` and so on that is free. */
export function numbered(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}${number}`;
  return candidate;
}

export function isEnumName(name: string): boolean {
  return /^(?!__|(true|false|null)$)[A-Za-z_]\w*$/.test(name);
}

/** GraphQL names for the labels of a native enum. A label that is a valid name stays as it is. */
export function enumNames(labels: readonly string[]): Record<string, string> {
  const taken = new Set(labels.filter(isEnumName).map((label) => label.toLowerCase()));
  const entries = labels.map((label): [string, string] => {
    if (isEnumName(label)) return [label, label];
    // Code points, not positions, so that a new label does not rename the others.
    const spelt = withoutAccents(label)
      .replace(/[^\0-\x7f]/gu, (letter) => `_U${(letter.codePointAt(0) ?? 0).toString(16).toUpperCase()}_`)
      .replace(/[\W_]+/g, '_')
      .replace(/^_|_$/g, '');
    const base = isEnumName(spelt) ? spelt : `_${spelt}`;
    const name = numbered(base, (candidate) => taken.has(candidate.toLowerCase()));
    taken.add(name.toLowerCase());
    return [name, label];
  });
  return Object.fromEntries(entries);
}
