import { GraphQLScalarType, Kind } from 'graphql';
import type { ValueNode } from 'graphql';
import { InlineNumber, holdersOfVariables } from '../values/inline-number.js';
import { keptItsDigits } from '../values/numbers.js';

function noted(holder: object, members: readonly ValueNode[]): object {
  if (members.some(({ kind }) => kind === Kind.VARIABLE)) holdersOfVariables.add(holder);
  return holder;
}

export function readLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT: {
      const number = Number(node.value);
      const isExact = String(number) === node.value && keptItsDigits(number) && Math.abs(number) < 1e15;
      return isExact ? number : new InlineNumber(node.value);
    }
    case Kind.LIST: {
      const list = node.values.map((item) => readLiteral(item, variables));
      return noted(list, node.values);
    }
    case Kind.OBJECT: {
      const entries = node.fields.map(({ name, value }) => [name.value, readLiteral(value, variables)] as const);
      const members = node.fields.map(({ value }) => value);
      return noted(Object.fromEntries(entries), members);
    }
    case Kind.VARIABLE:
      return variables && Object.hasOwn(variables, node.name.value) ? variables[node.name.value] : null;
    case Kind.NULL:
      return null;
    default:
      return node.value;
  }
}

export const FilterValue = new GraphQLScalarType({
  name: 'FilterValue',
  description:
    'Any JSON value. Written inline, a bare name such as STAFF is that text, and a number keeps every digit.',
  parseValue: (value) => value,
  parseLiteral: readLiteral,
});
