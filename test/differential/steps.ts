// Draws the next operation from the rows as they are. Most choices are sound, so that over half are stored.
import type { Random } from './random.js';
import { DEFERRED, MOST_IN_BULK, except, hasTenantScope, inheritsTenant, only, pointingAt } from './schema.js';
import type { Children, Row, Table } from './schema.js';
import { typeName } from './serve.js';
import { PEOPLE, TENANTS, TITLES, keyNumbered } from './tables.js';

export interface Caller {
  sub: string;
  tenant: string | string[];
}
export const CALLERS: Caller[] = [
  { sub: 'ann', tenant: 'north' },
  { sub: 'bo', tenant: 'south' },
  { sub: 'cy', tenant: TENANTS },
];

export const ACTIONS = [
  ...['create', 'createMany', 'upsertMany', 'update', 'updateMany', 'updateWhere'],
  ...['delete', 'deleteWhere', 'restore', 'purge'],
] as const;

export interface Write {
  action: (typeof ACTIONS)[number];
  table: Table;
  args: Row;
}

/** Each table's rows, with `isOwn` on those in the caller's scope. */
export type Rows = Record<string, Row[]>;

export function documentOf(writes: Write[]): string {
  const fields = writes.map(({ action, table, args }, index) => {
    const name = action.replace(/^[a-z]+/, `$&${typeName(table)}`);
    const given = JSON.stringify(args)
      .replace(/"(\w+)":/g, '$1:')
      .replace(/\bop:"(\w+)"/g, 'op:$1');
    return `w${index}: ${name}(${given.slice(1, -1)}) { ${action.endsWith('Where') ? 'count' : 'title n'} }`;
  });
  return `mutation { ${fields.join(' ')} }`;
}

const distinct = <Item>(items: Item[], by: (item: Item) => unknown): Item[] =>
  items.filter((item, index) => items.findIndex((each) => by(each) === by(item)) === index);
const leadsTo = (row: Row, pointer: Row) => Object.entries(pointer).every(([name, value]) => row[name] === value);

/** `fresh` gives a number that no row has had. With `mayPair`, an operation may have two writes. */
export function drawWrites(
  tables: Table[],
  { rows, caller, fresh, mayPair }: { rows: Rows; caller: Caller; fresh: () => number; mayPair: boolean },
  random: Random,
): Write[] {
  const { below, oneIn, pick, several } = random;
  const [tag, folder, doc, share] = tables;
  const missing = (table: Table): Row => ({
    ...Object.fromEntries(Object.entries(table.columns).map(([name, sql]) => [name, /^text/.test(sql) ? 'none' : 0])),
    version: 1,
  });
  const anyRow = (table: Table) => pick([...rows[table.name], missing(table)]);
  const own = (table: Table, isDeleted = false) =>
    rows[table.name].filter((row) => row.isOwn && Boolean(row.deleted) === isDeleted);
  const mostlyOwn = (table: Table, isDeleted = false) => (!oneIn(8) && pick(own(table, isDeleted))) || anyRow(table);
  const keyOf = (table: Table, row: Row) => only(row, table.key);
  const versionOf = (table: Table, row: Row) => table.columns.version && { version: row.version - Number(oneIn(12)) };

  /** The rows that the operation updates. */
  let updated: Row[] = [];

  /** Whether one row may take the code that another gives up depends on the order in which PostgreSQL meets them. */
  function code() {
    const freed = folder.unique!.includes(DEFERRED) || updated.length < 2 ? [] : updated;
    const taken = pick([...rows.folder.map((row) => row.code), null]);
    const isFreed = freed.some((row) => row.code?.toLowerCase() === taken?.toLowerCase());
    if (isFreed || !oneIn(4)) return `c${fresh()}`;
    return oneIn(3) ? (taken?.toUpperCase() ?? null) : taken;
  }

  function references(table: Table, isNew: boolean, parent?: Children): Row {
    const sent = table.references.map((reference) => {
      const { name, target, columns, isSentAsRelation } = reference;
      const isNullable = !table.columns[columns[0]].endsWith('not null');
      if (reference === parent?.reference || (!isNew && table.key.includes(columns[0]))) return {};
      if ((isNullable || !isNew) && !oneIn(isNew ? 2 : 4)) return {};
      const row = isNullable && oneIn(5) ? null : mostlyOwn(target);
      return isSentAsRelation ? { [name]: row && keyOf(target, row) } : pointingAt(reference, row);
    });
    return Object.assign({}, ...sent);
  }

  /** With `mayMove`, they may change who can read the row. */
  function columns(table: Table, { isNew = false, mayMove = true }): Row {
    const needsTenant = isNew && Array.isArray(caller.tenant) && hasTenantScope(table);
    const tenant = oneIn(6) ? pick(TENANTS) : pick([caller.tenant].flat());
    const values = {
      title: oneIn(20) ? pick(mayMove ? ['bad', 'BAD', 'move', 'move'] : ['bad', 'BAD']) : pick(TITLES),
      ...(oneIn(3) && { n: oneIn(6) ? null : below(9) }),
      ...((needsTenant ? !oneIn(6) : mayMove && oneIn(isNew ? 2 : 6)) && { tenant }),
      ...(mayMove && oneIn(isNew ? 2 : 6) && { owner: oneIn(4) ? pick(PEOPLE) : caller.sub }),
      ...((isNew || oneIn(4)) && { person: oneIn(3) ? pick(PEOPLE) : caller.sub }),
      ...((isNew || oneIn(3)) && table === folder && { code: code() }),
      ...(oneIn(4) && { state: pick(['open', 'shut']) }),
      ...(oneIn(3) && { kind: pick(['draft', 'final']) }),
    };
    // Another's tenant is refused as it is sent, before the trigger that `move` sets off could correct it.
    if (values.title === 'move' && ![caller.tenant].flat().includes(tenant)) values.title = 'two';
    return Object.fromEntries(Object.entries(values).filter(([name]) => name in table.columns));
  }

  function children(relation: Children, owner?: Row): Row[] {
    const { table, reference, where = {} } = relation;
    const key = table.key.filter((column) => !reference.columns.includes(column));
    const all = owner ? rows[table.name].filter((row) => leadsTo(row, pointingAt(reference, owner))) : [];
    const held = all.filter((row) => row.isOwn && !row.deleted && leadsTo(row, where));
    const kept = [
      ...held.filter(() => !oneIn(4)),
      ...(all.length > 0 && oneIn(4) ? [pick(all)] : []),
      ...(owner && oneIn(8) ? [anyRow(table)] : []),
    ];
    return [
      ...distinct(kept, (row) => JSON.stringify(only(row, key))).map((row) => ({
        ...only(row, key),
        ...(oneIn(2) && changes(table, row, relation)),
      })),
      ...(oneIn(2) || !owner ? [newRow(table, relation)] : []),
    ].map((values) => except(values, inheritsTenant(relation) ? ['tenant'] : []));
  }

  function related(table: Table, row?: Row): Row {
    const relation = table !== tag && pick(table.children);
    const needsShare = !row && table.scope?.via === 'shares' && !oneIn(8);
    const tags = () => (oneIn(5) ? [] : several(2, () => mostlyOwn(tag)));
    return {
      ...(relation && (needsShare || oneIn(3)) && { [relation.name]: children(relation, row) }),
      ...(table.links && oneIn(3) && { tags: distinct(tags(), ({ id }) => id).map(({ id }) => ({ id })) }),
    };
  }

  // A write that moves a row sends no related rows: the docs do not say which of them it would see.
  function changes(table: Table, row: Row, parent?: Children): Row {
    const lists = related(table, row);
    const mayMove = Object.keys(lists).length === 0;
    return { ...columns(table, { mayMove }), ...references(table, false, parent), ...lists };
  }

  function newKey(table: Table): Row {
    return table.hasSerialKey ? { mark: fresh() } : keyNumbered(table, oneIn(12) ? 1 + below(9) : fresh(), random);
  }

  function newRow(table: Table, parent?: Children): Row {
    const values = { ...newKey(table), ...columns(table, { isNew: true }), ...references(table, true, parent) };
    return { ...values, ...related(table) };
  }

  function upserted(table: Table, row?: Row): Row {
    const lists = related(table, row);
    const mayMove = Object.keys(lists).length === 0;
    const values = { ...newKey(table), ...columns(table, { isNew: true, mayMove }), ...references(table, true) };
    // The docs do not say whether a caller with several tenants must name one for a row that exists.
    if (hasTenantScope(table) && Array.isArray(caller.tenant)) values.tenant ??= pick(caller.tenant);
    const match = row && only(row, table.upsert!.on);
    if (match?.code && oneIn(3)) match.code = match.code.toUpperCase();
    const sent = { ...values, ...match, ...lists };
    // querygate asks for a value where NULL could match no row, though ON CONFLICT would just insert.
    if (table.upsert!.on.includes('code') && !table.unique!.includes('nulls not distinct')) sent.code ??= `c${fresh()}`;
    return sent;
  }

  function change(table: Table, row: Row): Row {
    const sent = oneIn(5) ? { add: { n: below(5) - 2 } } : { ...versionOf(table, row), values: changes(table, row) };
    return { key: keyOf(table, row), ...sent };
  }

  function batch(table: Table, most: number): Row[] {
    const drawn = several(most, () => mostlyOwn(table));
    updated = distinct(drawn, (row) => (table === folder ? row.code?.toLowerCase() : JSON.stringify(row)));
    return updated;
  }

  function bulk(): Row {
    const filters = [{ field: 'n', op: 'IN', value: several(2, () => below(9)) }];
    return { query: { filters }, atMost: oneIn(6) ? 1 : MOST_IN_BULK, ...(oneIn(10) && { dryRun: true }) };
  }

  /** A row with a child that the caller cannot read, which chance alone would seldom delete. */
  function withHiddenChild(table: Table, isDeleted: boolean): Row | undefined {
    const holdsOne = (row: Row, { table: child, reference }: Children) =>
      rows[child.name].some((each) => !each.isOwn && leadsTo(each, pointingAt(reference, row)));
    return pick(own(table, isDeleted).filter((row) => table.children.some((relation) => holdsOne(row, relation))));
  }

  function argsOf(action: Write['action'], table: Table): Row {
    const isDeleted = action === 'restore' || action === 'purge';
    const mayCascade = action === 'delete' || action === 'purge';
    const row = (mayCascade && oneIn(2) && withHiddenChild(table, isDeleted)) || mostlyOwn(table, isDeleted);
    switch (action) {
      case 'create':
        return { values: newRow(table) };
      case 'createMany':
        return { values: several(3, () => newRow(table)) };
      case 'upsertMany': {
        const matches = batch(table, 3).map((each) => (oneIn(3) ? undefined : each));
        return { values: [...matches, ...(oneIn(10) ? [matches[0]] : [])].map((each) => upserted(table, each)) };
      }
      case 'update':
        return change(table, row);
      case 'updateMany':
        return { changes: batch(table, 3).map((each) => change(table, each)) };
      case 'updateWhere':
        return {
          ...bulk(),
          ...(oneIn(3) ? { add: { n: 1 } } : { values: { ...columns(table, {}), ...references(table, false) } }),
        };
      case 'deleteWhere':
        return bulk();
      case 'delete':
        return { key: keyOf(table, row), ...versionOf(table, row) };
      default:
        return { key: keyOf(table, row) };
    }
  }

  /** Two writes of which the first breaks a constraint and the second mends it. Only a deferred one allows that. */
  function pair(): Write[] {
    if (!folder.hasSerialKey && oneIn(2)) {
      const [reference] = doc.references;
      // The docs do not say whether a new row's list of children replaces those that were waiting for it.
      const parent = except(newRow(folder), ['docs', 'drafts']);
      const pointer = reference.isSentAsRelation ? { folder: keyOf(folder, parent) } : pointingAt(reference, parent);
      return [
        { action: 'create', table: doc, args: { values: { ...newRow(doc), ...pointer } } },
        { action: 'create', table: folder, args: { values: parent } },
      ];
    }
    const two = [mostlyOwn(folder), mostlyOwn(folder)];
    return two.map((row, index) => {
      const args = { key: keyOf(folder, row), ...versionOf(folder, row), values: { code: two[1 - index].code } };
      return { action: 'update', table: folder, args };
    });
  }

  if (mayPair && oneIn(20)) return pair();
  const table = pick([tag, share, doc, doc, doc, folder, folder, folder, folder, folder]);
  const isOffered = (action: string) =>
    action === 'upsertMany' ? table.upsert : table.softDelete || !['restore', 'purge'].includes(action);
  const action = pick(
    [...ACTIONS, 'update', 'upsertMany', 'delete', 'restore', 'purge'].filter(isOffered),
  ) as Write['action'];
  return [{ action, table, args: argsOf(action, table) }];
}
