import type { Caller } from '../../model/type-options.js';
import { isMasked, maySee } from '../../model/visibility.js';
import type { InputPath } from '../../request/reasons.js';
import type { InputValues } from '../../request/writes.js';
import { converters } from '../../values/converters.js';
import { selectionDenial } from '../access.js';
import type { Checker } from '../checker.js';
import { convertValue, refuseValue } from '../convert-value.js';
import { convertStructuredKey } from './convert-written.js';
import type { ColumnField } from './row-shape.js';

/** A key that the caller cannot see would be confirmed by guessing. */
export function mayLookUp({ rules }: ColumnField, caller: Caller | undefined): boolean {
  return maySee(rules, caller) && (!isMasked(rules, caller) || rules.mask?.lookup === true);
}

export function checkLookUp(field: ColumnField, caller: Caller | undefined): void {
  if (!mayLookUp(field, caller)) throw selectionDenial(caller, `${field.column.entity.name}.${field.name}`);
}

/** The stored form of each part, or undefined once one has been refused. */
export function planKey(
  checker: Checker,
  fields: readonly ColumnField[],
  given: unknown,
  at: InputPath,
): unknown[] | undefined {
  const parts = fields.map((field) => {
    const { name, column } = field;
    checkLookUp(field, checker.caller);
    const sent = memberOf(given, name);
    const { isStructured, item } = column.columnType;
    // An array may also be sent as PostgreSQL's text.
    if (sent != null && isStructured && !column.customType && (!item || Array.isArray(sent)))
      return convertStructuredKey(checker, column, sent, name, [...at, name]);
    const value = column.enumMembers?.get(String(sent))?.name ?? sent;
    const conversion = {
      name,
      kind: { ...column, converter: column.converter ?? converters.text },
      platform: column.entity.platform,
      takesAnyStored: true,
    };
    if (value != null && value !== '') return convertValue(checker, value, conversion, [...at, name])?.[0];
    refuseValue(checker, null, conversion, [...at, name]);
    return undefined;
  });
  return parts.includes(undefined) ? undefined : parts;
}

/** Undefined for a member that is absent, even if its name is one that every object has. */
export function memberOf(holder: unknown, name: string): unknown {
  return Object(holder) === holder && Object.hasOwn(holder as object, name) ? (holder as InputValues)[name] : undefined;
}
