import { quoted } from '../../request/suggest.js';
import type { Problems } from '../file/problems.js';
import type { ScopeModel, TypeModel } from '../model/model.js';
import { membersOf, membershipAdvice } from './memberships.js';
import type { Membership } from './memberships.js';
import { claimedBy, conjunctsOf } from './rule-terms.js';
import { isOwnIdentity } from './words.js';

type Claimed = Pick<ScopeModel, 'column' | 'claim'> & { type: TypeModel };

/** Its scopes, and the parts of its read policy that say what a scope would. */
function claimsOf(type: TypeModel): Claimed[] {
  const read = type.rules.policy.get('read');
  const ruled = (read ? conjunctsOf(read) : []).flatMap((part) => claimedBy(part) ?? []);
  return [...type.scopes, ...ruled].map(({ column, claim }) => ({ type, column, claim }));
}

function adviceFor({ relations }: TypeModel, { type, column, claim }: Claimed, isMembership: boolean): string {
  if (!isMembership) return `Add "scope: [{ column: ${column.name}, claim: ${claim} }]".`;
  const parent = relations.find(({ link, target }) => link.kind === 'toOne' && target === type);
  const example = parent ? `, such as "policy: { read: { can: read, of: ${parent.name} } }"` : '';
  return `A scope by it would hide the rows of every colleague. Give it a read policy${example}.`;
}

/** Warns of types that restrict no rows, though their tables have a column by which other types do. */
export function auditScopes(
  unscoped: readonly TypeModel[],
  types: readonly TypeModel[],
  memberships: readonly Membership[],
  problems: Problems,
): void {
  const claims = types.flatMap(claimsOf).filter(({ column }) => !isOwnIdentity(column.name));
  const findsMembers = ({ type, column }: Claimed): boolean =>
    memberships.some((each) => each.user === type && each.column === column);
  for (const type of unscoped) {
    const own = memberships.filter((each) => membersOf(each).table === type.table);
    const namesMember = ({ column }: Claimed): boolean => own.some((each) => each.column.name === column.name);
    const found = type.table.columns.flatMap(({ name }) => claims.filter(({ column }) => column.name === name));
    const other = found.find((each) => !findsMembers(each) && !namesMember(each)) ?? found[0];
    if (!other) continue;
    const membership = namesMember(other) ? own.find((each) => membersOf(each) === type) : undefined;
    problems.warn(
      ['types', type.name],
      'unscoped',
      membership
        ? `${type.name} has no scope and no read policy. ${membershipAdvice(membership)}`
        : `${type.name} has no scope, though its table has the column ${quoted(other.column.name)}, by which ` +
            `${other.type.name} is scoped. ${adviceFor(type, other, findsMembers(other) || namesMember(other))}`,
    );
  }
}
