import type { Bounds } from '../../column-types/bounds.js';
import type { ColumnType } from '../../column-types/column-type.js';
import { boundsOf, refusesNull } from '../../model/column-facts.js';
import type { Column, ValueKind } from '../../model/entity.js';
import { itemKindOf, kindOfType } from '../../model/value-kind.js';
import type { InputPath, QueryErrorReason } from '../../request/reasons.js';
import { quoted } from '../../request/suggest.js';
import { arrayText } from '../../values/array-text.js';
import { converters } from '../../values/converters.js';
import { parseDecimal, wholeDigits } from '../../values/decimal.js';
import { exactJsonText, exactMember } from '../../values/exact-json.js';
import { isWhole, parseInterval } from '../../values/intervals.js';
import { fitsFloat32 } from '../../values/numbers.js';
import { textOf } from '../../values/text-of.js';
import { refuse } from '../checker.js';
import type { Checker } from '../checker.js';
import { attempt, convertValue, expectedOf, scalarOf } from '../convert-value.js';
import { brokenRule, characterCount } from './value-rules.js';
import { createWriteChecker } from './write-checker.js';
import type { WriteChecker } from './write-checker.js';

/** One value on its way into a column. No message quotes it: it may be a secret. */
interface Subject {
  readonly checker: WriteChecker;
  readonly column: Column;
  readonly name: string;
  readonly at: InputPath;
  /** PostgreSQL may round it. */
  readonly isRoundable?: boolean;
  readonly takesAnyStored?: boolean;
}

const MOST_DIMENSIONS = 6;

/** It returns what a refused value converts to. */
function refuseAs(reason: QueryErrorReason, { checker, name, at }: Subject, demand: string): unknown {
  refuse(checker, reason, at, `${quoted(name)} must ${demand}.`, name);
  return undefined;
}

function decimalMisfit(numeral: string, { precision, scale }: Bounds): string | undefined {
  const decimal = parseDecimal(numeral);
  if (precision === undefined || scale === undefined) return undefined;
  if (!decimal) return numeral.endsWith('Infinity') ? 'be finite' : undefined;
  if (decimal.scale > scale)
    return scale < 0 ? `be a multiple of ${10 ** -scale}` : `have at most ${scale} digits after the point`;
  return wholeDigits(decimal) > precision - scale ? `be less than 1e${precision - scale} in size` : undefined;
}

/** What PostgreSQL would round without a word. */
function roundingOf(stored: unknown, { name }: ColumnType, bounds: Bounds): string | undefined {
  const text = textOf(stored);
  if (name === 'numeric') return decimalMisfit(text, bounds);
  if (name === 'float4')
    return !parseDecimal(text) || fitsFloat32(text) ? undefined : 'fit a 32-bit float, which keeps about 7 digits';
  const interval = name === 'interval' && parseInterval(text);
  if (interval) {
    if (isWhole(interval, bounds.unit, bounds.scale)) return undefined;
    return bounds.unit ? `be in whole ${bounds.unit}s` : `have at most ${bounds.scale ?? 6} digits of a second`;
  }
  const fraction = /:\d\d\.(\d*?)0*(?!\d)/.exec(text)?.[1] ?? '';
  return bounds.scale !== undefined && fraction.length > bounds.scale
    ? `have at most ${bounds.scale} digits of a second`
    : undefined;
}

function fitted(stored: unknown, type: ColumnType, subject: Subject): unknown {
  const { column, checker } = subject;
  // What SQL makes of a value is not known here.
  const bounds = column.customType?.convertToDatabaseValueSQL ? {} : boundsOf(column, checker.isOffline);
  if (type.fieldType === 'BITS' && bounds.length !== undefined) {
    const { length } = textOf(stored);
    if (bounds.isExact ? length !== bounds.length : length > bounds.length)
      return refuseAs('value.length', subject, `have ${bounds.isExact ? 'exactly' : 'at most'} ${bounds.length} bits`);
  }
  if (bounds.length !== undefined && typeof stored === 'string' && characterCount(stored) > bounds.length) {
    return refuseAs(
      'value.length',
      subject,
      column.customType ? 'be shorter' : `have at most ${bounds.length} characters`,
    );
  }
  const rounding = type.fieldType === 'TEXT' || subject.isRoundable ? undefined : roundingOf(stored, type, bounds);
  return rounding === undefined ? stored : refuseAs('value.convert', subject, rounding);
}

function jsonOf(value: unknown, subject: Subject): unknown {
  const demand =
    'be JSON with valid Unicode and no NUL. Write a number of over 15 digits in the document, or as a string';
  return exactJsonText(value) ?? refuseAs('value.convert', subject, demand);
}

function scalarIn(value: unknown, kind: ValueKind, subject: Subject): unknown {
  const { column, name, takesAnyStored } = subject;
  // GraphQL gives an enum's code, which may also be another member's name.
  const given = kind.enumMembers?.get(String(value))?.name ?? value;
  const converter = kind.converter ?? converters.text;
  const trial = createWriteChecker(column.entity, undefined);
  const conversion = {
    name,
    kind: kind.converter ? kind : { ...kind, converter },
    platform: column.entity.platform,
    takesAnyStored,
  };
  const stored = convertValue(trial, given, conversion, [])?.[0];
  return stored === undefined
    ? refuseAs('value.convert', subject, `be ${expectedOf(conversion)}`)
    : fitted(stored, kind.columnType, subject);
}

function listOf(value: unknown, item: ColumnType, subject: Subject, depth = 1): unknown {
  if (!Array.isArray(value) || depth > MOST_DIMENSIONS) return refuseAs('value.convert', subject, 'be a list');
  const items = value.map((_, index) => {
    const [member = null, inner] = [exactMember(value, index), { ...subject, at: [...subject.at, index] }];
    if (member === null) return null;
    if (item.isStructured) return jsonOf(member, inner);
    return Array.isArray(member)
      ? listOf(member, item, inner, depth + 1)
      : scalarIn(member, itemKindOf(subject.column) ?? kindOfType(item), inner);
  });
  return items.includes(undefined) ? undefined : items;
}

/** A value object from a custom scalar, or any value that the type has not said the form of. */
function throughCustomType(value: unknown, subject: Subject): unknown {
  const { customType, entity, columnType } = subject.column;
  const stored = attempt(() => customType?.convertToDatabaseValue(value, entity.platform)) ?? undefined;
  return stored === undefined
    ? refuseAs('value.convert', subject, 'be a value that its type takes')
    : fitted(stored, columnType, subject);
}

function storedForm(value: unknown, subject: Subject): unknown {
  const { column } = subject;
  const { customType, isEncoded, columnType, type } = column;
  const isScalar = scalarOf(value, column.converter) !== undefined;
  const isDated = type === 'DATE' || type === 'DATE_TIME';
  if (customType && (!isScalar || (!isEncoded && !isDated))) return throughCustomType(value, subject);
  if (customType || !(columnType.isStructured ?? Buffer.isBuffer(value))) return scalarIn(value, column, subject);
  if (!columnType.item) return columnType.isStructured ? jsonOf(value, subject) : value;
  const items = listOf(value, columnType.item, subject);
  // Boxes alone are parted by semicolons, which the driver does not know.
  return Array.isArray(items) && columnType.item.name === 'box' ? arrayText(items, ';') : items;
}

/** The stored form of a value that is not null, or undefined once it has been refused. */
export function convertWritten(
  checker: WriteChecker,
  column: Column,
  value: unknown,
  name: string,
  at: InputPath,
): unknown {
  return storedForm(value, { checker, column, name, at });
}

/** The text of a key that is JSON or an array, or undefined once it has been refused. */
export function convertStructuredKey(
  checker: Checker,
  column: Column,
  value: unknown,
  name: string,
  at: InputPath,
): unknown {
  const writing = { ...createWriteChecker(column.entity, undefined), violations: checker.violations };
  const stored = storedForm(value, { checker: writing, column, name, at, takesAnyStored: true });
  // Keys are bound as one list, in which an array would become a dimension.
  return Array.isArray(stored) ? arrayText(stored) : stored;
}

/** As `convertWritten`, for a field's new value: null is one too, and the field's rules hold. */
export function convertFieldValue(
  checker: WriteChecker,
  column: Column,
  value: unknown,
  name: string,
  at: InputPath,
): unknown {
  const subject = { checker, column, name, at, takesAnyStored: true };
  if (value === null) {
    if (!refusesNull(column)) return null;
    // JSON has a null of its own, which is the only one that such a column can have shown.
    const holdsJson = column.columnType.container === 'JSON' && !column.customType;
    return holdsJson ? 'null' : refuseAs('value.required', subject, 'have a value');
  }
  const stored = storedForm(value, subject);
  const sent = scalarOf(value, column.converter);
  const held = sent === undefined ? value : (column.converter?.convert(sent, checker) ?? sent);
  const rule = stored === undefined ? undefined : brokenRule(column, held);
  return rule === undefined ? stored : refuseAs('value.rule', subject, rule);
}

/** For an author's constant, or a claim. Undefined if the column cannot hold it. */
export function convertQuietly(column: Column, value: unknown): unknown {
  return value === null ? null : convertWritten(createWriteChecker(column.entity, undefined), column, value, '', []);
}

/** For what an entity's own code gives, which MikroORM would let PostgreSQL round: `new Date()` in whole seconds. */
export function convertAuthored(column: Column, value: unknown): unknown {
  const checker = createWriteChecker(column.entity, undefined);
  return value === null ? null : storedForm(value, { checker, column, name: '', at: [], isRoundable: true });
}
