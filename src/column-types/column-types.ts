import { isNumeric } from '../request/operators.js';
import { bits, cidr, macAddress } from '../values/addresses.js';
import { zonedTime } from '../values/clock-times.js';
import type { Converter } from '../values/converter.js';
import { converters } from '../values/converters.js';
import { float, wholeNumber } from '../values/numbers.js';
import type { ColumnType } from './column-type.js';
import { inUtc, readArrayOf, readAs, readDate, readDateTime, readFloat, readJson, readOther } from './readings.js';

type Description = Partial<Omit<ColumnType, 'name' | 'fieldType'>> & { readonly synonyms?: readonly string[] };

const text: Description = { converter: converters.text, read: readAs() };
const unsortable: Description = { isSortable: false };
const HAS_OPS = ['HAS', 'HAS_ANY', 'HAS_ALL'] as const;
const json: Description = {
  isStructured: true,
  dependsOnSettings: false,
  container: 'JSON',
  searches: [...HAS_OPS, 'CONTAINS'],
  read: readJson,
};
const floating: Description = { alsoPrints: /^(?:NaN|-?Infinity)$/, dependsOnSettings: true, read: readFloat };
const RANGE_ENDS = { int4: 'int4', int8: 'int8', num: 'numeric', ts: 'timestamp', tstz: 'timestamptz', date: 'date' };

function printed(converter: Converter, more?: Description): Description {
  return { converter, isPrinted: true, ...more };
}

// Whole numbers are bound at their widest, in case the column is narrower than declared.
const DESCRIPTIONS: Record<string, Description> = {
  int2: {
    synonyms: ['smallint', 'smallserial', 'serial2'],
    converter: wholeNumber(16),
    bindsAs: 'int8',
    read: readAs(Number),
  },
  int4: {
    synonyms: ['int', 'integer', 'serial', 'serial4'],
    converter: converters.integer,
    bindsAs: 'int8',
    read: readAs(Number),
  },
  int8: {
    synonyms: ['bigint', 'bigserial', 'serial8'],
    converter: converters.long,
    bindsAs: 'int8',
    read: readAs(String),
  },
  numeric: {
    synonyms: ['decimal'],
    converter: converters.decimal,
    alsoPrints: /^(?:NaN|-?Infinity|-?\d{1,131072}(?:\.\d{1,16383})?)$/,
    bindsAs: 'numeric',
    read: readAs(String),
  },
  float4: { ...floating, synonyms: ['real'], converter: float(32) },
  float8: { ...floating, synonyms: ['double precision', 'double', 'float'], converter: converters.float },
  bool: { synonyms: ['boolean'], converter: converters.boolean, read: readAs() },
  text: { ...text, synonyms: ['varchar', 'character varying'] },
  bpchar: { ...text, synonyms: ['char', 'character'], isPadded: true, read: readAs(undefined, '::text') },
  citext: text,
  name: text,
  date: { converter: converters.date, read: readDate },
  timestamp: { synonyms: ['timestamp without time zone'], converter: converters.dateTime, read: readDateTime },
  timestamptz: { synonyms: ['timestamp with time zone'], converter: converters.dateTime, read: readDateTime },
  uuid: { converter: converters.uuid, read: readAs() },
  time: printed(converters.time, { synonyms: ['time without time zone'] }),
  timetz: printed(zonedTime, { synonyms: ['time with time zone'] }),
  interval: printed(converters.interval, { alsoPrints: /^-?infinity$/, dependsOnSettings: true }),
  money: printed(converters.money, { castFrom: 'numeric' }),
  inet: printed(converters.inet, { searches: ['CONTAINS'] }),
  cidr: printed(cidr, { searches: ['CONTAINS'] }),
  macaddr: printed(macAddress(6)),
  macaddr8: printed(macAddress(6, 8)),
  bit: printed(bits, { synonyms: ['"bit"'] }),
  varbit: printed(bits, { synonyms: ['bit varying'], alsoPrints: /^$/ }),
  json: { ...json, ...unsortable },
  jsonb: json,
  hstore: { container: 'HSTORE', searches: HAS_OPS },
  tsvector: { container: 'TSVECTOR', searches: ['MATCHES'] },
  ...Object.fromEntries(
    'jsonpath xml point line lseg box path polygon circle xid cid aclitem'.split(' ').map((name) => [name, unsortable]),
  ),
};

function describe(name: string, { synonyms: _synonyms, ...description }: Description): ColumnType {
  const { converter } = description;
  const defaults = { isSortable: true, dependsOnSettings: !converter, isPrinted: !converter, read: readOther };
  return { name, fieldType: converter?.type ?? 'OTHER', ...defaults, ...description };
}

const KNOWN = new Map(
  Object.entries(DESCRIPTIONS).flatMap(([name, description]) => {
    const type = describe(name, description);
    return [name, ...(description.synonyms ?? [])].map((spelling) => [spelling, type] as const);
  }),
);

/** Its ends must be of a type that can be put in order before any SQL runs. */
export function rangeOf(name: string, end: ColumnType, isMultirange: boolean): ColumnType {
  const isSearchable = isNumeric(end.fieldType) || ['date', 'timestamp', 'timestamptz', 'time'].includes(end.name);
  const read = end.name === 'timestamptz' ? inUtc(readOther) : readOther;
  return describe(name, {
    container: 'RANGE',
    end,
    isMultirange,
    searches: isSearchable ? ['CONTAINS', 'OVERLAPS'] : [],
    read,
  });
}

for (const [prefix, end] of Object.entries(RANGE_ENDS)) {
  for (const name of [`${prefix}range`, `${prefix}multirange`])
    KNOWN.set(name, rangeOf(name, columnTypeOf(end), name.includes('multi')));
}

function arrayOf(item: ColumnType): ColumnType {
  const { name, isSortable, dependsOnSettings } = item;
  const read = name === 'timestamptz' || name.startsWith('tstz') ? inUtc(readArrayOf(item)) : readArrayOf(item);
  return describe(`${name}[]`, {
    item,
    isSortable,
    dependsOnSettings,
    isStructured: true,
    container: 'ARRAY',
    searches: HAS_OPS,
    read,
  });
}

/** Takes a type as a catalog or an entity spells it. One that is not known can be selected and tested for NULL. */
export function columnTypeOf(spelling: string): ColumnType {
  const name = spelling
    .toLowerCase()
    .replace(/\(.*?\)|^.*\./g, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (name.endsWith('[]')) return arrayOf(columnTypeOf(name.replace(/(\[])+$/, '')));
  return KNOWN.get(name.startsWith('interval ') ? 'interval' : name) ?? describe(name, {});
}
