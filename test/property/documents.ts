import fc from 'fast-check';
import { getNamedType, isObjectType } from 'graphql';
import type { GraphQLObjectType } from 'graphql';

const DIRECTIVES = ['', '', '', '', '', ' @skip(if: $flag)', ' @include(if: $flag)', ' @skip(if: false)'];
const ALIASES = ['', '', '', '', 'a_', 'b_'];

/** Valid selections of a type, with aliases, repeats, fragments and directives. `spreads` may stand among the fields. */
export function selections(type: GraphQLObjectType, depth: number, spreads = {}): fc.Arbitrary<string> {
  const fields = Object.values(type.getFields()).filter(
    ({ name }) => !['facet', 'summary', 'estimatedTotal'].includes(name),
  );
  const directive = fc.constantFrom(...DIRECTIVES);
  const each = fields.flatMap(({ name, type: own }) => {
    const inner = getNamedType(own);
    if (isObjectType(inner) && depth === 0 && name !== 'records') return [];
    const under = isObjectType(inner)
      ? selections(inner, name === 'records' ? depth : depth - 1, spreads).map((text) => ` { ${text} }`)
      : fc.constant('');
    const arbitrary = fc
      .tuple(fc.constantFrom(...ALIASES), directive, under)
      .map(([alias, directed, rest]) => `${alias && `${alias}${name}: `}${name}${directed}${rest}`);
    return { arbitrary, weight: name === 'records' ? 40 : 2 };
  });
  const others = ['__typename', '__proto__: __typename', ...(spreads[type.name] ?? [])];
  const field = fc.oneof(...each, { arbitrary: fc.constantFrom(...others), weight: 3 });
  const wrapped = fc.tuple(directive, field).map(([directed, text]) => `... on ${type.name}${directed} { ${text} }`);
  const item = fc.oneof({ arbitrary: field, weight: 6 }, { arbitrary: wrapped, weight: 1 });
  return fc.array(item, { minLength: 1, maxLength: 4 }).map((items) => items.join(' '));
}

/** Mostly sound, and otherwise wrong in each way that graphql-js or a list can refuse. */
export const requests = fc.oneof(
  { arbitrary: fc.record({ size: fc.integer({ min: 1, max: 4 }), page: fc.integer({ min: 1, max: 3 }) }), weight: 6 },
  fc.constantFrom(
    undefined,
    null,
    { orders: { column: 'id', direction: 'DESC' }, size: 2 },
    { query: { group: { groups: [{ filters: { field: 'id', op: 'IN', value: [1, '2'] } }] } } },
    { size: 0 },
    { size: '2' },
    { size: 1.5 },
    { colour: 1 },
    { orders: [null] },
    { orders: [{}] },
    { orders: [{ column: 'id', direction: 'UP' }] },
    [],
    'all',
  ),
);

/** It declares the variables that the fields use. */
export function documentOf(kind: string, fields: string, declarations: Record<string, string>): string {
  const used = Object.entries(declarations).filter(([name]) => fields.includes(`$${name}`));
  const list = used.map(([name, type]) => `$${name}: ${type}`).join(', ');
  return `${kind} ${list && `(${list})`} { ${fields} }`;
}
