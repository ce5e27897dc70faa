import type { Config } from '../file/config-shape.js';
import type { RelationModel, TypeModel } from '../model/model.js';

/** The types that can be reached from `root` by the relations that pass, each with a shortest route. */
export function routesFrom(
  root: TypeModel,
  passes: (relation: RelationModel) => boolean,
): Map<TypeModel, readonly RelationModel[]> {
  const routes = new Map<TypeModel, readonly RelationModel[]>([[root, []]]);
  for (const [type, route] of routes) {
    for (const relation of type.relations) {
      if (!routes.has(relation.target) && passes(relation)) routes.set(relation.target, [...route, relation]);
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
