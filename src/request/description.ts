import type { ListChoice, ListField, ListInfo, ListMetric, ListRelation } from './capabilities.js';
import { CALENDAR_UNITS, CONTAINERS, FIELD_TYPES, FILTER_OPS, isSearchOp, METRIC_FNS } from './operators.js';

// A list's whitelist as Markdown, and back. People read it in the schema, and the code generator types lists from it,
// so the format is a wire format: a newer generator meets the descriptions of older servers.

export type Whitelist = Pick<
  ListInfo,
  'fields' | 'orders' | 'relations' | 'keyword' | 'facets' | 'metrics' | 'buckets'
>;
type Conditions = Pick<ListInfo, 'fields' | 'relations'>;

const HEADING = '**What this list allows**';
const NONE = 'none';
const INDENT = '  ';
const IGNORES_CASE = ', ignores case';
const OWN_PATTERN = ', takes your own LIKE pattern';
const BUCKETS = 'Calendar buckets';

const SPAN = '`[^`]+`';
const FIELD_LINE = new RegExp(
  `^- (${SPAN}) \\((\\w+)(?:, ([A-Z]+)(?: of (\\w+))?)?(${IGNORES_CASE})?(${OWN_PATTERN})?\\): ([\\w, ]+)(?:\\. Choices: (.+))?$`,
);
const RELATION_LINE = new RegExp(`^- Group with relation (${SPAN})$`);
const CHOICE = new RegExp(`(${SPAN})(?: \\((${SPAN})\\))?`, 'g');
const METRIC = new RegExp(`(${SPAN}) \\(([\\w, ]+)\\)`, 'g');

export function describeWhitelist(info: Whitelist): string {
  const conditions = conditionLines(info, '');
  const { buckets = [] } = info;
  return [
    HEADING,
    conditions.length > 0 ? `Filters:\n\n${conditions.join('\n')}` : `Filters: ${NONE}`,
    `Orders: ${commas(info.orders.map(span))}`,
    `Keyword searches: ${commas(info.keyword.map(span))}`,
    `Facets: ${commas(info.facets.map(span))}`,
    `Metrics: ${commas(info.metrics.map(({ field, fns }) => `${span(field)} (${commas(fns)})`))}`,
    // Last, where a generator that knows no buckets has stopped reading.
    ...(buckets.length > 0 ? [`${BUCKETS}: ${commas(buckets.map(span))} (${commas(CALENDAR_UNITS)})`] : []),
  ].join('\n\n');
}

/** Reads the whitelist that ends a description. Undefined when there is none; throws when it is damaged. */
export function parseWhitelist(description: string): Whitelist | undefined {
  const all = description.split(/\r\n|[\r\n]/).map((line) => line.trimEnd());
  const start = all.lastIndexOf(HEADING);
  if (start < 0) return undefined;
  const lines = all.slice(start + 1).filter((line) => line !== '');

  const section = (title: string): string => {
    const line = lines.shift() ?? '';
    if (!line.startsWith(`${title}:`)) throw damaged(line, `"${title}:"`);
    return line.slice(title.length + 1);
  };
  section('Filters');
  return {
    ...takeConditions(lines, ''),
    orders: spans(section('Orders')),
    keyword: spans(section('Keyword searches')),
    facets: spans(section('Facets')),
    metrics: [...section('Metrics').matchAll(METRIC)].map(([, field = '', fns = '']): ListMetric => ({
      field: unspan(field),
      fns: words(fns, METRIC_FNS),
    })),
    ...(lines[0]?.startsWith(BUCKETS) && { buckets: spans(section(BUCKETS)) }),
  };
}

function conditionLines({ fields, relations }: Conditions, indent: string): string[] {
  return [
    ...fields.map((field) => `${indent}- ${describeField(field)}`),
    ...relations.flatMap((relation) => [
      `${indent}- Group with relation ${span(relation.name)}`,
      ...conditionLines(relation, indent + INDENT),
    ]),
  ];
}

/** Only a search looks inside a value, so any other field keeps the form that every generator reads. */
function describeContainer({ container, itemType, ops }: ListField): string {
  return container && ops.some(isSearchOp) ? `, ${container}${itemType ? ` of ${itemType}` : ''}` : '';
}

function describeField(field: ListField): string {
  const { name, type, ops, choices, ignoreCase, autoLike } = field;
  const traits = `${type}${describeContainer(field)}${ignoreCase ? IGNORES_CASE : ''}${autoLike ? '' : OWN_PATTERN}`;
  const names = choices?.map((choice) => span(choice.name) + (choice.label === null ? '' : ` (${span(choice.label)})`));
  return `${span(name)} (${traits}): ${commas(ops)}${names ? `. Choices: ${commas(names)}` : ''}`;
}

function takeConditions(lines: string[], indent: string): Conditions {
  const fields: ListField[] = [];
  const relations: ListRelation[] = [];
  while (lines[0]?.startsWith(`${indent}- `)) {
    const line = lines.shift()?.slice(indent.length) ?? '';
    const relation = RELATION_LINE.exec(line)?.[1];
    if (relation === undefined) fields.push(parseField(line));
    else relations.push({ name: unspan(relation), ...takeConditions(lines, indent + INDENT) });
  }
  return { fields, relations };
}

function parseField(line: string): ListField {
  const [, name, type = '', container, itemType, ignoreCase, ownPattern, ops = '', choices] =
    FIELD_LINE.exec(line) ?? [];
  if (name === undefined) throw damaged(line, 'a field or a relation');
  return {
    name: unspan(name),
    type: word(type, FIELD_TYPES),
    ops: words(ops, FILTER_OPS),
    choices: choices === undefined ? null : parseChoices(choices),
    ignoreCase: ignoreCase !== undefined,
    autoLike: ownPattern === undefined,
    ...(container !== undefined && { container: word(container, CONTAINERS) }),
    ...(itemType !== undefined && { itemType: word(itemType, FIELD_TYPES) }),
  };
}

function parseChoices(text: string): ListChoice[] {
  return [...text.matchAll(CHOICE)].map(([, name = '', label]) => ({
    name: unspan(name),
    label: label === undefined ? null : unspan(label),
  }));
}

/** A Markdown code span on one line. Anything but plain words goes in as a JSON string, so no text can end it. */
function span(text: string): string {
  if (/^[\p{L}\p{N}_.-]+( [\p{L}\p{N}_.-]+)*$/u.test(text)) return `\`${text}\``;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `\`${JSON.stringify(text).replace(/[`\u2028\u2029]/g, escape)}\``;
}

function unspan(code: string): string {
  const text = code.slice(1, -1);
  return text.startsWith('"') ? (JSON.parse(text) as string) : text;
}

function spans(text: string): string[] {
  return (text.match(new RegExp(SPAN, 'g')) ?? []).map(unspan);
}

function commas(items: readonly string[]): string {
  return items.length > 0 ? items.join(', ') : NONE;
}

function words<Word extends string>(text: string, known: readonly Word[]): Word[] {
  return text === NONE ? [] : text.split(', ').map((item) => word(item, known));
}

function word<Word extends string>(text: string, known: readonly Word[]): Word {
  const found = known.find((candidate) => candidate === text);
  if (found === undefined) throw damaged(text, `one of ${known.join(', ')}`);
  return found;
}

function damaged(found: string, expected: string): Error {
  return new Error(`The list's description cannot be read: expected ${expected}, found ${JSON.stringify(found)}.`);
}
