import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, Float, Int, ObjectType } from 'type-graphql';
import { converters, defineList } from '../../src/index.js';

export const ID = '0b6e7c1e-52a1-4c0d-9f3a-6d2f8a7b9c10';

const COLUMNS: Record<string, [columnType: string, graphqlType: any, options?: object]> = {
  small: ['smallint', Int],
  big: ['bigint', String],
  exact: ['numeric', String],
  single: ['real', Float],
  double: ['double precision', Float],
  flag: ['boolean', Boolean],
  uid: ['uuid', String],
  code: ['char(4)', String],
  word: ['varchar(20)', String],
  mood: ['mood', String, { enum: true, items: ['glad', 'so-so'], nativeEnumName: 'mood' }],
  day: ['date', String],
  instant: ['timestamptz', Date, { type: 'Date' }],
  local: ['timestamp', String],
  clock: ['time', String],
  doc: ['jsonb', GraphQLJSON, { type: 'json' }],
  words: ['text[]', [String], { type: 'string[]' }],
};

/** The fields that have a converter. */
export const SAMPLE_FIELDS = Object.keys(COLUMNS).slice(0, -3);

/** A table with a column of each type, for `startApp`. */
export function sampleModel() {
  @ObjectType()
  class Sample {
    @Field(() => Int) id!: number;
  }
  const properties: any = { id: { type: 'integer', primary: true } };
  for (const [name, [columnType, graphqlType, options]] of Object.entries(COLUMNS)) {
    Field(() => graphqlType, { nullable: true })(Sample.prototype, name);
    properties[name] = { type: 'string', columnType, nullable: true, ...options };
  }

  const sizes = new Map([
    ['lowest', -32768],
    ['beyond', 40000],
  ]);
  const withoutDashes = (value: unknown) => {
    if (value === 'throw') throw new Error('unreadable');
    return String(value).replaceAll('-', '');
  };
  const samples = defineList(Sample, {
    filters: {
      ...Object.fromEntries(Object.keys(COLUMNS).map((name) => [name, 'all'])),
      bySize: {
        path: 'small',
        ops: 'all',
        convert: converters.enumBy((name) => sizes.get(String(name)), [...sizes.keys()]),
      },
      byName: { path: 'small', ops: 'all', convert: converters.enumByName({ ONE: 1, LOWEST: -32768 }) },
      asFlag: { path: 'small', ops: 'all', convert: converters.boolean },
      dashed: { path: 'code', ops: 'all', convert: { type: 'TEXT', expected: 'a code', convert: withoutDashes } },
    },
    orders: Object.keys(COLUMNS),
    keyword: ['word', 'code'],
    facets: Object.keys(COLUMNS),
    metrics: {
      single: ['SUM', 'AVG'],
      big: ['SUM', 'MAX'],
      instant: ['MIN'],
      local: ['MAX'],
      code: ['MIN'],
      mood: ['COUNT_DISTINCT'],
    },
  } as any);

  const sql = `
    create type mood as enum ('glad', 'so-so');
    create table sample (id int primary key, ${Object.entries(COLUMNS)
      .map(([name, [type]]) => `"${name}" ${type}`)
      .join(', ')});
    insert into sample values
      (1, -32768, 9223372036854775807, 0.10, 0.1, 0.30000000000000004, true, '${ID}', 'ab', 'Éva', 'so-so', '2026-03-08',
       '2026-03-08 00:00-05', '2026-03-08 12:30:00.000001', '12:30', '{"a": [1]}', '{a,"b c"}'),
      (2, 1, -5, 1e30, 16777216, 1e-300, false, '${ID.replace('0b', 'ff')}', 'abcd', 'x', 'glad', '0001-01-01',
       '2026-03-08 23:59:59.999999-04', '2026-11-01 01:30', '00:00:00.000001', null, '{}');
    insert into sample (id, instant, local) values (3, '2026-03-09 00:00-04', '1800-01-01'), (4, null, null);
    do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'Asia/Kathmandu'); end $$`;
  return {
    sql,
    entities: [new EntitySchema({ class: Sample, properties })],
    lists: { samples },
    schema: { timeZone: 'America/New_York' },
  };
}
