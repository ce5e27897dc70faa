import { Kind, getNullableType, isInputObjectType, isListType, isScalarType } from 'graphql';
import type { GraphQLInputType, GraphQLResolveInfo, ValueNode } from 'graphql';
import type { WriteArguments } from '../request/writes.js';
import { readLiteral } from './filter-value.js';

type Variables = GraphQLResolveInfo['variableValues'];

/** An input field whose scalar would lose digits: those of a long number in JSON, or a time's microseconds. */
export const READS_LITERAL = { querygateLiteral: true };

function exact(
  value: unknown,
  node: ValueNode | undefined,
  given: GraphQLInputType,
  variables: Variables,
  readsLiteral = false,
): unknown {
  if (value == null || !node || node.kind === Kind.VARIABLE) return value;
  const type = getNullableType(given);
  if (isListType(type)) {
    const nodes = node.kind === Kind.LIST ? node.values : [node];
    return (value as unknown[]).map((item, index) => exact(item, nodes[index], type.ofType, variables, readsLiteral));
  }
  if (isScalarType(type)) return readsLiteral ? readLiteral(node, variables) : value;
  if (!isInputObjectType(type) || node.kind !== Kind.OBJECT) return value;
  const members = { ...value } as Record<string, unknown>;
  for (const {
    name: { value: name },
    value: inner,
  } of node.fields) {
    const field = type.getFields()[name];
    if (field && Object.hasOwn(members, name))
      members[name] = exact(members[name], inner, field.type, variables, 'querygateLiteral' in field.extensions);
  }
  return members;
}

/** A field's arguments, with what was written in the document read again where coercion lost some of it. */
export function exactArguments(args: Record<string, unknown>, info: GraphQLResolveInfo): WriteArguments {
  const declared = info.parentType.getFields()[info.fieldName]?.args ?? [];
  const nodes = info.fieldNodes[0]?.arguments ?? [];
  const entries = declared.map(({ name, type }) => [
    name,
    exact(args[name], nodes.find((node) => node.name.value === name)?.value, type, info.variableValues),
  ]);
  return Object.fromEntries(entries) as WriteArguments;
}
