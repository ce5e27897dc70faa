import type { Policies } from './draw-policies.js';
import { RELATIONS, TYPES, tableOf } from './tables.js';
import type { Relation, Type } from './tables.js';

const camel = (column: string) => column.replace('_id', 'Id');

function relationOf({ through, minLevel, ...relation }: Relation) {
  return {
    ...relation,
    ...(through && { through: { table: 'link', from: through[0], to: through[1] } }),
    ...(minLevel && { where: { filters: [{ field: 'level', op: 'GE', value: minLevel }] } }),
  };
}

/** The file that gives querygate these policies. */
export function configurationOf({ types: rules, allow, softDeleted, isAudited, cascadesToLinks }: Policies): string {
  function typeOf(type: Type): any {
    const relations = Object.entries(RELATIONS[type]);
    const references = relations.flatMap(([, { column }]) => (column ? [camel(column)] : []));
    return {
      table: tableOf(type),
      named: rules[type].named,
      ...(Object.keys(rules[type].policy).length > 0 && { policy: rules[type].policy }),
      ...(softDeleted.includes(type) && { softDelete: { column: 'gone', active: false } }),
      ...(isAudited && { audit: 'audit_log' }),
      // `due` is left out, so that rules name it as a column.
      fields: Object.fromEntries(['id', 'owner', 'level', ...references].map((name) => [name, {}])),
      relations: Object.fromEntries(relations.map(([name, relation]) => [name, relationOf(relation)])),
    };
  }
  const types = Object.fromEntries(TYPES.map((type) => [type, typeOf(type)]));
  types.Org.relations.members.private = true;
  types.Doc.scope = [{ column: 'tenant', claim: 'tenant', exceptRoles: ['admin'] }];
  Object.assign(types.Doc.relations.items, { onDelete: 'cascade', list: 'itemPage' });
  if (cascadesToLinks) types.Doc.relations.tags.onDelete = 'cascade';
  Object.assign(types.Doc.fields, {
    tenant: {},
    itemSum: { aggregate: { relation: 'items', fn: 'SUM', field: 'level' } },
    tagCount: { aggregate: { relation: 'tags', fn: 'COUNT' } },
  });

  const hasBin = softDeleted.includes('Doc');
  const filters = { id: 'all', level: 'all' };
  const writesOf = (fields: string[], children?: object) => ({
    create: { fields: ['id', ...fields], children },
    upsert: { on: ['id'], fields: ['id', ...fields], children },
    update: { fields, children },
    delete: {},
    where: { atMost: 100 },
    ...(hasBin && { restore: {}, purge: {} }),
  });
  const children = { items: { fields: ['id', 'owner', 'level'] } };
  const actions = {
    approve: { allow, set: { level: { value: 3 } }, fields: ['owner', 'tenant'] },
    reset: { roles: ['clerk'], set: { level: { value: 1 } } },
  };
  const lists = {
    docPage: {
      type: 'Doc',
      record: 'doc',
      filters: {
        ...filters,
        tagCount: 'all',
        deptLevel: { path: 'dept.level', ops: 'all' },
        tagLevel: { path: 'tags.level', ops: 'all' },
      },
      relations: { items: { filters } },
      orders: ['id', 'itemSum', { name: 'deptLevel', path: 'dept.level' }],
      facets: [{ name: 'deptLevel', path: 'dept.level' }],
      writes: { ...writesOf(['owner', 'level', 'tenant', 'parentId', 'deptId', 'orgId', 'tags'], children), actions },
    },
    itemPage: { type: 'Item', record: 'item', filters, writes: writesOf(['owner', 'level', 'docId']) },
    deptPage: { type: 'Dept' },
    tagPage: { type: 'Tag' },
    ...(hasBin && { docBin: { type: 'Doc', deleted: 'only' }, itemBin: { type: 'Item', deleted: 'only' } }),
  };
  return JSON.stringify({ version: 1, auth: { jwt: { secretEnv: 'JWT_SECRET' } }, types, lists });
}
