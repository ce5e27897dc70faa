import 'reflect-metadata';
import { getMetadataStorage } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { EnumFinder } from '../orm/read-columns.js';
import type { FieldNamer } from '../plan/write/row-shape.js';
import type { EnumValues } from '../values/converter.js';

// What TypeGraphQL's decorators recorded, which the built schema no longer shows.

export interface DeclaredField {
  readonly property: string;
  /** A getter, method or field resolver gives its value. */
  readonly isAuthored: boolean;
  /** Middleware or `@Authorized` runs for it, and may look at the rest of the record. */
  readonly isWatched: boolean;
  readonly needs: readonly string[];
  /** The roles of its `@Authorized`. */
  readonly authorized?: readonly unknown[];
}

export interface TypeMetadata {
  readonly findEnum: EnumFinder;
  readonly fieldNameOf: FieldNamer;
  /** By name in the schema. */
  fieldsOf(type: object): Map<string, DeclaredField>;
  /** The class of the field's type. */
  classOfField(type: object, property: string): unknown;
}

const declaredNeeds = new WeakMap<object, Map<string, readonly string[]>>();

/**
 * Names the relations and lazy properties that a getter or field resolver reads from its entity. Its other properties
 * are always there. A path such as `team.lead` loads each relation on the way.
 */
export function Needs(...paths: string[]): MethodDecorator {
  return (prototype, method) => {
    const needs = declaredNeeds.get(prototype.constructor) ?? new Map<string, readonly string[]>();
    declaredNeeds.set(prototype.constructor, needs.set(String(method), paths));
  };
}

export function typeNameOf(type: ClassType): string {
  const declared = getMetadataStorage().objectTypes.find(({ target }) => target === type);
  if (declared) return declared.name;
  throw new TypeError(
    `Expected ${type.name} to be an @ObjectType. Decorate it with TypeGraphQL's, or give @ListQuery the records' "type". NestJS's own @ObjectType does not count: code-first Nest is not supported, and its guards do not run on lists.`,
  );
}

export function lineageOf(type: object): object[] {
  const parent = Object.getPrototypeOf(type) as object;
  return typeof parent === 'function' && parent !== Function.prototype ? [...lineageOf(parent), type] : [type];
}

/** The roles of the `@Authorized` on a member, or else on its class. */
export function rolesOn(target: object, member: string): readonly unknown[] | undefined {
  const { authorizedFields, authorizedResolver } = getMetadataStorage();
  const own = authorizedFields.find((each) => each.target === target && each.fieldName === member);
  return (own ?? authorizedResolver.find((each) => each.target === target))?.roles;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): (type: object) => T[] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return (type) => lineageOf(type).flatMap((ancestor) => groups.get(ancestor) ?? []);
}

/** `resolvers` are the schema's classes; the field resolvers of other classes are not in it. */
export function readTypeMetadata(resolvers: readonly object[] = []): TypeMetadata {
  const storage = getMetadataStorage();
  const enums = new Set<unknown>(storage.enums.map(({ enumObj }) => enumObj));
  const inSchema = new Set(resolvers.flatMap(lineageOf));
  const resolved = storage.fieldResolvers.filter(({ kind, target }) => kind === 'internal' || inSchema.has(target));
  const fieldsOn = groupBy(storage.fields, ({ target }) => target);
  const resolversOn = groupBy(resolved, ({ getObjectType, target }) => getObjectType?.() ?? target);
  const watchersOn = groupBy([...storage.middlewares, ...storage.authorizedFields], ({ target }) => target);
  const classWatchersOn = groupBy(
    [...storage.resolverMiddlewares, ...storage.authorizedResolver],
    ({ target }) => target,
  );
  const classOfField = (type: object, property: string): unknown =>
    fieldsOn(type)
      .findLast(({ name }) => name === property)
      ?.getType();

  return {
    classOfField,
    fieldNameOf: ({ meta }, property) =>
      fieldsOn(meta.class).findLast(({ name }) => name === property)?.schemaName ?? property,
    findEnum(type, property) {
      const fieldType = classOfField(type, property);
      return enums.has(fieldType) ? (fieldType as EnumValues) : undefined;
    },
    fieldsOf(type) {
      const fields = new Map<string, DeclaredField>();
      const watched = new Set(watchersOn(type).map(({ fieldName }) => fieldName));
      for (const { name, schemaName, target } of fieldsOn(type)) {
        fields.set(schemaName, {
          property: name,
          isAuthored: false,
          isWatched: watched.has(name) || classWatchersOn(type).length > 0,
          needs: [],
          authorized: rolesOn(target, name),
        });
      }
      for (const { methodName, schemaName, target } of resolversOn(type)) {
        const needs = lineageOf(target).flatMap((owner) => declaredNeeds.get(owner)?.get(methodName) ?? []);
        fields.set(schemaName, {
          property: fields.get(schemaName)?.property ?? methodName,
          isAuthored: true,
          isWatched: false,
          needs,
          authorized: rolesOn(target, methodName) ?? fields.get(schemaName)?.authorized,
        });
      }
      return fields;
    },
  };
}
