import type { FieldType } from '../request/operators.js';
import type { Converter } from '../values/converter.js';
import { converters } from '../values/converters.js';
import { float, wholeNumber } from '../values/numbers.js';

const SYNONYMS = new Map(
  Object.entries({
    int2: ['smallint', 'smallserial', 'serial2'],
    int4: ['int', 'integer', 'serial', 'serial4'],
    int8: ['bigint', 'bigserial', 'serial8'],
    numeric: ['decimal'],
    float4: ['real'],
    float8: ['double precision', 'double', 'float'],
    bool: ['boolean'],
    text: ['varchar', 'character varying'],
    bpchar: ['char', 'character'],
    timestamp: ['timestamp without time zone'],
    timestamptz: ['timestamp with time zone'],
  }).flatMap(([base, synonyms]) => synonyms.map((synonym) => [synonym, base] as const)),
);

const CONVERTERS = new Map<string, Converter>([
  ['int2', wholeNumber(16)],
  ['int4', converters.integer],
  ['int8', converters.long],
  ['numeric', converters.decimal],
  ['float4', float(32)],
  ['float8', converters.float],
  ['bool', converters.boolean],
  ['text', converters.text],
  ['bpchar', converters.text],
  ['citext', converters.text],
  ['name', converters.text],
  ['date', converters.date],
  ['timestamp', converters.dateTime],
  ['timestamptz', converters.dateTime],
  ['uuid', converters.uuid],
]);

const UNSORTABLE = /^(?:json|jsonpath|xml|point|line|lseg|box|path|polygon|circle|xid|cid|aclitem)(?:\[])*$/;

/** One spelling for each PostgreSQL type, without its length or schema. */
export function baseTypeOf(columnType: string): string {
  const name = columnType
    .toLowerCase()
    .replace(/\(.*?\)|^.*\./g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return SYNONYMS.get(name) ?? name;
}

export function converterOf(columnType: string): Converter | undefined {
  return CONVERTERS.get(baseTypeOf(columnType));
}

export function fieldTypeOf(columnType: string): FieldType {
  return converterOf(columnType)?.type ?? 'OTHER';
}

export function isSortable(columnType: string): boolean {
  return !UNSORTABLE.test(baseTypeOf(columnType));
}
