import type { Reading, ValueForm } from '../../column-types/column-type.js';
import type { Column, Entity, ValueKind } from '../../model/entity.js';

/** MikroORM's own array type keeps the items that the driver parses well. */
function formFor(kind: ValueKind | Column, form: ValueForm): ValueForm {
  const { item } = kind.columnType;
  const isDriverExact =
    item && 'property' in kind && kind.property.customType && /^(?:bytea|point|circle)$/.test(item.name);
  return form === 'json' && isDriverExact ? 'native' : form;
}

/** How a column or an aggregate comes back: through an author's custom type, an enum's codes, or as its type says. */
export function readingOf(kind: ValueKind | Column, form: ValueForm, { platform, timeZone }: Entity): Reading {
  const { customType, columnType, enumMembers } = kind;
  if (customType) return { cast: '', decode: (stored) => customType.convertToJSValue(stored, platform) };
  if (enumMembers) {
    return {
      cast: columnType.isPadded ? '::text' : '',
      decode: (stored) => enumMembers.get(String(stored))?.code ?? stored,
    };
  }
  const reading = columnType.read(formFor(kind, form), timeZone);
  const builtIn = columnType.isPrinted && form !== 'text' && 'property' in kind ? kind.property.customType : undefined;
  if (!builtIn) return reading;
  return {
    cast: reading.cast,
    decode: (stored) => builtIn.convertToJSValue(reading.decode(stored), platform) as unknown,
  };
}

/** A record's value as clients know it: an enum by its name. */
export function publicValue(kind: ValueKind, held: unknown): unknown {
  return kind.enumMembers?.get(String(held))?.name ?? (typeof held === 'bigint' ? String(held) : held);
}
