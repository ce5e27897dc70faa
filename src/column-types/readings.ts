import type { SqlType } from '../catalog/catalog.js';
import { instantsInUtc, isoFromStored } from '../values/dates.js';
import { parseExactJson } from '../values/exact-json.js';
import { PreciseDate } from '../values/precise-date.js';
import { textOf } from '../values/text-of.js';
import type { ColumnType, Decoder } from './column-type.js';
import { nestedInstantsInUtc } from './nested-instants.js';

type Read = ColumnType['read'];

const unchanged: Decoder = (stored) => stored;

export function readAs(decode: Decoder = unchanged, cast = ''): Read {
  return () => ({ cast, decode });
}

/** JSON has no number for NaN or Infinity, so they stay PostgreSQL's words. */
function floatOrWord(stored: unknown): number | string {
  const value = Number(stored);
  return Number.isFinite(value) ? value : String(value);
}

export const readFloat: Read = (form) => ({ cast: '', decode: form === 'native' ? Number : floatOrWord });

export const readDate: Read = (form) => ({
  cast: '',
  decode: form === 'date' ? (stored) => new Date(textOf(stored)) : textOf,
});

export const readDateTime: Read = (form, timeZone) => {
  // A host application may have told the driver to parse timestamps.
  const toIso = (stored: unknown): string => isoFromStored(textOf(stored), timeZone);
  return { cast: '', decode: form === 'date' ? (stored) => new PreciseDate(toIso(stored)) : toIso };
};

/** For a type whose meaning querygate does not know: PostgreSQL's text, or whatever the driver makes of it. */
export const readOther: Read = (form) => ({ cast: form === 'text' ? '::text' : '', decode: unchanged });

export const readJson: Read = (form, timeZone) =>
  form === 'json'
    ? { cast: '::text', decode: (stored) => parseExactJson(stored as string) }
    : readOther(form, timeZone);

function itemDecoder({ name, fieldType }: ColumnType): Decoder {
  if (fieldType === 'INTEGER' || fieldType === 'FLOAT') return floatOrWord;
  if (fieldType === 'BOOLEAN') return (text) => text === 'true';
  return name === 'json' || name === 'jsonb' ? (text) => parseExactJson(text as string) : unchanged;
}

function throughArrays(decode: Decoder): Decoder {
  const each: Decoder = (stored) =>
    Array.isArray(stored) ? stored.map(each) : stored === null ? null : decode(stored);
  return each;
}

/** Items come as text, since the driver rounds some types and does not know others. */
export function readArrayOf(item: ColumnType): Read {
  return (form, timeZone) =>
    form === 'json' ? { cast: '::text[]', decode: throughArrays(itemDecoder(item)) } : readOther(form, timeZone);
}

/** For a range, array or composite: its instants are shown in UTC, whatever the session's time zone. */
export function inUtc(read: Read, type?: SqlType): Read {
  const rewrite = (stored: unknown, as: SqlType | undefined): unknown => {
    if (Array.isArray(stored)) return stored.map((each) => rewrite(each, type?.item));
    if (typeof stored !== 'string') return stored;
    return as ? nestedInstantsInUtc(stored, as) : instantsInUtc(stored);
  };
  return (form, timeZone) => {
    const { cast, decode } = read(form, timeZone);
    return { cast, decode: (stored) => decode(rewrite(stored, type)) };
  };
}
