import { apiLosses } from './api.ts';
import { commandLosses, type CommandShape } from './commands.ts';
import { entryPointLosses } from './entry-points.ts';
import { graphqlLosses } from './graphql-schema.ts';
import { jsonSchemaLosses, type JsonSchema } from './json-schema.ts';
import type { Surface } from './read-surface.ts';

function fileLosses(name: string, before: string, after: string): string[] {
  if (name.endsWith('.graphql')) return graphqlLosses(before, after);
  if (name.endsWith('.api.ts')) return apiLosses(before, after);
  // These went in to make the schemas.
  if (/\.(yaml|sql)$/.test(name)) return [];
  const [was, is] = [before, after].map((text): unknown => JSON.parse(text));
  if (name === 'config.schema.json') return jsonSchemaLosses(was as JsonSchema, is as JsonSchema);
  if (name === 'commands.json') return commandLosses(was as CommandShape, is as CommandShape);
  if (name === 'entry-points.json') return entryPointLosses(was, is);
  throw new Error(`Nothing compares ${name}.`);
}

export function findLosses(before: Surface, after: Surface): string[] {
  return [...before].flatMap(([name, was]) => {
    const is = after.get(name);
    if (is === undefined) return [`${name} is gone`];
    return is === was ? [] : fileLosses(name, was, is).map((loss) => `${name}: ${loss}`);
  });
}
