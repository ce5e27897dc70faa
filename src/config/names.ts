/** GraphQL's own type names, and those of the types that every list schema has. */
export const RESERVED_TYPE_NAMES: readonly string[] = `
  Query Mutation Subscription String Int Float Boolean ID JSON SafeInt
  BasePageRequest BaseOrderItem QueryFilters QueryGroup FilterCondition FilterValue FilterOp QueryLogic
  OrderDirection NullsOrder Quantifier Facet Metric MetricFn SummaryRow QueryErrorCode QueryErrorReason
  FieldType ListInfo ListColumn ListField ListChoice ListRelation ListMetric ListOrder ListLimits
  ListWriteInfo ListWriteAction ListInputInfo ListInputKind ListInputRules ListFieldContainer ListChildInfo
  ListRelatedInfo`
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

/** The name that a label has when no other label wants it. A label that is a valid name stays as it is. */
function ownEnumName(label: string): string {
  if (isEnumName(label)) return label;
  // Code points, not positions, so that a new label does not rename the others.
  const spelt = withoutAccents(label)
    .replace(/[^\0-\x7f]/gu, (letter) => `_U${(letter.codePointAt(0) ?? 0).toString(16).toUpperCase()}_`)
    .replace(/[\W_]+/g, '_')
    .replace(/^_|_$/g, '');
  return isEnumName(spelt) ? spelt : `_${spelt}`;
}

/** GraphQL names for the labels of a native enum, other than the names that are `given` to other labels. */
export function enumNames(labels: readonly string[], given: readonly string[] = []): Record<string, string> {
  const keepsName = (label: string): boolean => isEnumName(label) && !given.includes(label);
  const taken = new Set([...given, ...labels.filter(isEnumName)].map((name) => name.toLowerCase()));
  const entries = labels.map((label): [string, string] => {
    if (keepsName(label)) return [label, label];
    const name = numbered(ownEnumName(label), (candidate) => taken.has(candidate.toLowerCase()));
    taken.add(name.toLowerCase());
    return [name, label];
  });
  return Object.fromEntries(entries);
}

/** The names and labels of those that wanted the same name. Which of them has it depends on the labels there are. */
export function contestedEnumNames(labels: readonly string[]): [name: string, label: string][] {
  const entries = Object.entries(enumNames(labels));
  const displaced = entries.filter(([name, label]) => name !== ownEnumName(label));
  const wanted = new Set(displaced.map(([, label]) => ownEnumName(label).toLowerCase()));
  return entries.filter((entry) => displaced.includes(entry) || wanted.has(entry[0].toLowerCase()));
}

/** Whether a new label may well take a name over: some are contested, or one drops a sign, as `A-` does. */
export function hasUnsteadyEnumNames(labels: readonly string[]): boolean {
  const dropsSign = (label: string): boolean => !isEnumName(label) && /^[^\p{L}\p{N}]|[^\p{L}\p{M}\p{N}]$/u.test(label);
  return labels.some(dropsSign) || contestedEnumNames(labels).length > 0;
}
