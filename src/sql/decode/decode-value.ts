import type { Column, Entity, ValueKind } from '../../model/entity.js';
import type { ValueForm } from '../../plan/selection.js';
import { checkStoredDate, isoFromStored } from '../../values/dates.js';
import { PreciseDate } from '../../values/precise-date.js';
import { textOf } from '../../values/text-of.js';

/** From what the driver gave to what a record holds. It is never called on NULL. */
export type Decoder = (stored: unknown) => unknown;

const unchanged: Decoder = (stored) => stored;

function dateTimeDecoder(form: ValueForm, timeZone: string): Decoder {
  // A host application may have told the driver to parse timestamps.
  const toIso = (stored: unknown): string => isoFromStored(textOf(stored), timeZone);
  return form === 'date' ? (stored) => new PreciseDate(toIso(stored)) : toIso;
}

export function decoderFor(kind: ValueKind | Column, form: ValueForm, { platform, timeZone }: Entity): Decoder {
  const builtIn = kind.type === 'OTHER' && form !== 'text' && 'property' in kind ? kind.property.customType : undefined;
  const type = kind.customType ?? builtIn;
  if (type) return (stored) => type.convertToJSValue(stored, platform) as unknown;
  switch (kind.type) {
    case 'INTEGER':
    case 'FLOAT':
      return Number;
    case 'LONG':
    case 'DECIMAL':
      return String;
    case 'DATE_TIME':
      return dateTimeDecoder(form, timeZone);
    case 'DATE':
      return (stored) => {
        const text = checkStoredDate(textOf(stored));
        return form === 'date' ? new Date(text) : text;
      };
    case 'ENUM':
      return (stored) => kind.enumMembers?.get(String(stored))?.code ?? stored;
    default:
      return unchanged;
  }
}

/** A record's value as clients know it: an enum by its name. */
export function publicValue(kind: ValueKind, held: unknown): unknown {
  return kind.enumMembers?.get(String(held))?.name ?? (typeof held === 'bigint' ? String(held) : held);
}
