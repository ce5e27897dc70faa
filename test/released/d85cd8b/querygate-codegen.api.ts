import type { GraphQLSchema } from 'graphql';
export declare function plugin(schema: GraphQLSchema, _documents?: unknown, config?: {
    scalars?: Record<string, string | {
        input: string;
    }>;
}): string;
