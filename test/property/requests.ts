import fc from 'fast-check';
import { AGES, BALANCES, DAYS, INSTANTS, LABELS, NAMES, oneOf } from './world.js';

const EQUALITY = ['EQ', 'NE', 'IN', 'NOT_IN', 'IS_NULL', 'IS_NOT_NULL'];
const ORDERED = [...EQUALITY, 'GT', 'GE', 'LT', 'LE', 'BETWEEN', 'NOT_BETWEEN'];
const TEXT = [...ORDERED, ...['LIKE', 'LIKE_LEFT', 'LIKE_RIGHT'].flatMap((op) => [op, `NOT_${op}`])];
const FRAGMENTS = [...NAMES.filter(Boolean), 'a', 'n', '%', '_', '\\', 'É'];

type Fields = Record<string, { ops: string[]; values: unknown[] }>;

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
  'team.name': { ops: TEXT, values: FRAGMENTS },
  'tags.label': TAG_FIELDS.label,
  'tags.weight': TAG_FIELDS.weight,
  'skills.name': TAG_FIELDS.label,
  'team.members.age': { ops: ORDERED, values: AGES },
  'skills.people.team.name': { ops: TEXT, values: FRAGMENTS },
};

export const ORDERS = ['id', 'name', 'email', 'age', 'active', 'kind', 'balance', 'joined', 'born', 'team.name'];

const allOps = (fields: Fields) => Object.fromEntries(Object.keys(fields).map((name) => [name, 'all' as const]));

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
      const value = op.endsWith('BETWEEN')
        ? fc.tuple(one, one)
        : op.endsWith('IN')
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
