// Draws five tables and their rules, as plain data. A folder has docs and is linked to tags, and a doc has shares.
// Every column is a field of the same name, except `deleted`.
import type { Random } from './random.js';

export type Row = Record<string, any>;

export interface Table {
  name: string;
  key: string[];
  hasSerialKey: boolean;
  /** Each with its definition in SQL. */
  columns: Record<string, string>;
  references: Reference[];
  children: Children[];
  links?: { name: string; through: Table; target: Table };
  /** `via` names one of `references` or `children`. */
  scope?: { via?: string; column: string; claim: 'sub' | 'tenant' };
  softDelete?: 'flag' | 'time';
  /** What follows `create unique index on folder`, or `alter table folder add` if it starts with `unique`. */
  unique?: string;
  /** `target` is the same index as ON CONFLICT names it. */
  upsert?: { on: string[]; target: string };
  trigger?: 'skips' | 'rewrites';
  isAudited?: boolean;
}

/** A foreign key, and the to-one relation on it. */
export interface Reference {
  name: string;
  target: Table;
  columns: string[];
  /** What follows the foreign key in SQL. */
  clause: string;
  /** Whether writes send the relation or its columns. */
  isSentAsRelation: boolean;
}

/** A to-many relation. `where` holds equalities. */
export interface Children {
  name: string;
  table: Table;
  reference: Reference;
  where?: Row;
  onDelete?: 'cascade' | 'restrict';
}

export const DEFERRED = 'deferrable initially deferred';
export const MOST_IN_BULK = 5;

const KEYS = {
  serial: { id: 'serial' },
  natural: { name: 'text not null' },
  composite: { region: 'text not null', no: 'int not null' },
};
const VALUES = { tenant: `text not null default 'north'`, title: `text check (title <> 'BAD')`, n: 'int default 3' };
const BY_TENANT = { column: 'tenant', claim: 'tenant' } as const;

export function drawSchema({ pick, oneIn }: Random, seed: number): Table[] {
  function table(name: string, key: Row, columns: Row): Table {
    const hasSerialKey = key === KEYS.serial;
    return {
      name,
      key: Object.keys(key),
      hasSerialKey,
      // A new row's `mark` is unique, so the twin can find which serial number the row got.
      columns: { ...key, ...columns, ...(hasSerialKey && { mark: 'int' }) },
      references: [],
      children: [],
      softDelete: pick(['flag', 'flag', 'time', undefined]),
    };
  }

  function refer(from: Table, target: Table, { isNullable = false, isInKey = false }): Reference {
    const columns = target.key.map((column) => `${target.name}_${column}`);
    for (const [index, column] of columns.entries()) {
      const type = target.columns[target.key[index]].startsWith('text') ? 'text' : 'int';
      from.columns[column] = isNullable ? type : `${type} not null`;
    }
    if (isInKey) from.key.unshift(...columns);
    const clause = pick(['', 'on delete cascade', DEFERRED]);
    const reference = { name: target.name, target, columns, clause, isSentAsRelation: !isInKey && oneIn(2) };
    from.references.push(reference);
    return reference;
  }

  const tag = table('tag', { id: 'int not null' }, VALUES);
  tag.scope = pick([BY_TENANT, undefined]);

  const folder = table('folder', pick([KEYS.serial, KEYS.serial, KEYS.natural, KEYS.composite]), {
    ...VALUES,
    owner: `text not null default 'ann'`,
    code: 'text',
    state: `text not null default 'open'`,
    ...(oneIn(3) && { version: 'int not null' }),
  });
  folder.scope = pick([BY_TENANT, BY_TENANT, undefined]);
  const tagOfFolder = refer(folder, tag, { isNullable: true });
  tag.children.push({ name: 'folders', table: folder, reference: tagOfFolder, onDelete: 'restrict' });

  const isNumberedInFolder = oneIn(4);
  const docKey = isNumberedInFolder ? { no: 'int not null' } : pick([KEYS.serial, KEYS.natural, KEYS.composite]);
  const doc = table('doc', docKey, { ...VALUES, kind: `text not null default 'final'` });
  doc.scope = pick([
    undefined,
    BY_TENANT,
    { via: 'folder', ...BY_TENANT },
    { via: 'shares', column: 'person', claim: 'sub' },
    { via: 'shares', column: 'person', claim: 'sub' },
  ]);
  const reference = refer(doc, folder, { isInKey: isNumberedInFolder, isNullable: !isNumberedInFolder && oneIn(2) });
  folder.children.push(
    { name: 'docs', table: doc, reference, onDelete: pick(['cascade', 'cascade', 'cascade', 'restrict', undefined]) },
    { name: 'drafts', table: doc, reference, where: { kind: 'draft' } },
  );

  const share = table('share', KEYS.serial, { title: VALUES.title, n: VALUES.n, person: 'text not null' });
  const onDelete = pick(['cascade', undefined]);
  doc.children.push({ name: 'shares', table: share, reference: refer(share, doc, {}), onDelete });

  const link = table('link', {}, {});
  link.scope = pick([
    undefined,
    { via: 'tag', ...BY_TENANT },
    { via: 'folder', column: 'owner', claim: 'sub' },
    { via: 'folder', column: 'owner', claim: 'sub' },
  ]);
  refer(link, tag, { isInKey: true });
  refer(link, folder, { isInKey: true }).clause = 'on delete cascade';
  folder.links = { name: 'tags', through: link, target: tag };

  const live = folder.softDelete ? `where ${isLive(folder, 'folder')}` : '';
  const indexes = [
    `(code) ${live}`,
    `(code) where state = 'open'`,
    '(code collate any_case)',
    '(lower(code))',
    '(code) nulls not distinct',
    folder.scope ? `(tenant, code) ${live}` : '(code)',
    `unique (code) ${DEFERRED}`,
  ];
  // In turn, so that a few seeds have them all.
  const index = indexes[seed % indexes.length];
  folder.unique = index;
  for (const each of [folder, doc]) {
    each.trigger = pick(['skips', 'rewrites', undefined]);
    each.isAudited = oneIn(2);
    if (!each.hasSerialKey) each.upsert = { on: each.key, target: `(${each.key})` };
  }
  // An upsert by code would overwrite a key that clients send, and ON CONFLICT takes no deferred index.
  if (folder.hasSerialKey && !index.includes(DEFERRED))
    folder.upsert = { on: ['code'], target: index.replace('nulls not distinct', '') };

  return [tag, folder, doc, share, link];
}

/** SQL that says a row is not soft-deleted. */
export function isLive({ softDelete }: Table, alias: string): string {
  return softDelete ? (softDelete === 'flag' ? `not ${alias}.deleted` : `${alias}.deleted is null`) : 'true';
}

export const isJoinTable = ({ name }: Table) => name === 'link';

export const hasTenantScope = ({ scope }: Table) => scope !== undefined && !scope.via;

/** Whether a child takes its tenant from its owner. */
export const inheritsTenant = (relation?: Children) =>
  relation !== undefined && hasTenantScope(relation.table) && hasTenantScope(relation.reference.target);

export const only = (row: Row, names: string[]): Row => Object.fromEntries(names.map((name) => [name, row[name]]));

export const except = (row: Row, names: string[]): Row =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name)));

/** The values of a reference's columns that lead to `target`. */
export function pointingAt({ columns, target: { key } }: Reference, target: Row | null): Row {
  return Object.fromEntries(columns.map((column, index) => [column, target?.[key[index]] ?? null]));
}
