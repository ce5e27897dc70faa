import { Kind, assertObjectType, getNamedType, isObjectType } from 'graphql';
import type { ConstDirectiveNode, GraphQLField, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from 'graphql';
import { PERMISSION } from './can-field.js';
import type { RecordTypes } from './record-type.js';

type Field = GraphQLField<unknown, unknown>;

const SERVED = ['querygate', 'querygateRecord', 'querygateLists'];
const SHAREABLE: ConstDirectiveNode = { kind: Kind.DIRECTIVE, name: { kind: Kind.NAME, value: 'shareable' } };

function fieldsMarked(schema: GraphQLSchema, marks: readonly string[]): [GraphQLObjectType, Field][] {
  return Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()).map((field): [GraphQLObjectType, Field] => [type, field]))
    .filter(([, { extensions }]) => marks.some((mark) => extensions[mark]));
}

/**
 * A schema that is rebuilt from its SDL and resolvers, as a subgraph is, loses the extensions that say what each field
 * serves. So a field that finds itself in one is shown the schema that it was built in.
 */
export function surviveRebuilding(schema: GraphQLSchema): void {
  for (const [parentType, field] of fieldsMarked(schema, [...SERVED, 'querygateRules'])) {
    const { resolve, subscribe, name: fieldName, type: returnType } = field;
    const atHome =
      (original: NonNullable<Field['resolve']>): Field['resolve'] =>
      (root, args, context, info) =>
        original(
          root,
          args,
          context,
          info.schema.extensions.querygate === schema.extensions.querygate
            ? info
            : { ...info, schema, parentType, fieldName, returnType },
        );
    field.resolve = resolve && atHome(resolve);
    field.subscribe = subscribe && atHome(subscribe);
  }
}

/** Subgraphs each answer `lists` under a name of their own, and share the types that lists bring. */
export function makeSubgraph(schema: GraphQLSchema, name: string, recordTypes: RecordTypes): void {
  if (!/^[A-Za-z]\w*$/.test(name))
    throw new TypeError(`Expected subgraph to be a GraphQL name such as "shop", received "${name}".`);
  const queries = schema.getQueryType()?.getFields() ?? {};
  const { lists } = queries;
  if (`${name}Lists` in queries)
    throw new TypeError(`Query already has a field ${name}Lists. Choose another subgraph.`);
  if (lists) queries[`${name}Lists`] = Object.assign(lists, { name: `${name}Lists` });
  delete queries.lists;

  const records = new Set<GraphQLNamedType>([...recordTypes.all()].map(({ type }) => type));
  const reached = new Set(fieldsMarked(schema, SERVED).map(([, field]) => getNamedType(field.type)));
  // Each record type has a `can` type of its own, but all answer with this one.
  if ([...recordTypes.all()].some(({ fields }) => fields.get('can')?.kind === 'can'))
    reached.add(assertObjectType(schema.getType(PERMISSION)));
  for (const type of reached) {
    if (!isObjectType(type) || records.has(type)) continue;
    // Printers of SDL with directives look for them here.
    type.astNode = {
      kind: Kind.OBJECT_TYPE_DEFINITION,
      name: { kind: Kind.NAME, value: type.name },
      directives: [SHAREABLE],
    };
    for (const field of Object.values(type.getFields())) reached.add(getNamedType(field.type));
  }
}
