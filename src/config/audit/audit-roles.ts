import { groupBy } from '../../request/group-by.js';
import type { Config } from '../file/config-shape.js';
import type { ListConfig } from '../file/list-shape.js';
import type { Problems } from '../file/problems.js';
import { writeEntries } from '../file/writes-shape.js';
import type { RelationModel, TypeModel } from '../model/model.js';
import { pathOf, routesFrom } from './reach.js';

interface Entry {
  name: string;
  list: ListConfig;
  root: TypeModel;
}

/** Roles on a list guard that list alone. Warns where its type can be read without them. */
export function auditRoles(config: Config, types: readonly TypeModel[], problems: Problems): void {
  const byName = new Map(types.map((type) => [type.name, type]));
  const entries = Object.entries(config.lists).flatMap(([name, list]): Entry[] => {
    const root = byName.get(list.type);
    return root ? [{ name, list, root }] : [];
  });
  for (const [type, own] of groupBy(entries, ({ root }) => root)) {
    // The roles of a recycle bin are about the deleted rows.
    const guards = own.filter(({ list }) => list.roles && !list.deleted);
    const [guard] = guards;
    if (!guard) continue;
    const allowed = [...new Set(guards.flatMap(({ list }) => list.roles ?? []))];
    const rule = `${guard.name} keeps ${type.name} for ${allowed.join(' or ')}`;
    const open = own.filter(({ list }) => !list.roles && !list.where);
    // Roles on a list that narrows the rows, or that writes, may well be about that.
    if (guards.some(({ list }) => !list.where && writeEntries(list.writes).length === 0)) {
      for (const { name } of open) {
        problems.warn(['lists', name], 'rolesBypassed', `${rule}, but ${name} lists it without. Give it "roles".`);
      }
    }
    if (open.length === 0) auditRelations(type, allowed, rule, entries, problems);
  }
}

function auditRelations(
  guarded: TypeModel,
  allowed: readonly string[],
  rule: string,
  entries: readonly Entry[],
  problems: Problems,
): void {
  const admitsOthers = (roles: readonly string[] | undefined): boolean =>
    !roles || roles.some((role) => !allowed.includes(role));
  const told = new Set<RelationModel>();
  const visited = new Set<TypeModel>();
  const passes = ({ config, target }: RelationModel): boolean =>
    admitsOthers(config.roles) && target !== guarded && !visited.has(target);
  const others = entries.filter(({ list, root }) => root !== guarded && admitsOthers(list.roles));
  const isNear = ({ root }: Entry): number => Number(root.relations.some(({ target }) => target === guarded));

  for (const { name, root } of others.toSorted((a, b) => isNear(b) - isNear(a))) {
    for (const [owner, route] of routesFrom(root, passes)) {
      visited.add(owner);
      for (const relation of owner.relations.filter(({ config }) => !config.private)) {
        if (relation.target !== guarded || !admitsOthers(relation.config.roles) || told.has(relation)) continue;
        told.add(relation);
        problems.warn(
          ['types', owner.name, 'relations', relation.name],
          'rolesBypassed',
          `${rule}, but ${name} reaches it without, by ${pathOf([...route, relation])}. Give this relation "roles".`,
        );
      }
    }
  }
}
