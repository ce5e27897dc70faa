import type { Column, Table } from '../catalog/catalog.js';

/** A b-tree refuses an entry of over 2704 bytes, and with it the row. The rest is for the entry's header. */
export const BTREE_ENTRY_BYTES = 2680;

const BYTES_PER_CHARACTER = 4;
/** A value's length, and the padding before the next. */
const OVERHEAD_BYTES = 12;
/** PostgreSQL adds this to a declared length or precision. */
const MODIFIER_OFFSET = 4;
const SHORT_BYTES = 32;
const NAME_BYTES = 64;
const SHORT_TYPES =
  /^(smallint|integer|bigint|real|double precision|boolean|date|time(stamp)? with(out)? time zone|interval|uuid|money|oid|inet|cidr|macaddr8?|(int[48]|date|ts|tstz)range)$/;
const LENGTH_CHECK = /^\((char_length|character_length|length|octet_length)\((.+)\) <=? (\d+)\)$/;

function declaredBytes({ type, modifier }: Column): number {
  if (type.kind === 'enum' || SHORT_TYPES.test(type.name)) return SHORT_BYTES;
  if (type.name === 'name') return NAME_BYTES;
  if (modifier < 0) return Infinity;
  const declared = modifier - MODIFIER_OFFSET;
  if (/^(character( varying)?|bpchar)$/.test(type.name)) return declared * BYTES_PER_CHARACTER;
  return type.name === 'numeric' ? SHORT_BYTES + (declared >> 16) / 2 : Infinity;
}

/** The most that a value of the column can take up in an index entry. */
export function widestBytes(column: Column, { checks }: Table): number {
  const checked = checks.map(({ condition }) => {
    const [, measure, operand, most] = LENGTH_CHECK.exec(condition ?? '') ?? [];
    if (operand !== column.printed && operand !== `(${column.printed})::text`) return Infinity;
    return Number(most) * (measure === 'octet_length' ? 1 : BYTES_PER_CHARACTER);
  });
  return Math.min(declaredBytes(column), ...checked) + OVERHEAD_BYTES;
}

/** As `widestBytes`, for a value inside the column. Nothing can bound a JSON number, and it takes 5,000 digits to be too long. */
export function widestPartBytes(type: string, column: Column, table: Table): number {
  return type === 'numeric' ? SHORT_BYTES + OVERHEAD_BYTES : widestBytes(column, table);
}
