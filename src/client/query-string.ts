import { FILTER_OPS } from '../request/operators.js';
import type { BaseOrderItem, BasePageRequest } from '../request/types.js';
import { parseJson } from './parse-json.js';
import type { Condition, Group, ListRequest, Order } from './typed-request.js';

// Not `timeZone`, which a page may well have for a purpose of its own.
const TIME_ZONE = 'requestTimeZone';
const NAMES = ['page', 'size', 'noPage', 'order', 'keyword', 'filters', 'group', 'after', 'before', TIME_ZONE];
const DEEPEST_GROUP = 64;

/** A query string does not hold a request. `parameter` names the damaged part. */
export class QueryStringError extends Error {
  override readonly name = 'QueryStringError';
  readonly parameter: string;

  constructor(parameter: string, problem: string) {
    super(`The URL's "${parameter}" parameter is damaged: ${problem}.`);
    this.parameter = parameter;
  }
}

/** Writes a request as a query string, without the `?`. Parameters of `current` that are not a request's are kept. */
export function toQueryString(request: BasePageRequest, current = ''): string {
  const parameters = new URLSearchParams(current);
  for (const name of NAMES) parameters.delete(name);
  const { page, size, noPage, orders, query, after, before, timeZone } = request;
  const add = (name: string, value: unknown): void => {
    if (value === undefined || value === null) return;
    parameters.append(name, typeof value === 'string' ? value : JSON.stringify(value));
  };
  for (const [name, value] of Object.entries({ page, size, noPage, after, before, [TIME_ZONE]: timeZone }))
    add(name, value);
  for (const order of orders ?? []) add('order', writeOrder(order));
  for (const name of ['keyword', 'filters', 'group'] as const) add(name, query?.[name]);
  return parameters.toString();
}

/** Reads what `toQueryString` wrote, ignoring other parameters. Names and values are for the server to judge. */
export function fromQueryString(queryString: string): ListRequest {
  const request: ListRequest = {};
  const seen = new Set<string>();
  for (const pair of queryString.replace(/^\?/, '').split('&')) {
    const [name = '', ...rest] = pair.split('=');
    if (!NAMES.includes(name)) continue;
    try {
      if (seen.has(name) && name !== 'order') throw new Error('it is given twice');
      seen.add(name);
      read(request, name, decode(rest.join('=')));
    } catch (error) {
      throw new QueryStringError(name, (error as Error).message);
    }
  }
  return request;
}

function read(request: ListRequest, name: string, text: string): void {
  if (name === 'page' || name === 'size') {
    expect(/^-?\d+$/.test(text) && Math.abs(Number(text)) < 2 ** 31, 'a whole number');
    request[name] = Number(text);
  } else if (name === 'noPage') {
    expect(/^(true|false)$/i.test(text), 'true or false');
    request.noPage = /^true$/i.test(text);
  } else if (name === 'after' || name === 'before') request[name] = text;
  else if (name === TIME_ZONE) request.timeZone = text;
  else if (name === 'order') (request.orders ??= []).push(readOrder(text));
  else if (name === 'keyword') (request.query ??= {}).keyword = text;
  else if (name === 'filters') (request.query ??= {}).filters = listOf(parse(text), name).map(readCondition);
  else (request.query ??= {}).group = readGroup(parse(text), 1);
}

// URLSearchParams would turn a cut-off escape into U+FFFD, and the request would then search for the wrong text.
function decode(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw new Error('it has a broken % escape');
  }
}

function parse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    throw new Error('it is not whole JSON; the link may have been cut short');
  }
}

function writeOrder({ column, direction, nulls }: BaseOrderItem): string {
  return [column.replace(/[%:]/g, encodeURIComponent), direction, nulls].filter((part) => part != null).join(':');
}

function readOrder(text: string): Order {
  const [, column, direction, nulls] = /^([^:]+)(?::(ASC|DESC|NATURAL))?(?::(FIRST|LAST))?$/i.exec(text) ?? [];
  expect(column !== undefined, 'name, name:DESC or name:DESC:LAST');
  return withoutNulls({
    column: column.replace(/%25|%3A/g, decodeURIComponent),
    direction: direction?.toUpperCase(),
    nulls: nulls?.toUpperCase(),
  }) as unknown as Order;
}

function readCondition(input: unknown): Condition {
  const { value, ...condition } = objectOf(input, 'a condition', ['field', 'op', 'value', 'ignoreCase']);
  expect(typeof condition.field === 'string', '"field" to be text');
  expectOneOf(condition.op ?? '', 'op', FILTER_OPS);
  expectOneOf(condition.ignoreCase, 'ignoreCase', [true, false]);
  return { ...withoutNulls(condition), ...(value !== undefined && { value }) } as Condition;
}

function readGroup(input: unknown, depth: number): Group {
  expect(depth <= DEEPEST_GROUP, `groups at most ${DEEPEST_GROUP} deep`);
  const group = withoutNulls(
    objectOf(input, 'a group', ['logic', 'not', 'filters', 'groups', 'relation', 'quantifier']),
  );
  expectOneOf(group.logic, 'logic', ['AND', 'OR']);
  expectOneOf(group.not, 'not', [true, false]);
  expectOneOf(group.quantifier, 'quantifier', ['SOME', 'NONE', 'EVERY']);
  expect(typeof (group.relation ?? '') === 'string', '"relation" to be text');
  if ('filters' in group) group.filters = listOf(group.filters, 'filters').map(readCondition);
  if ('groups' in group) group.groups = listOf(group.groups, 'groups').map((child) => readGroup(child, depth + 1));
  return group;
}

function objectOf(input: unknown, what: string, keys: readonly string[]): Record<string, unknown> {
  expect(typeof input === 'object' && input !== null && !Array.isArray(input), `${what} to be an object`);
  expect(
    Object.keys(input).every((key) => keys.includes(key)),
    `${what} to have only ${keys.join(', ')}`,
  );
  return input as Record<string, unknown>;
}

function listOf(input: unknown, name: string): unknown[] {
  expect(Array.isArray(input), `"${name}" to be a list`);
  return input;
}

function withoutNulls(object: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value != null));
}

function expectOneOf(value: unknown, name: string, allowed: readonly unknown[]): void {
  expect(value == null || allowed.includes(value), `"${name}" to be one of ${allowed.join(', ')}`);
}

function expect(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Error(`expected ${what}`);
}
