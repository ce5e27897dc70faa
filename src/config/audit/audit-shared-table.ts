import { listed, quoted } from '../../request/suggest.js';
import type { Problems } from '../file/problems.js';
import type { FieldModel, ScopeModel, TypeModel } from '../model/model.js';
import { givesAway } from './audit-visible.js';
import { columnsShown } from './columns-shown.js';
import { readTerm, readersOf, ruleFor } from './guards.js';
import type { OfferedChange } from './guards.js';
import { membersOf, membershipAdvice } from './memberships.js';
import type { Membership } from './memberships.js';
import { implies, rolesTerm, scopeTerm, termOf } from './rule-terms.js';

function isWithin(roles: readonly string[] = [], allowed: readonly string[] = []): boolean {
  return roles.every((role) => allowed.includes(role));
}

function holdsAsMuch(own: ScopeModel, other: ScopeModel): boolean {
  return own.column === other.column && own.claim === other.claim && isWithin(own.exceptRoles, other.exceptRoles);
}

/** The rules on rows of `strict` that `type` lacks. */
function lackedRowRules(type: TypeModel, strict: TypeModel): string[] {
  const scopes = strict.scopes.filter(
    (scope) => !type.scopes.some((own) => holdsAsMuch(own, scope)) && !implies(readTerm(type), scopeTerm(scope)),
  );
  const read = strict.rules.policy.get('read');
  // A type that nobody reads is there for rules, and says nothing of who should read its table.
  const hasPolicy =
    read?.given === false
      ? type.scopes.length > 0 || type.rules.policy.has('read')
      : implies(readTerm(type), termOf(read));
  return [
    ...scopes.map(
      ({ route, column }) => `the scope by ${quoted([...route, column].map(({ name }) => name).join('.'))}`,
    ),
    ...(hasPolicy ? [] : ['the read policy']),
  ];
}

function showsMore(type: TypeModel, strict: TypeModel, guarded: FieldModel): boolean {
  const allowed = readersOf(guarded);
  const { column } = guarded;
  if (type.fields.some((field) => givesAway(type, field, strict, guarded))) return true;
  if (!allowed || !column) return false;
  const shown = type.fields.filter((field) => columnsShown(field, type.table).includes(column)).map(readersOf);
  return shown.some((readers) => !readers || !isWithin(readers, allowed));
}

function lackedOtherRules(type: TypeModel, strict: TypeModel, offered: readonly OfferedChange[]): string[] {
  const [own, other] = [type.config.softDelete, strict.config.softDelete];
  const hidesDeleted = !other || (own?.column === other.column && String(own.active) === String(other.active));
  const changes = offered.filter(({ type: changed, change, roles }) => {
    if (changed !== type) return false;
    const held = { all: [readTerm(type), termOf(ruleFor(type, change)), ...roles.map(rolesTerm)] };
    return !implies(held, termOf(ruleFor(strict, change)));
  });
  return [
    ...(hidesDeleted ? [] : ['the soft delete']),
    ...strict.fields
      .filter((field) => showsMore(type, strict, field))
      .map(({ name }) => `the guard on ${quoted(name)}`),
    ...new Set(changes.map(({ change }) => `the ${change} policy`)),
  ];
}

/** Warns where a type lacks a rule of another that is `sharing` its table. */
export function auditSharedTable(
  type: TypeModel,
  sharing: readonly TypeModel[],
  { offered, memberships }: { offered: readonly OfferedChange[]; memberships: readonly Membership[] },
  problems: Problems,
): void {
  for (const strict of sharing.filter((each) => each !== type)) {
    const onRows = lackedRowRules(type, strict);
    const rules = [...onRows, ...lackedOtherRules(type, strict, offered)];
    if (rules.length === 0) continue;
    const isOpen = type.scopes.length === 0 && !type.rules.policy.has('read');
    const membership = isOpen && onRows.length > 0 && memberships.find((each) => membersOf(each) === type);
    const advice = membership ? membershipAdvice(membership) : 'Give it the same rules.';
    problems.warn(
      ['types', type.name],
      'laxerType',
      `${type.name} reads the table of ${strict.name} without ${listed(rules)}. ${advice}`,
    );
  }
}
