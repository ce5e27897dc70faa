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

export const closed: Whitelist = { fields: [], relations: [], orders: [], keyword: [], facets: [], metrics: [] };

export function schemaOf(descriptions: Record<string, string>) {
  const fields = Object.entries(descriptions).map(
    ([name, text]) => `${JSON.stringify(text)} ${name}(request: BasePageRequest): Int`,
  );
  return buildSchema(`input BasePageRequest { page: Int } type Query { version: String ${fields.join('\n')} }`);
}

export const sampleSchema = schemaOf({
  people: `Everyone.\n\n${describeWhitelist(people)}`,
  closed: describeWhitelist(closed),
});
