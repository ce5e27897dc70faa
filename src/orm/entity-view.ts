import { Collection, Reference } from '@mikro-orm/core';
import type { EntityMetadata } from '@mikro-orm/core';

/** A collection's items, a parent, or null for a parent that is hidden. */
export type Related = object[] | object | null;

/** MikroORM's `loadCount` asks the database even when all is loaded, and would count the hidden rows. */
function collectionOf(owner: object, items: object[]): Collection<object> {
  const collection = new Collection(owner, items);
  const countStored = collection.loadCount.bind(collection);
  const loadCount: typeof countStored = async (options) =>
    typeof options === 'object' && options.where ? countStored(options) : collection.length;
  return Object.defineProperty(collection, 'loadCount', { value: loadCount });
}

/**
 * The entity as one resolver is to see it. The real one is shared with the application, whose collections must be
 * neither cut to what the caller may see, nor shown whole. All else is read from the real one, and set on it.
 */
export function withRelations(entity: object, meta: EntityMetadata, related: ReadonlyMap<string, Related>): object {
  const real = entity as Record<string, unknown>;
  const differing = [...related].filter(([name, held]) => held !== null || real[name] !== null);
  if (differing.length === 0) return entity;

  const shown = new Map<string | symbol, unknown>();
  // The accessor of a stored property may keep it in a `#private` member, which only the real one has. Any other getter
  // may be made from relations.
  const isStored = (name: string | symbol): boolean =>
    typeof name === 'string' && Object.hasOwn(meta.properties, name) && meta.properties[name]?.persist !== false;
  const view = new Proxy(entity, {
    get: (_, name, receiver): unknown =>
      shown.has(name) ? shown.get(name) : Reflect.get(entity, name, isStored(name) ? entity : receiver),
    set: (_, name, value) => Reflect.set(entity, name, value),
  });
  for (const [name, held] of differing) {
    if (Array.isArray(held)) shown.set(name, collectionOf(view, held));
    else shown.set(name, held && Reference.isReference(real[name]) ? new Reference(held) : held);
  }
  return view;
}
