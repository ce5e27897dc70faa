import { Collection, Reference } from '@mikro-orm/core';

/** A collection's items, a parent, or null for a parent that is hidden. */
export type Related = object[] | object | null;

/**
 * The entity as one resolver is to see it. The real one is shared with the application, whose collections must be
 * neither cut to what the caller may see, nor shown whole. All else is read from the real one, and set on it.
 */
export function withRelations(entity: object, related: ReadonlyMap<string, Related>): object {
  const real = entity as Record<string, unknown>;
  const differing = [...related].filter(([name, held]) => held !== null || real[name] !== null);
  if (differing.length === 0) return entity;

  const shown = new Map<string | symbol, unknown>();
  const view = new Proxy(entity, {
    get: (_, name, receiver): unknown => (shown.has(name) ? shown.get(name) : Reflect.get(entity, name, receiver)),
    set: (_, name, value) => Reflect.set(entity, name, value),
  });
  for (const [name, held] of differing) {
    if (Array.isArray(held)) shown.set(name, new Collection(view, held));
    else shown.set(name, held && Reference.isReference(real[name]) ? new Reference(held) : held);
  }
  return view;
}
