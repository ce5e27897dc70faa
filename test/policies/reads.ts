// Reads, each as a GraphQL field and as the SQL that gives the same answer under row-level security.
import type { Random } from './random.js';
import { LEVELS } from './tables.js';

const object = (fields: Record<string, string>) =>
  `json_build_object(${Object.entries(fields).map(([name, sql]) => `'${name}', ${sql}`)})`;
const list = (item: string, from: string) => `array(select ${item} from ${from})`;
const idsOf = (from: string) => list(object({ id: 'id' }), `${from} order by id`);
const oneOf = (from: string) => `(select ${object({ id: 'id' })} from ${from})`;

const ITEMS = 'item where doc_id = d.id';
const TAGS = 'tag where id in (select tag_id from link where doc_id = d.id)';
const DEPT_LEVEL = '(select level from dept where id = d.dept_id)';
const ITEM_SUM = `(select sum(level) from ${ITEMS})`;

const SELECTIONS: [string, Record<string, string>][] = [
  ['items { id } highItems { id }', { items: idsOf(ITEMS), highItems: idsOf(`${ITEMS} and level >= 2`) }],
  ['tags { id } highTags { id }', { tags: idsOf(TAGS), highTags: idsOf(`${TAGS} and level >= 2`) }],
  [
    'dept { id } parent { id }',
    { dept: oneOf('dept where id = d.dept_id'), parent: oneOf('doc where id = d.parent_id') },
  ],
  ['itemSum tagCount', { itemSum: `${ITEM_SUM}::text`, tagCount: `(select count(*) from ${TAGS})` }],
  [
    'itemsPage(request: { size: 1 }) { total records { id } }',
    {
      itemsPage: object({ total: `(select count(*) from ${ITEMS})`, records: `(${idsOf(ITEMS)})[1:1]` }),
    },
  ],
];

function conditions(level: number): [string, string][] {
  const filter = (field: string, op: string) => `filters: [{ field: "${field}", op: ${op}, value: ${level} }]`;
  const items = (quantifier: string) =>
    `group: { relation: "items", quantifier: ${quantifier}, ${filter('level', 'GE')} }`;
  return [
    ['', 'true'],
    [filter('level', 'LE'), `level <= ${level}`],
    [filter('deptLevel', 'GE'), `${DEPT_LEVEL} >= ${level}`],
    [`group: { not: true, ${filter('deptLevel', 'EQ')} }`, `${DEPT_LEVEL} is distinct from ${level}`],
    [filter('tagLevel', 'EQ'), `exists (select from ${TAGS} and level = ${level})`],
    [filter('tagLevel', 'NE'), `not exists (select from ${TAGS} and level = ${level})`],
    [filter('tagCount', 'LT'), `(select count(*) from ${TAGS}) < ${level}`],
    [items('SOME'), `exists (select from ${ITEMS} and level >= ${level})`],
    [items('NONE'), `not exists (select from ${ITEMS} and level >= ${level})`],
    [items('EVERY'), `not exists (select from ${ITEMS} and (level >= ${level}) is not true)`],
  ];
}

export function drawRead({ pick, chance }: Random): { field: string; sql: string } {
  if (chance(0.3)) {
    const [table, selection, related] = pick([
      ['item', 'doc { id }', { doc: oneOf('doc where id = r.doc_id') }],
      ['dept', 'docs { id }', { docs: idsOf('doc where dept_id = r.id') }],
      ['tag', 'docs { id }', { docs: idsOf('doc where id in (select doc_id from link where tag_id = r.id)') }],
    ]);
    return {
      field: `${table}Page(request: { size: 100 }) { records { id ${selection} } }`,
      sql: object({ records: list(object({ id: 'id', ...related }), `${table} r order by id`) }),
    };
  }
  const [selection, fields] = pick(SELECTIONS);
  const [query, where] = pick(conditions(pick(LEVELS)));
  const [column, order] = pick(Object.entries({ id: 'id', itemSum: ITEM_SUM, deptLevel: DEPT_LEVEL }));
  const [size, page] = pick([
    [100, 1],
    [3, 1],
    [3, 2],
  ]);
  const rows = `doc d where ${where}`;
  const request = `{ size: ${size}, page: ${page}, orders: [{ column: "${column}", direction: ASC }], query: { ${query} } }`;
  return {
    field: `docPage(request: ${request}) { total records { id ${selection} } summary(by: ["deptLevel"]) { keys count } }`,
    sql: object({
      total: `(select count(*) from ${rows})`,
      records: list(
        object({ id: 'id', ...fields }),
        `${rows} order by ${order}, id limit ${size} offset ${size * (page - 1)}`,
      ),
      summary: list(
        object({ keys: 'array[key]', count: 'count(*)' }),
        `(select ${DEPT_LEVEL} as key from ${rows}) matches group by key order by key`,
      ),
    }),
  };
}
