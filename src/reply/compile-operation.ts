import { Kind, getArgumentValues } from 'graphql';
import type {
  DocumentNode,
  GraphQLFieldResolver,
  GraphQLResolveInfo,
  GraphQLSchema,
  OperationDefinitionNode,
} from 'graphql';
import { createSlot } from '../request/slot.js';
import { compiledRecordsFor } from './compile-records.js';
import type { Showing } from './compile-records.js';
import { compileVariables } from './compile-variables.js';
import { markOf, markPlain, vetFields } from './plain-fields.js';

// An operation of one field, with no author's code under it, needs nothing of graphql-js unless something goes wrong.
// Then graphql-js executes it after all, with what the field has already given, so that every error is its own.

type Values = Record<string, unknown>;

export interface Operation {
  readonly document: DocumentNode;
  readonly operation?: OperationDefinitionNode;
  readonly contextValue: object;
  readonly request: { readonly variables?: Values };
}

/** The reply's `data`, or undefined if graphql-js has to execute the operation. */
export type RunCompiled = (operation: Operation) => Promise<Values | undefined>;

type Start = (context: object, sent: Values | undefined) => Promise<Values | undefined> | undefined;

const outcomes = createSlot<{ readonly outcome: Promise<unknown>; readonly variables: Values }>('outcome');

/** Has each root field give its earlier outcome, if it has one: a write must not run twice. */
function makeRepeatable(schema: GraphQLSchema): void {
  const roots = [schema.getQueryType(), schema.getMutationType()];
  for (const field of roots.flatMap((type) => Object.values(type?.getFields() ?? {}))) {
    const { resolve } = field;
    if (!resolve) continue;
    field.resolve = (root, args, context, info) => {
      const earlier = outcomes.get(context);
      if (!earlier) return resolve(root, args, context, info);
      // What the fields of an execution share is kept on its variables.
      Object.assign(info.variableValues, earlier.variables);
      return earlier.outcome;
    };
    markPlain(field, markOf(field));
  }
}

async function resolveAndShow(
  resolve: () => unknown,
  show: (value: unknown) => unknown,
  showing: Showing,
): Promise<Values | undefined> {
  const { context, info, pending } = showing;
  const outcome = new Promise((settle) => settle(resolve()));
  outcomes.set(context, { outcome, variables: info.variableValues });
  try {
    const shown = show(await outcome);
    if (pending.length > 0) await Promise.all(pending);
    return { [info.path.key]: shown };
  } catch {
    void Promise.allSettled(pending);
    return undefined;
  }
}

function compile(schema: GraphQLSchema, { definitions }: DocumentNode, operation: OperationDefinitionNode): Start {
  const [node, other] = operation.selectionSet.selections;
  const parentType = schema.getRootType(operation.operation);
  if (node?.kind !== Kind.FIELD || other || node.directives?.length || !parentType) return () => undefined;
  const field = parentType.getFields()[node.name.value];
  const resolve: GraphQLFieldResolver<undefined, object> | undefined = field?.resolve;
  if (!field || !resolve) return () => undefined;

  const coerce = compileVariables(schema, operation);
  const fragments = Object.create(null) as GraphQLResolveInfo['fragments'];
  for (const each of definitions) if (each.kind === Kind.FRAGMENT_DEFINITION) fragments[each.name.value] = each;
  const path = { prev: undefined, key: (node.alias ?? node.name).value, typename: parentType.name };
  const { name: fieldName, type: returnType } = field;
  const fieldNodes = [node];
  return (context, sent) => {
    const variableValues = coerce(sent);
    const info = {
      fieldName,
      fieldNodes,
      returnType,
      parentType,
      path,
      schema,
      fragments,
      rootValue: undefined,
      operation,
      variableValues,
    };
    const { show, remainder } = compiledRecordsFor(context, info);
    if (remainder) return undefined;
    const args = getArgumentValues(field, node, variableValues);
    const showing: Showing = { context, info, pending: [] };
    return resolveAndShow(
      () => resolve(undefined, args, context, info),
      (value) => show(value, showing),
      showing,
    );
  };
}

/** For a server whose own plugins need no word of single fields. Each operation is compiled when it first comes. */
export function compileOperations(schema: GraphQLSchema): RunCompiled {
  makeRepeatable(schema);
  vetFields(schema);
  const known = new WeakMap<OperationDefinitionNode, Start>();
  return async ({ document, operation, contextValue, request }) => {
    if (!operation) return undefined;
    let start = known.get(operation);
    if (!start) known.set(operation, (start = compile(schema, document, operation)));
    try {
      return await start(contextValue, request.variables);
    } catch {
      // Only what comes before the resolver throws.
      return undefined;
    }
  };
}
