import type { GraphQLSchema } from 'graphql';
export declare function plugin(schema: GraphQLSchema): string;
