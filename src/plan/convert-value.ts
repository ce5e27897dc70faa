import type { Platform } from '@mikro-orm/core';
import { convertNestedTimes, timePlacesOf } from '../column-types/nested-times.js';
import type { TimePlaces, TimeType } from '../column-types/nested-times.js';
import type { ValueKind } from '../model/entity.js';
import { isNumeric } from '../request/operators.js';
import type { InputPath } from '../request/reasons.js';
import { quoted } from '../request/suggest.js';
import type { ConvertedValue, Converter } from '../values/converter.js';
import { date, dateTime, storedSpan } from '../values/dates.js';
import { InlineNumber } from '../values/inline-number.js';
import { significantDigits } from '../values/numbers.js';
import { textOf } from '../values/text-of.js';
import { refuse } from './checker.js';
import type { Checker } from './checker.js';

export interface Conversion {
  readonly name: string;
  readonly kind: ValueKind;
  /** The author's converter, which runs before the column's. */
  readonly convert?: Converter;
  readonly platform: Platform;
  /** It is a key or a field's new value, and so may be anything that was read, such as NaN. */
  readonly takesAnyStored?: boolean;
}

/** The least and greatest stored value that a client's value stands for. They differ only for a whole day. */
export type Span = readonly [unknown, unknown];

export function isTooLong(checker: Checker, text: string, at: InputPath): boolean {
  const most = checker.limits.valueLength;
  // A character takes one or two code units.
  const tooLong = text.length > most && (text.length > most * 2 || Array.from(text).length > most);
  if (tooLong) refuse(checker, 'value.length', at, `A value may have at most ${most} characters.`);
  return tooLong;
}

export function scalarOf(value: unknown, converter: Converter | undefined): ConvertedValue | undefined {
  if (value instanceof InlineNumber) {
    const wantsDigits = ['TEXT', 'DECIMAL', 'MONEY'].includes(converter?.type ?? '');
    const isExact = significantDigits(value.text) <= 15 && Math.abs(Number(value.text)) < 1e15;
    return wantsDigits || !isExact ? value.text : Number(value.text);
  }
  // These two come from a program, never from JSON.
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? value : undefined;
}

/** An author's code may throw on a value that it cannot take. Its message could hold anything, so it is not shown. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function storedTimes(value: ConvertedValue, typeName: string, { timeZone, storedZone }: Checker): Span | undefined {
  return storedSpan(value, timeZone, typeName === 'timestamp' ? (storedZone ?? timeZone) : undefined);
}

/** Other spellings that PostgreSQL reads, and in which the session's time zone plays no part. */
const NAMES_ITS_ZONE = /^\s*(?:now|epoch)\s*$|\d\s*(?:[ap]m\s+)?(?:utc|gmt|[a-z]+\/[a-z_/-]+)\s*$/i;
const HAS_NO_ZONE = /^(?!.*(?:now|today|tomorrow|yesterday))[^:]*(?::[\d:.\s]*(?:[ap]m\s*)?)?$/is;

function nestedTime(text: string, type: TimeType, checker: Checker): string | undefined {
  const stored = type === 'date' ? date.convert(text, checker) : storedTimes(text, type, checker)?.[0];
  if (stored !== undefined) return textOf(stored);
  return (type === 'timestamptz' ? NAMES_ITS_ZONE : HAS_NO_ZONE).test(text) ? text : undefined;
}

/** For a value that is sent as PostgreSQL's text, such as a range. */
function nestedTimePlaces({ type, sqlType, columnType }: ValueKind): TimePlaces | undefined {
  return type === 'OTHER' ? timePlacesOf(sqlType ?? columnType) : undefined;
}

function encode(value: ConvertedValue, { kind, platform }: Conversion, checker: Checker): Span | undefined {
  const { customType, type, columnType } = kind;
  if (!customType || !kind.isEncoded) {
    if (type === 'DATE_TIME') return storedTimes(value, columnType.name, checker);
    const places = nestedTimePlaces(kind);
    const stored = places
      ? convertNestedTimes(String(value), places, (...time) => nestedTime(...time, checker))
      : value;
    return stored === undefined ? undefined : [stored, stored];
  }
  function store(held: unknown): unknown {
    const stored = attempt(() => customType?.convertToDatabaseValue(held, platform)) ?? undefined;
    // Unless SQL converts it further, it must be something that the column can hold.
    const column = customType?.convertToDatabaseValueSQL ? undefined : columnType.converter;
    return stored === undefined || (column && column.convert(textOf(stored), checker) === undefined)
      ? undefined
      : stored;
  }
  const [low, high] =
    type === 'DATE_TIME'
      ? (storedSpan(value, checker.timeZone) ?? []).map((iso) =>
          /^\d{4}-.*Z$/.test(iso) ? store(new Date(iso)) : undefined,
        )
      : Array<unknown>(2).fill(store(type === 'LONG' ? BigInt(value) : value));
  return low === undefined || high === undefined ? undefined : [low, high];
}

function runConverters(
  value: ConvertedValue,
  { kind, convert, takesAnyStored }: Conversion,
  checker: Checker,
): ConvertedValue | undefined {
  const context = { timeZone: checker.timeZone };
  const given = convert
    ? scalarOf(
        attempt(() => convert.convert(value, context)),
        kind.converter,
      )
    : value;
  if (given === undefined || !kind.converter) return given;
  const isFlag = convert !== undefined && typeof given === 'boolean' && isNumeric(kind.type);
  const converted = kind.converter.convert(isFlag ? Number(given) : given, context);
  if (converted !== undefined) return converted;
  // PostgreSQL reads more forms of these types, and an author's converter may give any.
  if (convert) return kind.columnType.isPrinted ? given : undefined;
  const isStored =
    takesAnyStored && !kind.isEncoded && typeof given === 'string' && kind.columnType.alsoPrints?.test(given);
  return isStored ? given : undefined;
}

/** It finishes the sentence "Expected …". */
export function expectedOf({ kind, convert }: Conversion): string {
  if (!convert && nestedTimePlaces(kind))
    return `PostgreSQL's text for its type, with each date or time in it as ${dateTime.expected}`;
  return (convert ?? kind.converter)?.expected ?? 'no value';
}

function shown(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (value instanceof InlineNumber) return quoted(value.text);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return value == null ? 'an empty value' : Array.isArray(value) ? 'a list' : 'an object';
}

export function refuseValue(checker: Checker, value: unknown, conversion: Conversion, at: InputPath): void {
  const { name } = conversion;
  const expected = expectedOf(conversion);
  refuse(checker, 'value.convert', at, `${quoted(name)} cannot take ${shown(value)}. Expected ${expected}.`, name);
}

export function convertValue(
  checker: Checker,
  value: unknown,
  conversion: Conversion,
  at: InputPath,
): Span | undefined {
  const scalar = scalarOf(value, conversion.convert ?? conversion.kind.converter);
  if (typeof scalar === 'string' && isTooLong(checker, scalar, at)) return undefined;
  const converted = scalar === undefined ? undefined : runConverters(scalar, conversion, checker);
  const span = converted === undefined ? undefined : encode(converted, conversion, checker);
  if (!span) refuseValue(checker, value, conversion, at);
  return span;
}
