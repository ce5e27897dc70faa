import { EntitySchema, Utils } from '@mikro-orm/core';
import type { EntityMetadata, EntityName, MetadataStorage } from '@mikro-orm/core';
import type { TypeOptions } from './type-options.js';

export interface TypeDefinition {
  readonly subject: object;
  readonly options: TypeOptions;
}

const definitions = new Map<object, TypeOptions>();
const classesInUse = new WeakSet<object>();

function classOf(entity: unknown): unknown {
  return EntitySchema.is(entity) ? entity.meta.class : entity;
}

/**
 * Sets the rules that hold wherever a list reads this entity or one that extends it: soft delete, scope, policy, and
 * what callers may see of its fields. Call it beside the entity, so that the two are always loaded together.
 */
export function defineType<T extends object, Context extends object = object, Name extends string = string>(
  entity: EntityName<T>,
  options: TypeOptions<NoInfer<T>, Context, Name>,
): void {
  if (definitions.has(entity)) throw new Error(`defineType was called twice for ${Utils.className(entity)}.`);
  if (classesInUse.has(classOf(entity) as object)) {
    throw new Error(`defineType came too late for ${Utils.className(entity)}: call it before the schema is built.`);
  }
  definitions.set(entity, options as TypeOptions);
}

/** For an entity that no later schema will use. */
export function forgetType(entity: object): void {
  definitions.delete(entity);
}

/** Returns a look-up of the definitions that apply to an entity, its ancestors' first. */
export function definitionsIn(metadata: MetadataStorage): (meta: EntityMetadata) => TypeDefinition[] {
  const byClass = new Map<unknown, TypeDefinition[]>();
  for (const [subject, options] of definitions) {
    byClass.set(classOf(subject), [...(byClass.get(classOf(subject)) ?? []), { subject, options }]);
  }
  return (meta) => {
    const lineage = new Set<unknown>([meta.class]);
    for (const ancestor of lineage) {
      if (typeof ancestor !== 'function' || ancestor === Function.prototype) continue;
      classesInUse.add(ancestor);
      lineage.add(Object.getPrototypeOf(ancestor));
      lineage.add(classOf(metadata.find(ancestor as EntityName)?.extends));
    }
    return [...lineage].reverse().flatMap((ancestor) => byClass.get(ancestor) ?? []);
  };
}
