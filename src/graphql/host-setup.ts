import { isScalarType } from 'graphql';
import type { GraphQLScalarType } from 'graphql';
import { GraphQLJSON, GraphQLSafeInt } from 'graphql-scalars';
import { getMetadataStorage } from 'type-graphql';
import type { BuildSchemaOptions, ContainerType, ResolverData } from 'type-graphql';

const STOCK_SCALARS: Record<'json' | 'safeInt', GraphQLScalarType> = { json: GraphQLJSON, safeInt: GraphQLSafeInt };

/** TypeGraphQL asks for a field's type each time that it builds a schema. */
export const scalars = { ...STOCK_SCALARS };

/** A schema has one type of each name, so an application's own JSON or SafeInt serves the page types too. */
export function adoptHostScalars({ scalarsMap = [] }: Pick<BuildSchemaOptions, 'scalarsMap'>): void {
  Object.assign(scalars, STOCK_SCALARS);
  const { fields, params, fieldResolvers, queries, mutations } = getMetadataStorage();
  const used: unknown[] = [
    ...scalarsMap.map(({ scalar }) => scalar),
    ...[...fields, ...params, ...fieldResolvers].map((member) =>
      'getType' in member ? member.getType?.() : undefined,
    ),
    ...[...queries, ...mutations].map((operation) => operation.getReturnType()),
  ];
  for (const key of ['json', 'safeInt'] as const) {
    const stock = STOCK_SCALARS[key];
    scalars[key] = used.filter(isScalarType).find((type) => type !== stock && type.name === stock.name) ?? stock;
  }
}

/** An application's container may know only the classes that it registered. */
export function containerWith(
  own: object,
  container: BuildSchemaOptions['container'],
): BuildSchemaOptions['container'] {
  if (!container) return undefined;
  return (data: ResolverData): ContainerType => {
    const host = 'get' in container ? container : container(data);
    return { get: (type: unknown): unknown => (type === own.constructor ? own : host.get(type, data)) };
  };
}
