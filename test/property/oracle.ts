import type { World } from './world.js';

// What a request means, worked out on plain objects. It shares no code with the product.

function computedFor({ attrs, colors, tags, skills }: any) {
  const ifA = (type: string, value: unknown) => (typeof value === type ? value : null);
  const weights: number[] = tags.flatMap(({ weight }: any) => weight ?? []);
  return {
    // As an array, it would be taken for a relation.
    colors: colors && Object.fromEntries(colors.map((color: string) => [color, true])),
    document: attrs,
    width: ifA('number', attrs?.size?.width),
    isNew: ifA('boolean', attrs?.new),
    nickname: ifA('string', attrs?.names?.[0]),
    tagCount: tags.length,
    skillCount: skills.length,
    topWeight: weights.length > 0 ? Math.max(...weights) : null,
    weightSum: weights.length > 0 ? weights.reduce((sum, weight) => sum + weight) : null,
  };
}

export function linkWorld(world: World) {
  const teams = world.team.map((team) => ({ ...team }));
  const skills = world.skill.map((skill) => ({ ...skill }));
  const people = world.person.map((person) => ({
    ...person,
    team: teams.find((team) => team.id === person.team_id) ?? null,
    tags: world.tag.filter((tag) => tag.person_id === person.id),
    skills: skills.filter((skill) =>
      world.person_skill.some((pair) => pair.person_id === person.id && pair.skill_id === skill.id),
    ),
  }));
  for (const person of people) Object.assign(person, computedFor(person));
  for (const team of teams) {
    team.members = people.filter((person) => person.team === team);
    team.memberCount = team.members.length;
  }
  for (const skill of skills) skill.people = people.filter((person) => person.skills.includes(skill));
  return { people, teams, skills };
}

const TO_MANY = /tags|skills|members|people/;
const isText = (field: string) => /name|email|label/.test(field);

/** Every value at the end of a path. A missing parent has one NULL for a column, and no children. */
function valuesAt(row: any, path: string): any[] {
  return path
    .split('.')
    .reduce((rows, step) => rows.flatMap((each) => each?.[step] ?? (TO_MANY.test(step) ? [] : [null])), [row]);
}

function comparable(field: string, value: any) {
  if (field === 'balance') return BigInt(value.replace('.', ''));
  return field === 'kind' && typeof value === 'string' ? ['STAFF', 'GUEST'].indexOf(value) + 1 : value;
}

function compare(field: string, held: any, given: any): number {
  // Against a bare date, only the day counts, and Shanghai is eight hours ahead all year.
  const isDay = field === 'joined' && given.length === 10;
  const left = isDay ? new Date(Date.parse(held) + 8 * 3_600_000).toISOString().slice(0, 10) : comparable(field, held);
  const right = comparable(field, given);
  return left < right ? -1 : left > right ? 1 : 0;
}

function holds(whole: any, part: any): boolean {
  if (Array.isArray(part)) return Array.isArray(whole) && part.every((item) => whole.includes(item));
  if (part === null || typeof part !== 'object') return whole === part;
  return whole?.constructor?.name === 'Object' && Object.keys(part).every((key) => holds(whole[key], part[key]));
}

function overlaps(range: string, low: number | null, high: number | null): boolean {
  const [start, end] = range.slice(1, -1).split(',');
  return range !== 'empty' && Number(start || -Infinity) <= (high ?? 99) && (low ?? 0) < Number(end || Infinity);
}

/** Each network ends at a whole byte. */
function isInNetwork(network: string, address: string): boolean {
  const start = (text: string) => text.split('.', Number(network.split('/')[1]) / 8).join();
  return start(network) === start(address);
}

function matches(text: string, search: string): boolean {
  const has = (words: string) => ` ${text.toLowerCase()} `.includes(` ${words.replaceAll('"', '')} `);
  const meetsAll = (terms: string) =>
    terms.match(/".*?"|\S+/g)!.every((term) => (term.startsWith('-') ? !has(term.slice(1)) : has(term)));
  return search.toLowerCase().split(' or ').some(meetsAll);
}

function passes({ field, value, ignoreCase }: any, op: string, held: any): boolean {
  const fold = (text: any) => (ignoreCase && isText(field) ? text.toLowerCase() : text);

  const sign = (given: any) => compare(field, fold(held), fold(given));
  const has = (item: string) => Object.hasOwn(held, item);
  const meanings: Record<string, () => boolean> = {
    EQ: () => sign(value) === 0,
    IN: () => value.some((given: any) => sign(given) === 0),
    GT: () => sign(value) > 0,
    GE: () => sign(value) >= 0,
    LT: () => sign(value) < 0,
    LE: () => sign(value) <= 0,
    BETWEEN: () => sign(value[0]) >= 0 && sign(value[1]) <= 0,
    HAS: () => has(value),
    HAS_ANY: () => value.some(has),
    HAS_ALL: () => value.every(has),
    CONTAINS: () =>
      field === 'span' ? overlaps(held, value, value) : (field === 'net' ? isInNetwork : holds)(held, value),
    OVERLAPS: () => overlaps(held, value[0], value[1]),
    MATCHES: () => matches(held, value),
    LIKE: () => fold(held).includes(fold(value)),
    LIKE_LEFT: () => fold(held).endsWith(fold(value)),
    LIKE_RIGHT: () => fold(held).startsWith(fold(value)),
  };
  return meanings[op]();
}

function isDropped({ field, op, value }: any): boolean {
  return (
    !op.startsWith('IS_') &&
    (value === null || (value === '' && (!(isText(field) || /^(colors|attrs)$/.test(field)) || op.includes('LIKE'))))
  );
}

function meets(row: any, condition: any): boolean {
  const { field, op } = condition;
  const values = valuesAt(row, field);
  if (op.startsWith('IS_')) return values.some((held) => (held === null) === (op === 'IS_NULL'));
  const positive = op === 'NE' ? 'EQ' : op.replace('NOT_', '');
  const some = values.some((held) => held !== null && passes(condition, positive, held));
  if (positive === op) return some;
  return !some && (TO_MANY.test(field) || values[0] !== null);
}

const hasDropped = (group: any): boolean => group.filters.some(isDropped) || group.groups.some(hasDropped);

type Predicate = (row: any) => boolean;

/** Undefined for a group that is dropped. */
function predicateOf(group: any): Predicate | undefined {
  const parts: Predicate[] = [
    ...group.filters
      .filter((condition: any) => !isDropped(condition))
      .map((condition: any) => (row: any) => meets(row, condition)),
    ...group.groups.map(predicateOf).filter(Boolean),
  ];
  if (parts.length === 0 && (!group.relation || hasDropped(group))) return undefined;
  const own: Predicate = (row) =>
    group.logic === 'OR' && parts.length > 0 ? parts.some((part) => part(row)) : parts.every((part) => part(row));
  const quantified: Predicate = (row) => {
    const children = valuesAt(row, group.relation);
    return group.quantifier === 'EVERY' ? children.every(own) : children.some(own) === (group.quantifier === 'SOME');
  };
  return (row) => (group.relation ? quantified : own)(row) !== Boolean(group.not);
}

export function expectedIds(people: any[], { query = {}, orders = [] }: any): number[] {
  const isMet = predicateOf(query.group ?? { filters: query.filters ?? [], groups: [] }) ?? (() => true);
  const keyword = query.keyword?.trim().toLowerCase();
  const isFound = (row: any) =>
    !keyword ||
    ['name', 'team.name', 'tags.label'].some((path) =>
      valuesAt(row, path).some((text) => text?.toLowerCase().includes(keyword)),
    );

  const keys = orders.filter(({ direction }: any) => direction !== 'NATURAL');
  keys.push({ column: 'id', direction: keys.at(-1)?.direction });
  const byKeys = (one: any, other: any) => {
    for (const { column, direction, nulls } of keys) {
      const [left, right] = [one, other].map((row) => valuesAt(row, column)[0]);
      const nullsFirst = nulls ? nulls === 'FIRST' : direction === 'DESC';
      if ((left === null) !== (right === null)) return (left === null) === nullsFirst ? -1 : 1;
      const sign = left === null ? 0 : compare(column, left, right);
      if (sign !== 0) return direction === 'DESC' ? -sign : sign;
    }
    return 0;
  };
  return people
    .filter((row) => isMet(row) && isFound(row))
    .sort(byKeys)
    .map((row) => row.id);
}
