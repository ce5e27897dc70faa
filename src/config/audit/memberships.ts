import { displayName } from '../../catalog/catalog.js';
import type { Column } from '../../catalog/catalog.js';
import { flow } from '../init/yaml-text.js';
import type { RelationModel, RuleModel, TypeModel } from '../model/model.js';
import { allRulesOf, endOf } from '../model/resolve-rules.js';
import { numbered } from '../names.js';
import { pathOf } from './reach.js';
import { claimedBy, conjunctsOf } from './rule-terms.js';

/** A scope or a rule that looks for the caller among many rows, such as the members of an organisation. */
export interface Membership {
  /** The type that has the scope or the rule. */
  user: TypeModel;
  /** The type that has members. */
  group: TypeModel;
  /** From the group to the members. It starts with a to-many relation. */
  route: readonly [RelationModel, ...RelationModel[]];
  column: Column;
  claim: string;
}

function membershipAlong(
  user: TypeModel,
  start: TypeModel,
  route: readonly RelationModel[],
  { column, claim }: Pick<Membership, 'column' | 'claim'>,
): Membership[] {
  const index = route.findLastIndex(({ link }) => link.kind === 'toMany' || link.kind === 'through');
  const first = route[index];
  if (!first) return [];
  return [
    { user, group: endOf(start, route.slice(0, index)), route: [first, ...route.slice(index + 1)], column, claim },
  ];
}

function membershipsIn(user: TypeModel, rule: RuleModel): Membership[] {
  const own = rule.parts.flatMap(conjunctsOf).flatMap((part) => {
    const claimed = rule.route.length > 0 && claimedBy(part);
    return claimed ? membershipAlong(user, rule.type, [...rule.route, ...part.route], claimed) : [];
  });
  return [...own, ...rule.parts.flatMap((part) => membershipsIn(user, part))];
}

export function membershipsOf(types: readonly TypeModel[]): Membership[] {
  return types.flatMap((type) => [
    ...type.scopes.flatMap((scope) => membershipAlong(type, type, scope.route, scope)),
    ...allRulesOf(type).flatMap((rule) => membershipsIn(type, rule)),
  ]);
}

export function membersOf({ group, route }: Membership): TypeModel {
  return endOf(group, route);
}

function namesOf(columns: readonly Column[]): string | string[] {
  const names = columns.map(({ name }) => name);
  return names.length === 1 ? names.join() : names;
}

/** The relation that leads back from a relation's target, and what to add to the file if there is none. */
function wayBack(owner: TypeModel, { link, target }: RelationModel): { name: string; addition?: string } {
  const held = String(namesOf((link.kind === 'through' ? link.from : link.join).columns));
  const known = target.relations.find(({ target: back, link: other, config }) => {
    if (back !== owner || config.where) return false;
    if (link.kind === 'through' || other.kind === 'through')
      return (
        link.kind === 'through' &&
        other.kind === 'through' &&
        other.table === link.table &&
        String(namesOf(other.to.columns)) === held
      );
    return (other.kind === 'toOne') !== (link.kind === 'toOne') && String(namesOf(other.join.columns)) === held;
  });
  if (known) return known;
  const wanted = owner.name.charAt(0).toLowerCase() + owner.name.slice(1);
  const name = numbered(wanted, (each) =>
    [...target.fields, ...target.relations].some((member) => member.name === each),
  );
  let way: object;
  if (link.kind === 'through') {
    way = {
      through: { table: displayName(link.table), from: namesOf(link.to.columns), to: namesOf(link.from.columns) },
    };
  } else {
    const { columns, references } = link.join;
    const [key, pointedAt] = link.kind === 'toOne' ? ['foreignColumn', target] : ['column', owner];
    const isByKey = String(namesOf(references)) === String(namesOf(pointedAt.key));
    way = { [key]: namesOf(columns), ...(!isByKey && { references: namesOf(references) }) };
  }
  return {
    name,
    addition: `${target.name} the relation "${name}: ${flow({ type: owner.name, ...way, private: true })}"`,
  };
}

/** What to do with the members' type. A scope by the claim would leave each caller with their own rows alone. */
export function membershipAdvice(membership: Membership): string {
  const { user, group, route, column, claim } = membership;
  const members = membersOf(membership);
  const back = route.map((step, index) => wayBack(endOf(group, route.slice(0, index)), step)).reverse();
  const some = [...back.map(({ name }) => name), pathOf(route)].join('.');
  const field = members.fields.find((each) => each.column === column)?.name ?? column.name;
  const policy = `${members.name} "policy: ${flow({ read: { some, where: { field, op: 'EQ', claim } } })}"`;
  const additions = [...back.flatMap(({ addition }) => addition ?? []), policy];
  return (
    `${user.name} looks for the caller in it, so a scope by "${column.name}" would hide every colleague. ` +
    `If only rules need it, give it no list, and give ${group.name}.${route[0].name} "private: true". ` +
    `To show colleagues, give ${additions.join(', and ')}.`
  );
}
