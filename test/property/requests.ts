import fc from 'fast-check';
import { AGES, BALANCES, DAYS, DOCUMENTS, INSTANTS, LABELS, NAMES, oneOf } from './world.js';

const EQUALITY = ['EQ', 'NE', 'IN', 'NOT_IN', 'IS_NULL', 'IS_NOT_NULL'];
const ORDERED = [...EQUALITY, 'GT', 'GE', 'LT', 'LE', 'BETWEEN', 'NOT_BETWEEN'];
const TEXT = [...ORDERED, ...['LIKE', 'LIKE_LEFT', 'LIKE_RIGHT'].flatMap((op) => [op, `NOT_${op}`])];
const HAS = ['HAS', 'HAS_ANY', 'HAS_ALL'];
const COUNTS = [0, 1, 2, 3, 6];
const PARTS = [...DOCUMENTS, { size: {} }, { names: ['Bo'] }, { size: { width: 20 } }];
const FRAGMENTS = [...NAMES.filter(Boolean), 'a', 'n', '%', '_', '\\', 'É'];

type Fields = Record<string, { ops: string[]; values: unknown[]; language?: string }>;

const TAG_FIELDS: Fields = {
  label: { ops: TEXT, values: [...LABELS, 'e'] },
  weight: { ops: ORDERED, values: AGES },
};

export const PERSON_FIELDS: Fields = {
  name: { ops: TEXT, values: FRAGMENTS },
  email: { ops: TEXT, values: FRAGMENTS },
  age: { ops: ORDERED, values: AGES },
  active: { ops: EQUALITY, values: [true, false] },
  kind: { ops: EQUALITY, values: ['STAFF', 'GUEST'] },
  balance: { ops: ORDERED, values: BALANCES },
  joined: { ops: ORDERED, values: [...INSTANTS, ...DAYS] },
  born: { ops: ORDERED, values: DAYS },
  colors: { ops: HAS, values: LABELS },
  attrs: { ops: HAS, values: ['size', 'new', 'names', 'width'] },
  span: { ops: ['CONTAINS', 'OVERLAPS'], values: AGES },
  net: { ops: ['CONTAINS'], values: ['10.1.2.3', '10.1.9.9', '10.9.0.1', '192.168.0.1', '8.8.8.8'] },
  bio: {
    ops: ['MATCHES'],
    values: ['fox', 'RED fox', '"red fox"', 'fox -red', 'red or blue', '-blue'],
    language: 'simple',
  },
  'team.members.attrs': { ops: ['CONTAINS'], values: PARTS },
  document: { ops: ['CONTAINS'], values: PARTS },
  width: { ops: ORDERED, values: AGES },
  isNew: { ops: EQUALITY, values: [true, false] },
  // A part of JSON has the database's collation, so only what none of them changes is asked of it.
  nickname: { ops: [...EQUALITY, 'LIKE'], values: ['Ann', 'ann', 'n', '%', '7'] },
  tagCount: { ops: ORDERED, values: COUNTS },
  topWeight: { ops: ORDERED, values: AGES },
  weightSum: { ops: ORDERED, values: [...AGES, 39, 56] },
  skillCount: { ops: ORDERED, values: COUNTS },
  'team.memberCount': { ops: ORDERED, values: COUNTS },
  'team.name': { ops: TEXT, values: FRAGMENTS },
  'tags.label': TAG_FIELDS.label,
  'tags.weight': TAG_FIELDS.weight,
  'skills.name': TAG_FIELDS.label,
  'team.members.age': { ops: ORDERED, values: AGES },
  'skills.people.team.name': { ops: TEXT, values: FRAGMENTS },
};

export const ORDERS = [
  'id',
  'name',
  'email',
  'age',
  'active',
  'kind',
  'balance',
  'joined',
  'born',
  'team.name',
  'width',
  'isNew',
  'tagCount',
  'topWeight',
  'team.memberCount',
];

const allOps = (fields: Fields) =>
  Object.fromEntries(
    Object.entries(fields).map(([name, { ops, language }]) => [
      name,
      { path: name === 'document' ? 'attrs' : name, ops, language },
    ]),
  );

export const WHITELIST = {
  filters: allOps(PERSON_FIELDS),
  orders: ORDERS,
  keyword: ['name', 'team.name', 'tags.label'],
  relations: {
    tags: { filters: allOps(TAG_FIELDS) },
    'team.members': { filters: allOps(PERSON_FIELDS), relations: { tags: { filters: allOps(TAG_FIELDS) } } },
  },
};

export function conditionOn(fields: Fields) {
  return oneOf(Object.entries(fields)).chain(([field, { ops, values }]) =>
    oneOf(ops).chain((op) => {
      const one = oneOf(values);
      const ends = fc.tuple(fc.option(oneOf(AGES.slice(0, 3))), fc.option(oneOf(AGES.slice(2))));
      const value =
        op === 'OVERLAPS'
          ? ends
          : op.endsWith('BETWEEN')
            ? fc.tuple(one, one)
            : /IN$|^HAS_/.test(op)
              ? fc.array(one, { minLength: 1, maxLength: 3 })
              : fc.oneof({ arbitrary: one, weight: 8 }, { arbitrary: oneOf([null, '']), weight: 1 });
      return fc.record({ field: fc.constant(field), op: fc.constant(op), value, ignoreCase: fc.boolean() });
    }),
  );
}

export function groupOn(fields: Fields, relations: string[], depth: number): fc.Arbitrary<any> {
  const body = (inner: Fields, innerRelations: string[]) => ({
    logic: oneOf(['AND', 'OR', 'OR']),
    not: oneOf([false, false, true]),
    filters: fc.array(conditionOn(inner), { maxLength: 2 }),
    groups: depth > 1 ? fc.array(groupOn(inner, innerRelations, depth - 1), { maxLength: 2 }) : fc.constant([]),
  });
  const quantified = relations.map((relation) =>
    fc.record({
      ...(relation === 'tags' ? body(TAG_FIELDS, []) : body(PERSON_FIELDS, ['tags'])),
      relation: fc.constant(relation),
      quantifier: oneOf(['SOME', 'NONE', 'EVERY']),
    }),
  );
  return fc.oneof({ arbitrary: fc.record(body(fields, relations)), weight: 3 }, ...quantified);
}

export const orders = fc.array(
  fc.record({
    column: oneOf(ORDERS),
    direction: oneOf(['ASC', 'DESC', 'ASC', 'DESC', 'NATURAL']),
    nulls: oneOf([null, 'FIRST', 'LAST']),
  }),
  { maxLength: 4 },
);

const keyword = oneOf([null, null, null, ' AN ', 'e', '%']);

export const query = fc.oneof(
  { arbitrary: fc.record({ group: groupOn(PERSON_FIELDS, ['tags', 'team.members'], 3), keyword }), weight: 3 },
  fc.record({ filters: fc.array(conditionOn(PERSON_FIELDS), { maxLength: 2 }), keyword }),
);
