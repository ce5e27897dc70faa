import { upTo } from './random.js';
import type { Random } from './random.js';
import { COUNTS, LEVELS, OWNERS, tableOf } from './tables.js';
import type { Twin } from './twin.js';

export type Values = Record<string, any>;

export interface Write {
  /** The way to a row that this write tries. */
  way: string;
  type: 'Doc' | 'Item';
  verb: 'create' | 'upsert' | 'update' | 'delete' | 'restore' | 'purge' | 'approve' | 'reset';
  form: '' | 'Many' | 'Where';
  ids: number[];
  /** One for each of `ids`. A bulk write and an action have one for all. */
  values: Values[];
  dryRun?: boolean;
}

export const WAYS = [
  ...['create', 'createMany', 'upsertMany', 'update', 'updateMany', 'updateWhere', 'updateWhere dry'],
  ...['delete', 'deleteWhere', 'deleteWhere dry', 'restore', 'purge'],
  ...['approve', 'approveMany', 'reset', 'resetMany'],
  ...['create children', 'update children', 'update children', 'upsertMany children'],
  ...['create links', 'update links', 'update links'],
];

/** A write by the twin's present caller, mostly to rows that they can read. */
export async function drawWrite({ pick, chance, shuffle }: Random, twin: Twin, newId: () => number): Promise<Write> {
  const hasBin = twin.policies.softDeleted.includes('Doc');
  const way = pick(WAYS.filter((name) => hasBin || !['restore', 'purge'].includes(name)));
  const [, verb, form, detail] = way.match(/^([a-z]+)(Many|Where|) ?(.*)$/) as [
    string,
    Write['verb'],
    Write['form'],
    string,
  ];
  const isAction = verb === 'approve' || verb === 'reset';
  const type = isAction || ['children', 'links'].includes(detail) || chance(0.65) ? 'Doc' : 'Item';

  async function someIds(of: keyof typeof COUNTS, count: number, question: 'live' | 'deleted' = 'live') {
    const readable = await twin.ids(of, question);
    return shuffle(readable.length && chance(0.9) ? readable : upTo(COUNTS[of])).slice(0, count);
  }
  const plainValues = () => pick<Values>([{ level: pick([...LEVELS, null]) }, { owner: pick([...OWNERS, null]) }]);

  async function rowValues(isNew: boolean): Promise<Values> {
    const values = isNew ? { level: pick(LEVELS), owner: pick(OWNERS) } : plainValues();
    if (type === 'Doc' && (isNew || chance(0.1))) values.tenant = chance(isNew ? 0.9 : 0.3) ? 'north' : 'south';
    const references =
      type === 'Doc' ? ({ parentId: 'Doc', deptId: 'Dept', orgId: 'Org' } as const) : { docId: 'Doc' as const };
    for (const [field, target] of form === 'Where' ? [] : Object.entries(references))
      if (chance(isNew ? 0.5 : 0.2)) [values[field]] = await someIds(target, 1);
    return values;
  }

  // One change for each write: which of several changes comes first is not promised, and a rule on siblings could tell.
  async function items(id: number): Promise<Values[]> {
    const kept = shuffle(await twin.ids('Item', 'live', `doc_id = ${id}`)).map((id) => ({ id }));
    const stored = await twin.query(`select id, level from item where doc_id = ${id} order by id`);
    const other = pick(stored.filter((row) => !kept.some(({ id }) => id === row.id)));
    const resent = kept.map(({ id }) => stored.find((row) => row.id === id));
    const deleted = pick(await twin.ids('Item', 'deleted', `doc_id = ${id}`));
    if (deleted && chance(0.7)) return [...resent, { id: deleted, ...(chance(0.5) && plainValues()) }];
    return pick([
      [...resent, { id: newId(), ...plainValues() }],
      [...resent, { id: other?.id ?? newId(), ...plainValues() }],
      kept.map((row, index) => (index ? row : { ...row, ...plainValues() })),
      resent.slice(1),
    ]);
  }

  async function tags(id: number): Promise<Values[]> {
    const kept = await twin.ids('Tag', 'live', `id in (select tag_id from link where doc_id = ${id})`);
    const deleted = pick(await twin.ids('Link', 'deleted', `doc_id = ${id}`));
    const [toggled] = deleted && chance(0.7) ? [deleted % 10] : await someIds('Tag', 1);
    return (kept.includes(toggled) ? kept.filter((id) => id !== toggled) : [...kept, toggled]).map((id) => ({ id }));
  }

  const count = form && detail !== 'children' ? pick([1, 2, 2, 3]) : 1;
  const found = await someIds(type, count, verb === 'restore' || verb === 'purge' ? 'deleted' : 'live');
  const taken = (await twin.query(`select id from ${tableOf(type)}`)).map(({ id }) => id);
  const isNew = found.map((id) => verb === 'create' || (verb === 'upsert' && (chance(0.4) || !taken.includes(id))));
  const ids = found.map((id, index) => (isNew[index] ? newId() : id));
  const values: Values[] = [];
  for (const [index, id] of ids.entries()) {
    const own = isNew[index] || !['children', 'links'].includes(detail) ? await rowValues(isNew[index]) : {};
    if (detail === 'children') own.items = await items(id);
    if (detail === 'links') own.tags = await tags(id);
    values.push(own);
  }
  if (verb === 'approve') values[0] = chance(0.15) ? { tenant: 'south' } : { owner: pick(OWNERS) };
  const isShared = verb === 'approve' || form === 'Where';
  if (!['create', 'upsert', 'update', 'approve'].includes(verb)) values.length = 0;
  else if (isShared) values.length = 1;
  return { way, type, verb, form, ids, values, dryRun: detail === 'dry' };
}

const graphql = (value: unknown) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:');

export function mutationOf({ type, verb, form, ids, values, dryRun }: Write): string {
  const keys = ids.map((id) => ({ id }));
  const rows = values.map((row, index) => ({ ...keys[index], ...row }));
  const sent = verb === 'update' || verb === 'approve' ? { values: values[0] } : {};
  function args(): object {
    if (form === 'Where')
      return { query: { filters: [{ field: 'id', op: 'IN', value: ids }] }, atMost: 9, dryRun, ...sent };
    if (verb === 'create' || verb === 'upsert') return { values: form ? rows : rows[0] };
    if (!form) return { key: keys[0], ...sent };
    return verb === 'update'
      ? { changes: keys.map((key, index) => ({ key, values: values[index] })) }
      : { keys, ...sent };
  }
  const text = graphql(args()).slice(1, -1).replace('"IN"', 'IN');
  return `mutation { result: ${verb}${type}${form}(${text}) { ${form === 'Where' ? 'count' : 'id'} } }`;
}
