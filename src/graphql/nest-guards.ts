import 'reflect-metadata';
import { getMetadataStorage } from 'type-graphql';
import { DefinitionError } from '../model/definition-error.js';
import { lineageOf } from './type-metadata.js';

/** Where Nest's `@UseGuards` keeps its guards: on the class, or on the method's function. */
const GUARDS = '__guards__';

function hasGuards(holder: unknown): boolean {
  const guards: unknown = typeof holder === 'function' ? Reflect.getOwnMetadata(GUARDS, holder) : undefined;
  return Array.isArray(guards) && guards.length > 0;
}

function listMethodsOf(classes: readonly object[]): Set<string> {
  const declared = getMetadataStorage().fieldExtensions.filter(
    ({ target, extensions }) => classes.includes(target) && (extensions.querygate ?? extensions.querygateWrites),
  );
  return new Set(declared.map(({ fieldName }) => fieldName));
}

/** Only Nest's own router runs its guards. Here they would let every caller through. */
export function refuseNestGuards(resolvers: readonly object[]): void {
  const message =
    "Nest's @UseGuards does not run on a list, so it would keep nobody out. Remove it, and give the list " +
    '"authenticated" or "roles", or use TypeGraphQL\'s @Authorized or @UseMiddleware.';
  const problems = resolvers.flatMap((resolver) => {
    const classes = lineageOf(resolver) as { name: string; prototype: object }[];
    const name = classes.at(-1)?.name ?? '';
    const isGuarded = (method: string): boolean =>
      classes.some(
        (each) => hasGuards(each) || hasGuards(Object.getOwnPropertyDescriptor(each.prototype, method)?.value),
      );
    return [...listMethodsOf(classes)]
      .filter(isGuarded)
      .map((method) => ({ subject: resolver, name, at: [method], message }));
  });
  if (problems.length > 0) throw new DefinitionError(problems);
}
