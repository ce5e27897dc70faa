const EVERY_POWER_OF_TWO = Array.from({ length: 277 }, (_, index) => String(2 ** (index - 149)));

const INSTANTS = [
  'infinity',
  '-infinity',
  '4714-11-24 00:00:00+00 BC',
  '0044-03-15 12:00:00.5+00 BC',
  '0001-02-29 12:00:00+00 BC',
  '0001-01-01 00:00:00+00',
  '1883-11-18 12:01:00+00',
  '2026-03-08 02:30:00.000001+00',
  '2026-03-29 01:30:00+00',
  '2026-11-01 01:30:00+00',
  '2026-11-01 05:30:00+00',
  '2026-11-01 06:30:00+00',
  '9999-12-31 23:59:59.999999+00',
  '10000-01-01 00:00:00+00',
  '294276-12-31 23:59:59.999999+00',
];
const TEXTS = ['', ' ', 'NULL', 'null', ' a ', '"\\{,}\'', '\r\n\t', '\ufeff王🗝', '007'];

export const EDGE_TYPES = `
  create extension hstore; create extension citext; create extension ltree;
  create type mood as enum ('ok', 'OK', 'not ok', '', '1', 'null');
  create domain instant as timestamptz;
  create domain period as tstzrange;
  create domain amount as numeric(8, 2);
  create type visit as (note text, at timestamptz, local timestamp, days date[], span tstzrange);
  create type instant_range as range (subtype = instant);`;

/** For each type, values as PostgreSQL reads them. Each is also tried as an array's item, and as a key. */
export const EDGE_VALUES: Record<string, string[]> = {
  int2: ['-32768', '32767', '0'],
  int4: ['-2147483648', '2147483647'],
  int8: ['-9223372036854775808', '9223372036854775807', '9007199254740993'],
  numeric: ['NaN', 'Infinity', '-Infinity', '1.50', '0.12345678901234567890123', '1e-900', '9e900'],
  'numeric(4,-2)': ['NaN', '999900'],
  amount: ['NaN', '-999999.99'],
  float4: ['0.1', '-0', '3.4028235e38', '2097152.25', '2097152.75', '1234567.125', ...EVERY_POWER_OF_TWO],
  float8: ['0.30000000000000004', '5e-324', '1.7976931348623157e308', '9007199254740994', '1e21', '-0'],
  money: ['-92233720368547758.08', '92233720368547758.07', '0', '-1234.5'],
  bool: ['t', 'f'],
  text: TEXTS,
  'varchar(9)': TEXTS,
  'char(4)': ['', ' a', 'abcd'],
  '"char"': ['', 'a', '\\377'],
  name: ['', 'a'.repeat(63)],
  citext: ['', 'Ab'],
  ltree: ['', 'a.b'],
  bytea: ['', '\\x00ff5c'],
  uuid: ['00000000-0000-0000-0000-000000000000', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
  mood: ['ok', 'OK', 'not ok', '', '1', 'null'],
  date: ['infinity', '-infinity', '4714-11-24 BC', '0001-02-29 BC', '0001-01-01', '10000-02-29', '5874897-12-31'],
  timestamp: INSTANTS,
  timestamptz: INSTANTS,
  'timestamptz(0)': ['infinity', '0044-03-15 12:00:00+00 BC'],
  instant: INSTANTS,
  time: ['00:00', '24:00:00', '23:59:59.999999'],
  timetz: ['24:00:00-15:59', '00:00+15:59:59', '12:00:00.000001+05:45'],
  interval: [
    '0',
    '1 mon -30 days',
    '-1 year -2 mons +3 days -04:05:06.000007',
    '25:00:00',
    '2147483647 months',
    '-2147483648 days',
    '9223372036854775807 microseconds',
    '-9223372036854775807 microseconds',
  ],
  'interval year to month': ['-1 year -2 mons'],
  'interval(2)': ['-0.25 seconds'],
  'bit(3)': ['000', '101'],
  varbit: ['', '0', '0010'],
  inet: ['0.0.0.0/0', '10.1.0.9/8', '::', '::ffff:1.2.3.4', '::1.2.3.4/100'],
  cidr: ['0.0.0.0/0', '10.1.0.9/32', '2001:db8::/32'],
  macaddr: ['00:00:00:00:00:00'],
  macaddr8: ['08:00:2b:01:02:03'],
  oid: ['4294967295'],
  pg_lsn: ['FFFFFFFF/0'],
  jsonb: [
    '{}',
    '""',
    '"null"',
    'false',
    '0',
    '{"a": null, "__proto__": {"b": [null]}}',
    '{"a": 9007199254740993, "b": [0.12345678901234567890123, 1e400, 1e-400, 0.30000000000000004, 1e21]}',
  ],
  json: ['{"a":12345678901234567890}', '"a"'],
  jsonpath: ['$.a[*] ? (@ > 1)'],
  hstore: ['', '"a"=>NULL, ""=>"\\""'],
  xml: ['', '<a b="c">&amp;</a>'],
  tsvector: ['', "'a b':1A 'it''s':2"],
  tsquery: ["'a' <-> !'b':*"],
  point: ['(0.30000000000000004,-0)', '(NaN,Infinity)'],
  line: ['{1,-1,0}'],
  lseg: ['[(0,0),(1,1)]'],
  box: ['(1,1),(0,0)'],
  path: ['[(0,0),(1,1)]', '((0,0),(1,1))'],
  polygon: ['((0,0),(1,1),(1,0))'],
  circle: ['<(0,0),1e-300>'],
  int4range: ['empty', '(,)', '[-2147483648,2147483647)'],
  numrange: ['(1.50,Infinity]', '[1,NaN]'],
  daterange: ['empty', '[-infinity,infinity]', '["0044-03-15 BC",10000-01-01)'],
  tsrange: ['(,)', '["2026-03-08 02:30",infinity)', '("0044-03-15 12:00 BC","12345-01-01 00:00"]'],
  tstzrange: ['empty', '[-infinity,)', '["2026-11-01 05:30+00","2026-11-01 06:30+00"]', '("0044-03-15 12:00+00 BC",)'],
  period: ['["2026-11-01 05:30+00",infinity]'],
  instant_range: ['["2026-11-01 05:30+00",)'],
  int8multirange: ['{}', '{(,1),[9007199254740993,)}'],
  tstzmultirange: ['{}', '{(,"0044-03-15 12:00+00 BC"),["2026-11-01 05:30+00",infinity]}'],
  visit: [
    '(,,,,)',
    '("",infinity,-infinity,{},empty)',
    '("2026-07-01 09:00, ""(\\\\","2026-11-01 05:30+00","2026-03-08 02:30","[0:1]={NULL,""0044-03-15 BC""}","[""2026-11-01 05:30+00"",)")',
  ],
};

/** Values that are only tried as they stand. */
export const OTHER_VALUES: Record<string, string[]> = {
  'int4[]': ['{}', '{NULL}', '{{1,NULL},{3,4}}', '{{{{{{1}}}}}}'],
  'float4[]': ['{NaN,Infinity,-Infinity}'],
  'float8[]': ['{NaN,Infinity,-Infinity}'],
  'box[]': ['{{(1,1),(0,0);NULL};{(2,2),(0,0);(3,3),(0,0)}}'],
  'jsonb[]': ['{"[1, [2]]","[]",9007199254740993}'],
  "jsonb not null default '1'": ['null', '[]'],
  'numeric not null': ['1e20000', '1e-16383'],
};

/** PostgreSQL has these from version 17. */
export const NEWER_VALUES: Record<string, string[]> = { 'interval(6)': ['infinity', '-infinity'] };
