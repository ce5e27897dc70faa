import type { Config } from '../file/config-shape.js';
import type { ListConfig } from '../file/list-shape.js';
import { writeEntries } from '../file/writes-shape.js';
import type { RelationModel, TypeModel } from '../model/model.js';
import { describePolicies } from './describe-policy.js';
import { pathOf, routesFrom } from './reach.js';

const either = (roles: readonly string[]): string => roles.join(' or ');
const except = (roles: readonly string[] = []): string => (roles.length > 0 ? ` except for ${either(roles)}` : '');

function audienceOf({ roles, public: isPublic }: ListConfig, { auth }: Config): string {
  if (roles) return `the role ${either(roles)}`;
  return auth && !isPublic ? 'any caller with a token' : 'anyone, with no token';
}

function rulesOf(
  { scopes, config, table, fields, rules }: TypeModel,
  { auth }: Config,
  way: Pick<ListConfig, 'where' | 'deleted'>,
): string[] {
  const rows = [
    ...scopes.map(({ route, column, claim, exceptRoles }) => {
      const path = [...route, column].map(({ name }) => name).join('.');
      return `${path} = claim ${claim}${except(exceptRoles)}`;
    }),
    ...(rules.policy.has('read') ? ['its policy'] : []),
    ...(auth?.rowLevelSecurity && table.rowSecurity === 'on' ? ['row-level security'] : []),
    ...(config.softDelete ? [way.deleted ? 'being deleted' : 'soft delete'] : []),
    ...(way.where ? ['"where"'] : []),
  ];
  return [
    rows.length > 0 ? `rows by ${rows.join(', ')}` : 'every row',
    ...fields.flatMap(({ name, config: { roles, mask, writeOnly } }) => [
      ...(writeOnly ? [`${name} never read`] : []),
      ...(roles ? [`${name} only for ${either(roles)}`] : []),
      ...(rules.visible.has(name) ? [`${name} only on some rows`] : []),
      ...(mask ? [`${name} masked${except(typeof mask === 'string' ? [] : mask.exceptRoles)}`] : []),
    ]),
  ];
}

function writesOf({ writes = {}, public: isPublic }: ListConfig, { auth }: Config): string[] {
  const actions = writeEntries(writes).map(({ at, write }) => {
    const action = at.at(-1) ?? '';
    if (write.roles) return `${action} for the role ${either(write.roles)}`;
    return auth && isPublic && !write.public ? `${action} with a token` : action;
  });
  return actions.length > 0 ? [`  Writes: ${actions.join('; ')}`] : [];
}

/** Each type by the route that asks least of the caller, and again for each role that opens another way to it. */
function routesByEase(root: TypeModel, list: ListConfig): [TypeModel, readonly RelationModel[]][] {
  const isOpen = ({ config: { roles } }: RelationModel): boolean =>
    !roles || (list.roles?.every((role) => roles.includes(role)) ?? false);
  const open = new Map([
    ...routesFrom(root, isOpen),
    ...routesFrom(root, (relation) => isOpen(relation) && !relation.config.where),
  ]);
  const all = routesFrom(root, () => true);
  const roles = new Set(
    [...all.keys()].flatMap(({ relations }) => relations.flatMap(({ config }) => config.roles ?? [])),
  );
  const byRole = [...roles].flatMap((role) => [
    ...routesFrom(root, (relation) => isOpen(relation) || (relation.config.roles?.includes(role) ?? false)),
  ]);
  const guarded = [...byRole, ...[...all].filter(([type]) => !byRole.some(([other]) => other === type))];
  const distinct = new Map(guarded.filter(([type]) => !open.has(type)).map((entry) => [pathOf(entry[1]), entry]));
  return [...open, ...distinct.values()];
}

/** The text of `check --reach`. */
export function describeReach(config: Config, types: readonly TypeModel[]): string {
  const byName = new Map(types.map((type) => [type.name, type]));
  const sections = Object.entries(config.lists).map(([name, list]) => {
    const root = byName.get(list.type);
    const lines = (root ? routesByEase(root, list) : []).map(([type, route]) => {
      const needed = new Set(route.flatMap(({ config: { roles } }) => (roles ? `the role ${either(roles)}` : [])));
      const way = route.length > 0 ? ` by ${pathOf(route)}` : '';
      const audience = needed.size > 0 ? `, for ${[...needed].join(' and ')}` : '';
      return `  ${type.name}${way}${audience}: ${rulesOf(type, config, route.at(-1)?.config ?? list).join('; ')}`;
    });
    return [`${name}, for ${audienceOf(list, config)}`, ...lines, ...writesOf(list, config)].join('\n');
  });
  return [...sections, ...describePolicies(config, types)].join('\n\n');
}
