import type { Config } from '../file/config-shape.js';
import type { RelationModel, TypeModel } from '../model/model.js';

/** The types that clients can reach from `root` by the relations that pass, each with a shortest route. */
export function routesFrom(
  root: TypeModel,
  passes: (relation: RelationModel) => boolean,
): Map<TypeModel, readonly RelationModel[]> {
  const routes = new Map<TypeModel, readonly RelationModel[]>([[root, []]]);
  for (const [type, route] of routes) {
    for (const relation of type.relations) {
      if (!routes.has(relation.target) && !relation.config.private && passes(relation))
        routes.set(relation.target, [...route, relation]);
    }
  }
  return routes;
}

export function pathOf(route: readonly RelationModel[]): string {
  return route.map(({ name }) => name).join('.');
}

/** Start-up has checked that none of these depends on a claim. */
export function publiclyReached({ lists }: Config, types: readonly TypeModel[]): Set<TypeModel> {
  const roots = types.filter(({ name }) => Object.values(lists).some((list) => list.public && list.type === name));
  return new Set(roots.flatMap((root) => [...routesFrom(root, () => true).keys()]));
}

/** All but the types that only rules and scopes look at, through private relations. A type that nothing uses yet counts. */
export function servedTypes({ lists }: Config, types: readonly TypeModel[]): TypeModel[] {
  const closureOf = (
    roots: readonly TypeModel[],
    passes: (relation: RelationModel, owner: TypeModel) => boolean,
  ): Set<TypeModel> => {
    const reached = new Set(roots);
    for (const type of reached) for (const each of type.relations) if (passes(each, type)) reached.add(each.target);
    return reached;
  };
  const shown = closureOf(
    types.filter(({ name }) => Object.values(lists).some((list) => list.type === name)),
    ({ name, config }, { fields }) =>
      !config.private || fields.some((field) => field.config.aggregate?.relation === name),
  );
  const targets = types.flatMap(({ relations }) =>
    relations.flatMap(({ config, target }) => (config.private ? target : [])),
  );
  const behindPrivate = closureOf(targets, () => true);
  return types.filter((type) => shown.has(type) || !behindPrivate.has(type));
}
