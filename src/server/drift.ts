import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import { Kind, OperationTypeNode, getNamedType, isEnumType, isObjectType } from 'graphql';
import type {
  DocumentNode,
  FieldNode,
  GraphQLError,
  GraphQLField,
  GraphQLNamedType,
  GraphQLSchema,
  OperationDefinitionNode,
  SelectionSetNode,
} from 'graphql';
import { QueryError } from '../request/query-error.js';
import { createSlot } from '../request/slot.js';
import type { RequestContext } from './application.js';

/** A sign that the database is no longer as the catalog said. Every name in it is the schema's, none the client's. */
export interface Drift {
  kind: 'null' | 'label' | 'value' | 'statement';
  /** The field of Query or Mutation. */
  list: string;
  /** Such as `Person.mood`. A failed statement does not tell. */
  field?: string;
  /** Of a failed statement. The message may quote a value, so it is never logged. */
  error?: { code: string; message: string };
}

export interface Sightings {
  drifts: Drift[];
  /** The operation was a query, so running it again changes nothing. */
  isRepeatable: boolean;
}

export const sightings = createSlot<Sightings>('drift');

// A column, table, operator, type or schema that is gone; a changed type; a withdrawn grant; a renamed enum label.
const DRIFT_STATES = /^(?:42703|42P01|42883|42704|3F000|42804|42846|42809|42501|22P02)$/;

interface Step {
  owner: string;
  field: GraphQLField<unknown, unknown>;
}

function fieldsIn(set: SelectionSetNode | undefined, document: DocumentNode): FieldNode[] {
  return (set?.selections ?? []).flatMap((node) => {
    if (node.kind === Kind.FIELD) return node;
    if (node.kind === Kind.INLINE_FRAGMENT) return fieldsIn(node.selectionSet, document);
    return document.definitions.flatMap((definition) =>
      definition.kind === Kind.FRAGMENT_DEFINITION && definition.name.value === node.name.value
        ? fieldsIn(definition.selectionSet, document)
        : [],
    );
  });
}

/** The schema's fields along an error's path, which holds the client's aliases. */
function stepsOf(
  { path = [] }: GraphQLError,
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Step[] {
  const steps: Step[] = [];
  let type: GraphQLNamedType | null | undefined = schema.getRootType(operation.operation);
  let nodes = fieldsIn(operation.selectionSet, document);
  for (const key of path.filter((step) => typeof step === 'string')) {
    const chosen = nodes.filter(({ alias, name }) => (alias ?? name).value === key);
    const field: Step['field'] | undefined = isObjectType(type)
      ? type.getFields()[chosen[0]?.name.value ?? '']
      : undefined;
    if (!type || !field) break;
    steps.push({ owner: type.name, field });
    type = getNamedType(field.type);
    nodes = chosen.flatMap(({ selectionSet }) => fieldsIn(selectionSet, document));
  }
  return steps;
}

function driftingStatement(error: unknown): Drift['error'] {
  // A typed error has been explained to the client, as a write's bad value is.
  if (typeof error !== 'object' || error === null || error instanceof QueryError) return undefined;
  const { code, message, cause } = error as { code?: unknown; message: string; cause?: unknown };
  return typeof code === 'string' && DRIFT_STATES.test(code) ? { code, message } : driftingStatement(cause);
}

function driftOf(raised: GraphQLError, locate: () => Step[]): Drift | undefined {
  const error = driftingStatement(raised.originalError);
  const isNull = raised.message.startsWith('Cannot return null for non-nullable field');
  // A float that is not finite is no drift.
  const isMisfit = /^(?:Enum "\w+"|Int|String|Boolean) cannot represent/.test(raised.message);
  const steps = error || isNull || isMisfit ? locate() : [];
  const [list, last] = [steps[0]?.field.name, steps.at(-1)];
  if (list === undefined || !last) return undefined;
  if (error) return { kind: 'statement', list, error };
  const kind = isNull ? 'null' : isEnumType(getNamedType(last.field.type)) ? 'label' : 'value';
  return { kind, list, field: `${last.owner}.${last.field.name}` };
}

export function keyOf({ kind, list, field, error }: Drift): string {
  return [kind, list, field ?? error?.code].join(' ');
}

/** Notes the drift that an operation met in the context's `sightings`. */
export function driftPlugin(): ApolloServerPlugin<RequestContext> {
  const listener: GraphQLRequestListener<RequestContext> = {
    async didEncounterErrors({ errors, schema, document, operation, contextValue }) {
      const seen = sightings.get(contextValue);
      if (!seen || !document || !operation) return;
      // A column can fail in every row.
      const distinct = new Map(errors.map((error) => [error.nodes?.[0], error]));
      const drifts = [...distinct.values()].flatMap(
        (error) => driftOf(error, () => stepsOf(error, schema, document, operation)) ?? [],
      );
      seen.drifts = [...new Map(drifts.map((drift) => [keyOf(drift), drift])).values()];
      seen.isRepeatable = operation.operation === OperationTypeNode.QUERY;
    },
  };
  return { requestDidStart: async () => listener };
}
