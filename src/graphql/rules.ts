import type { GraphQLSchema } from 'graphql';
import { Extensions, createParameterDecorator } from 'type-graphql';
import { callerRules } from '../execute/caller-rules.js';
import type { CallerRules } from '../execute/caller-rules.js';
import type { Database } from '../model/entity.js';
import { accessOf, executionOf } from './execution.js';
import type { CallerOf } from './execution.js';
import { lineageOf } from './type-metadata.js';

/** What `buildListSchema` leaves in the schema's `extensions.querygate`. */
export interface SchemaRules {
  readonly databases: readonly Database[];
  readonly callerOf: CallerOf | undefined;
}

const users = new WeakSet<object>();

export function usesRules(resolvers: readonly object[]): boolean {
  return resolvers.flatMap(lineageOf).some((resolver) => users.has(resolver));
}

function rulesIn(schema: GraphQLSchema, user: string): SchemaRules {
  const rules = schema.extensions.querygate as SchemaRules | undefined;
  if (!rules) throw new Error(`A schema ${user} must come from buildListSchema, not buildSchema.`);
  return rules;
}

/** What `@Rules` gives, for code that TypeGraphQL does not call, such as a subgraph's `__resolveReference`. */
export function rulesFor(schema: GraphQLSchema, context: object): CallerRules {
  const { databases, callerOf } = rulesIn(schema, 'for rulesFor');
  return callerRules(databases, accessOf({ context, records: 0 }, callerOf));
}

/** Gives a resolver's parameter the `CallerRules` of the request. */
export function Rules(): ParameterDecorator {
  const decorate = createParameterDecorator(({ context, info }) => {
    const rules = rulesIn(info.schema, 'with @Rules');
    return callerRules(rules.databases, accessOf(executionOf(context, info), rules.callerOf));
  });
  return (prototype, method, index) => {
    users.add(prototype.constructor);
    Extensions({ querygateRules: true })(prototype, method ?? '');
    decorate(prototype, method ?? '', index);
  };
}
