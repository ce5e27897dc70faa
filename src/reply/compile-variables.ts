import {
  getNullableType,
  isInputObjectType,
  isInputType,
  isListType,
  isNonNullType,
  typeFromAST,
  valueFromAST,
} from 'graphql';
import type { GraphQLInputObjectType, GraphQLInputType, GraphQLSchema, OperationDefinitionNode } from 'graphql';
import { unusual } from './unusual.js';

type Values = Record<string, unknown>;

/** Gives what graphql-js would make of a value from JSON, and throws where that would refuse it. */
type Coerce = (value: unknown) => unknown;

interface Member {
  readonly name: string;
  readonly coerce: Coerce;
  /** What stands for one that was not sent. */
  readonly absent: () => unknown;
}

const objects = new WeakMap<GraphQLInputObjectType, Coerce>();
const nothing = (): undefined => undefined;

function coerceMembers(members: readonly Member[], given: Values, coerced: Values): number {
  let sent = 0;
  for (const { name, coerce, absent } of members) {
    const own = given[name];
    const value = own === undefined ? absent() : coerce(own);
    if (value !== undefined) coerced[name] = value;
    if (own !== undefined) sent++;
  }
  return sent;
}

function objectCoercer(type: GraphQLInputObjectType): Coerce {
  const known = objects.get(type);
  if (known) return known;
  const members: Member[] = [];
  const coerce: Coerce = (value) => {
    if (typeof value !== 'object' || Array.isArray(value) || type.isOneOf) return unusual();
    const coerced: Values = {};
    return coerceMembers(members, value as Values, coerced) === Object.keys(value as Values).length
      ? coerced
      : unusual();
  };
  // A group holds groups.
  objects.set(type, coerce);
  for (const { name, type: own, defaultValue } of Object.values(type.getFields())) {
    const absent = defaultValue !== undefined ? (): unknown => defaultValue : isNonNullType(own) ? unusual : nothing;
    // Every object inherits such a member, which would pass for one that was sent.
    members.push({ name, coerce: name in {} ? unusual : coercerOf(own), absent });
  }
  return coerce;
}

function presentCoercer(given: GraphQLInputType): Coerce {
  const type = getNullableType(given);
  if (isInputObjectType(type)) return objectCoercer(type);
  if (isListType(type)) {
    const item = coercerOf(type.ofType);
    return (value) => (Array.isArray(value) ? value.map(item) : [item(value)]);
  }
  return (value) => {
    const parsed: unknown = type.parseValue(value);
    return parsed === undefined ? unusual() : parsed;
  };
}

function coercerOf(type: GraphQLInputType): Coerce {
  const [coerce, isRequired] = [presentCoercer(type), isNonNullType(type)];
  return (value) => (value != null ? coerce(value) : isRequired ? unusual() : null);
}

/** One function from an operation's variables as they were sent to their values. */
export function compileVariables(schema: GraphQLSchema, operation: OperationDefinitionNode): (sent?: Values) => Values {
  const members = (operation.variableDefinitions ?? []).map(({ variable, type: node, defaultValue }): Member => {
    const [name, type] = [variable.name.value, typeFromAST(schema, node)];
    if (!isInputType(type) || name in {}) return { name, coerce: unusual, absent: unusual };
    const absent = defaultValue
      ? (): unknown => valueFromAST(defaultValue, type)
      : isNonNullType(type)
        ? unusual
        : nothing;
    return { name, coerce: coercerOf(type), absent };
  });
  return (sent = {}) => {
    const coerced: Values = {};
    coerceMembers(members, sent, coerced);
    return coerced;
  };
}
