import { buildSchema } from 'graphql';
import { describeWhitelist } from '../../src/request/description.js';
import type { Whitelist } from '../../src/request/description.js';

const field = (name, type, ops, rest = {}) => ({
  name,
  type,
  ops,
  choices: null,
  ignoreCase: false,
  autoLike: true,
  ...rest,
});

export const people: Whitelist = {
  fields: [
    field('name', 'TEXT', ['EQ', 'LIKE', 'IN'], { ignoreCase: true }),
    field('age', 'INTEGER', ['GE', 'BETWEEN', 'IS_NULL']),
    field('active', 'BOOLEAN', ['EQ']),
    field('team.code', 'TEXT', ['LIKE'], { autoLike: false }),
    field('kind', 'ENUM', ['EQ', 'IN'], {
      choices: [
        { name: 'STAFF', label: 'On the payroll' },
        { name: 'guest "`*/', label: null },
      ],
    }),
  ],
  relations: [
    {
      name: 'orders',
      fields: [field('total', 'DECIMAL', ['GT'])],
      relations: [{ name: 'lines', fields: [field('sku', 'TEXT', ['EQ'])], relations: [] }],
    },
  ],
  orders: ['name', 'team.code'],
  keyword: ['name'],
  facets: ['kind'],
  metrics: [{ field: 'age', fns: ['AVG', 'MAX'] }],
};

export const items: Whitelist = {
  fields: [
    field('sizes', 'OTHER', ['HAS', 'HAS_ANY', 'HAS_ALL'], { container: 'ARRAY', itemType: 'INTEGER' }),
    field('moods', 'OTHER', ['HAS'], {
      container: 'ARRAY',
      itemType: 'ENUM',
      choices: [{ name: 'CALM', label: null }],
    }),
    field('attrs', 'OTHER', ['HAS', 'CONTAINS'], { container: 'JSON' }),
    field('open', 'OTHER', ['CONTAINS', 'OVERLAPS'], { container: 'RANGE', itemType: 'DATE' }),
    field('words', 'OTHER', ['MATCHES'], { container: 'TSVECTOR' }),
    field('body', 'TEXT', ['EQ', 'MATCHES']),
    field('net', 'NETWORK', ['CONTAINS']),
    field('lasts', 'INTERVAL', ['GT']),
    field('price', 'MONEY', ['BETWEEN']),
  ],
  relations: [],
  orders: [],
  keyword: [],
  facets: ['at', 'body'],
  buckets: ['at'],
  metrics: [],
};

export const closed: Whitelist = { fields: [], relations: [], orders: [], keyword: [], facets: [], metrics: [] };

export function schemaOf(descriptions: Record<string, string>, more = '') {
  const fields = Object.entries(descriptions).map(
    ([name, text]) => `${JSON.stringify(text)} ${name}(request: BasePageRequest): Int`,
  );
  return buildSchema(`input BasePageRequest { page: Int } type Query { version: String ${fields.join('\n')} } ${more}`);
}

export const sampleSchema = schemaOf(
  {
    people: `Everyone.\n\n${describeWhitelist(people)}`,
    closed: describeWhitelist(closed),
  },
  `type Person { ${JSON.stringify(describeWhitelist(items))} itemsPage(request: BasePageRequest): Int }`,
);
