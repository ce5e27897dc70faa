import type { Table } from '../../catalog/catalog.js';
import type { QueryGroup } from '../../request/types.js';
import { routesFrom } from '../audit/reach.js';
import type { ListConfig } from '../file/list-shape.js';
import type { RelationModel, RuleModel, TypeModel } from './model.js';
import { allRulesOf, endOf } from './resolve-rules.js';

/** The relations that a path starts with. */
function relationsOn(root: TypeModel, path = ''): RelationModel[] {
  const route: RelationModel[] = [];
  for (const step of path.split('.')) {
    const relation = endOf(root, route).relations.find(({ name }) => name === step);
    if (!relation) break;
    route.push(relation);
  }
  return route;
}

function relationsInGroup(owner: TypeModel, group: QueryGroup | undefined): RelationModel[] {
  const route = relationsOn(owner, group?.relation ?? undefined);
  const type = endOf(owner, route);
  return [
    ...route,
    ...(group?.filters ?? []).flatMap(({ field }) => relationsOn(type, field)),
    ...(group?.groups ?? []).flatMap((inner) => relationsInGroup(type, inner)),
  ];
}

function relationsInRule({ route, up, parts }: RuleModel): RelationModel[] {
  return [...route, ...(up ? [up] : []), ...parts.flatMap(relationsInRule)];
}

/** The relations that a type's own options follow, private or not. */
function relationsUsedBy(type: TypeModel): RelationModel[] {
  return [
    ...type.scopes.flatMap(({ route }) => route),
    ...allRulesOf(type).flatMap(relationsInRule),
    ...type.relations.filter(({ config }) => config.onDelete),
    ...type.fields.flatMap(({ config: { aggregate } }) =>
      aggregate ? relationsOn(type, `${aggregate.relation}.${aggregate.field ?? ''}`) : [],
    ),
  ];
}

/** The tables that a list's statements may read, by type: those that clients can reach, and those that rules look at. */
export function tablesRead(root: TypeModel, list: ListConfig, all: readonly TypeModel[]): Map<TypeModel, Table[]> {
  const shown = new Set(routesFrom(root, () => true).keys());
  const followed = new Set([
    ...[...shown].flatMap(({ relations }) => relations.filter(({ config }) => !config.private)),
    ...relationsInGroup(root, list.where),
    ...relationsUsedBy(root),
  ]);
  const types = new Set([root]);
  for (const { target, config, link } of followed) {
    for (const next of relationsInGroup(target, config.where)) followed.add(next);
    // Links are read as rows of the type that has a policy on their table.
    const linkTypes = all.filter((type) => link.kind === 'through' && type.table === link.table && type.config.policy);
    for (const type of [target, ...linkTypes].filter((each) => !types.has(each))) {
      types.add(type);
      for (const next of relationsUsedBy(type)) followed.add(next);
    }
  }
  const tablesOf = (type: TypeModel): Table[] => [
    type.table,
    ...(shown.has(type) ? type.fields.flatMap(({ dictionary }) => dictionary?.table ?? []) : []),
    ...type.relations.flatMap((relation) =>
      followed.has(relation) && relation.link.kind === 'through' ? relation.link.table : [],
    ),
  ];
  return new Map([...types].map((type) => [type, tablesOf(type)]));
}
