import { EntitySchema } from '@mikro-orm/core';
import { getMetadataStorage } from 'type-graphql';
import { forgetType } from '../../model/define-type.js';

/**
 * TypeGraphQL, MikroORM and `defineType` keep every declaration for the life of the process, so each reload would
 * add a schema's worth. This takes back, once `build` has ended, what it declared before it first waited.
 */
export async function withoutLeftovers<T>(build: () => Promise<T>): Promise<T> {
  const storage = getMetadataStorage() as unknown as Record<string, unknown>;
  const entriesOf = (name: string): unknown[] => storage[name] as unknown[];
  const names = Object.keys(storage).filter((name) => Array.isArray(storage[name]));
  const earlier = new Set<unknown>([...names.flatMap(entriesOf), ...EntitySchema.REGISTRY.keys()]);

  const building = build();
  const declared = new Set(names.flatMap(entriesOf).filter((entry) => !earlier.has(entry)));
  const classes = [...EntitySchema.REGISTRY.keys()].filter((entity) => !earlier.has(entity));
  try {
    return await building;
  } finally {
    for (const name of names) storage[name] = entriesOf(name).filter((entry) => !declared.has(entry));
    for (const entity of classes) {
      EntitySchema.REGISTRY.delete(entity);
      forgetType(entity);
    }
  }
}
