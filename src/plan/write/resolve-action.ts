import type { ActionOptions } from '../../list/write-options.js';
import { checkKeys, checkRoles } from '../../model/check-keys.js';
import { within } from '../../model/definition-error.js';
import type { Report } from '../../model/definition-error.js';
import type { Entity } from '../../model/entity.js';
import { resolveRule } from '../../model/resolve-rule.js';
import type { ResolvedRule } from '../../model/resolved-rule.js';
import { quoted } from '../../request/suggest.js';
import { WRITE_ACTIONS } from '../../request/writes.js';
import { checkRule } from '../plan-rule.js';
import type { Fill } from './assignment.js';
import { checkWritable, resolveRow } from './resolve-row.js';
import { fieldFor, hasColumn } from './row-shape.js';
import type { FieldNamer, InputField, RowShape } from './row-shape.js';
import { resolveFill, storedColumnNamed, typeWritesOf } from './type-writes.js';

/** An update with a name and a rule of its own. */
export interface NamedAction {
  readonly name: string;
  /** It is tested before the action, and not after. By default it is the type's `policy.update`. */
  readonly allow: ResolvedRule | undefined;
  readonly set: readonly Fill[];
  readonly required: readonly InputField[];
  readonly call: string | undefined;
}

function resolveSet(shape: RowShape, set: NonNullable<ActionOptions['set']>, report: Report): Fill[] {
  const { entity } = shape;
  const { version, flag } = typeWritesOf(entity);
  return Object.entries(set).flatMap(([name, source]) => {
    const here = within(report, name);
    const column = storedColumnNamed(entity, name, here);
    if (!column) return [];
    if (hasColumn([...entity.key, ...(version ? [version] : []), ...(flag ? [flag.active.column] : [])], column))
      here([], 'An action cannot set the key, the version or the soft-delete flag.');
    else if (fieldFor(shape, column))
      here([], 'This is among the "fields" too. Either the caller sends it, or the action sets it.');
    else if (Object(source) !== source)
      here([], 'Expected "value", "claim" or "generate", such as { value: approved }.');
    else {
      checkKeys(source, ['value', 'claim', 'generate'], here);
      return resolveFill(column, { ...source, on: 'update' }, here);
    }
    return [];
  });
}

export function resolveAction(
  entity: Entity,
  name: string,
  options: ActionOptions,
  nameOf: FieldNamer,
  report: Report,
): { named: NamedAction; shape: RowShape } {
  const { fields = [], set = {}, call } = options;
  checkKeys(options, ['allow', 'set', 'fields', 'required', 'call', 'roles', 'authenticated'], report);
  checkRoles(options.roles, within(report, 'roles'));
  if (!/^[a-z][A-Za-z0-9_]*$/.test(name))
    report([], 'The name of an action starts with a small letter, as in "sendBack".');
  if (name === 'can') report([], 'Records have a field "can". Choose another name.');
  if ((WRITE_ACTIONS as readonly string[]).includes(name))
    report([], `${quoted(name)} is a write already. Choose another name.`);
  if (call !== undefined && (typeof call !== 'string' || call === ''))
    report(['call'], 'Expected the name of a function.');

  const place = { creates: false, updates: true, inherited: [], nameOf };
  if (fields.length === 0) checkWritable(entity, report);
  const shape = fields.length > 0 ? resolveRow(entity, { fields }, place, report) : { entity, fields: [], add: [] };
  const required = (options.required ?? []).flatMap((property, index) => {
    if (!fields.includes(property))
      report(['required', index], `${quoted(property)} must be among this action's "fields".`);
    return shape.fields.filter((field) => field.property === property);
  });
  const allow = Object.hasOwn(options, 'allow')
    ? resolveRule(entity, options.allow, within(report, 'allow'))
    : entity.policy.update;
  if (allow) checkRule(entity, allow);
  return { shape, named: { name, allow, set: resolveSet(shape, set, within(report, 'set')), required, call } };
}
