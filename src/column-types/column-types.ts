import { converters } from '../values/converters.js';
import { float, wholeNumber } from '../values/numbers.js';
import type { ColumnType } from './column-type.js';
import { inUtc, readArrayOf, readAs, readDate, readDateTime, readFloat, readJson, readOther } from './readings.js';

type Description = Partial<Omit<ColumnType, 'name' | 'fieldType'>> & { readonly synonyms?: readonly string[] };

const text: Description = { converter: converters.text, read: readAs() };
const unsortable: Description = { isSortable: false };
const ranged: Description = { read: inUtc(readOther) };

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
  numeric: { synonyms: ['decimal'], converter: converters.decimal, bindsAs: 'numeric', read: readAs(String) },
  float4: { synonyms: ['real'], converter: float(32), dependsOnSettings: true, read: readFloat },
  float8: {
    synonyms: ['double precision', 'double', 'float'],
    converter: converters.float,
    dependsOnSettings: true,
    read: readFloat,
  },
  bool: { synonyms: ['boolean'], converter: converters.boolean, read: readAs() },
  text: { ...text, synonyms: ['varchar', 'character varying'] },
  bpchar: { ...text, synonyms: ['char', 'character'], isPadded: true, read: readAs(undefined, '::text') },
  citext: text,
  name: text,
  date: { converter: converters.date, read: readDate },
  timestamp: { synonyms: ['timestamp without time zone'], converter: converters.dateTime, read: readDateTime },
  timestamptz: { synonyms: ['timestamp with time zone'], converter: converters.dateTime, read: readDateTime },
  uuid: { converter: converters.uuid, read: readAs() },
  json: { ...unsortable, isStructured: true, dependsOnSettings: false, read: readJson },
  jsonb: { isStructured: true, dependsOnSettings: false, read: readJson },
  tstzrange: ranged,
  tstzmultirange: ranged,
  ...Object.fromEntries(
    'jsonpath xml point line lseg box path polygon circle xid cid aclitem'.split(' ').map((name) => [name, unsortable]),
  ),
};

function describe(name: string, { synonyms: _synonyms, ...description }: Description): ColumnType {
  const { converter } = description;
  const defaults = { isSortable: true, dependsOnSettings: !converter, read: readOther };
  return { name, fieldType: converter?.type ?? 'OTHER', ...defaults, ...description };
}

const KNOWN = new Map(
  Object.entries(DESCRIPTIONS).flatMap(([name, description]) => {
    const type = describe(name, description);
    return [name, ...(description.synonyms ?? [])].map((spelling) => [spelling, type] as const);
  }),
);

function arrayOf(item: ColumnType): ColumnType {
  const { name, isSortable, dependsOnSettings } = item;
  const read = name === 'timestamptz' || name.startsWith('tstz') ? inUtc(readArrayOf(item)) : readArrayOf(item);
  return describe(`${name}[]`, { item, isSortable, dependsOnSettings, isStructured: true, read });
}

/** Takes a type as a catalog or an entity spells it. One that is not known can be selected and tested for NULL. */
export function columnTypeOf(spelling: string): ColumnType {
  const name = spelling
    .toLowerCase()
    .replace(/\(.*?\)|^.*\./g, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (name.endsWith('[]')) return arrayOf(columnTypeOf(name.replace(/(\[])+$/, '')));
  return KNOWN.get(name) ?? describe(name, {});
}
