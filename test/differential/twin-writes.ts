// What each write must do, in plain SQL on the twin. It follows docs/writes.md, and knows nothing of src/.
// PostgreSQL decides what is equal, unique and valid, and the twin's views decide what the caller can read.
import type { TestDatabase } from '../support/database.js';
import { DEFERRED, except, hasTenantScope, inheritsTenant, isLive, only, pointingAt } from './schema.js';
import type { Children, Row, Table } from './schema.js';
import { typeName } from './serve.js';
import type { Caller, Write } from './steps.js';
import { AUDITED, joins } from './twin.js';

/** Why the twin may refuse a write that PostgreSQL would take. */
export const RULES = [
  'no such row',
  'stale version',
  'too many rows',
  'no single tenant',
  'row outside the scope',
  'link outside the scope',
  'hidden reference',
  'hidden link target',
  'restore under a deleted row',
  'child of another row',
  'child outside its relation',
  'restricted by a child',
  'cascade to a hidden child',
  'cascade by a withdrawn share',
  'upsert of a hidden row',
  'upsert of one row twice',
] as const;
type Rule = (typeof RULES)[number];

class Refusal extends Error {}

/** One row to store: a new one, or else `row` with changes. */
interface Change {
  row?: Row;
  values: Row;
  add?: Row;
  /** What a child takes from its owner. */
  inherited?: Row;
  where?: Row;
}

export interface Outcome {
  /** One of `RULES`, or PostgreSQL's message. */
  refusal?: string;
  data: Row | null;
  /** The ways to a row that the operation took, such as `child` or `cascade`. */
  routes: Set<string>;
}

const literal = (value: unknown) => (value === null ? 'null' : `'${value}'`);
const equalities = (values: Row) => Object.entries(values).map(([name, value]) => `${name} = ${literal(value)}`);
const matching = (values: Row) => ['true', ...equalities(values)].join(' and ');

/** Runs an operation in one transaction, for the caller that the twin's views were last given. */
export async function writeToTwin({ query }: TestDatabase, caller: Caller, writes: Write[]): Promise<Outcome> {
  const routes = new Set<string>();
  /** The rows that this write has stored, each with the rule that it breaks if its writer cannot read it afterwards. */
  let stored: { table: Table; row: Row; rule: Rule }[] = [];
  /** The rows that a deferred foreign key waits for. */
  const awaited: { target: Table; key: Row }[] = [];

  function refuse(rule: Rule): never {
    throw new Refusal(rule);
  }
  const select = (from: string, values: Row) => query<Row>(`select * from ${from} where ${matching(values)}`);
  const find = async (view: string, table: Table, row: Row): Promise<Row | undefined> =>
    (await select(view + table.name, only(row, table.key)))[0];

  async function byKey(table: Table, { key, version }: Row, isDeleted = false): Promise<Row> {
    const row = await find('own_', table, key);
    if (!row || Boolean(row.deleted) !== isDeleted) refuse('no such row');
    if (version !== undefined && version !== row.version) refuse('stale version');
    return row;
  }

  async function byQuery(table: Table, { query: { filters }, atMost }: Row): Promise<Row[]> {
    const rows = await query(`select * from readable_${table.name} where n in (${filters[0].value})`);
    return rows.length > atMost ? refuse('too many rows') : rows;
  }

  function columnsOf(table: Table, values: Row): Row {
    const columns = Object.fromEntries(Object.entries(values).filter(([name]) => name in table.columns));
    const relations = table.references.filter(({ name }) => name in values);
    return Object.assign(columns, ...relations.map((reference) => pointingAt(reference, values[reference.name])));
  }

  /** A deferred foreign key may wait for a row that is missing, but not for one that is there and hidden. */
  async function checkReferences(table: Table, sent: Row) {
    for (const { columns, target, clause } of table.references) {
      if ((sent[columns[0]] ?? null) === null) continue;
      const key = Object.fromEntries(target.key.map((name, index) => [name, sent[columns[index]]]));
      if (await find('readable_', target, key)) continue;
      if (clause !== DEFERRED || (await find('', target, key))) refuse('hidden reference');
      awaited.push({ target, key });
    }
  }

  function insertSql(table: Table, columns: Row): string {
    const row = { ...columns, ...(table.columns.version && { version: 1 }) };
    if (hasTenantScope(table)) row.tenant ??= Array.isArray(caller.tenant) ? refuse('no single tenant') : caller.tenant;
    return `insert into ${table.name} (${Object.keys(row)}) values (${Object.values(row).map(literal)})`;
  }

  /** The row is read anew, since a trigger may change it or skip the update. */
  async function update(table: Table, row: Row, assignments: string[]): Promise<Row> {
    const all = [...assignments, ...(table.columns.version ? ['version = version + 1'] : [])];
    if (all.length > 0) await query(`update ${table.name} set ${all} where ${matching(only(row, table.key))}`);
    return (await find('', table, row))!;
  }

  const markDeleted = (table: Table, row: Row) =>
    update(table, row, [`deleted = ${table.softDelete === 'flag' ? 'true' : 'now()'}`]);

  async function restore(table: Table, row: Row): Promise<Row> {
    for (const reference of table.references) {
      const deleted = await query(`select from ${table.name} t, ${reference.target.name} p
        where ${joins(reference, 't', 'p')} and not (${isLive(reference.target, 'p')})
        and (${table.key.map((name) => `t.${name}`)}) = (${table.key.map((name) => literal(row[name]))})`);
      if (deleted.length > 0) refuse('restore under a deleted row');
    }
    const restored = await update(table, row, ['deleted = default']);
    await audit(table, 'restore', restored);
    return restored;
  }

  async function audit(table: Table, action: string, row: Row, before?: Row) {
    if (!table.isAudited) return;
    const changed = AUDITED.filter((name) => name in row && row[name] !== (before?.[name] ?? null));
    const changes = Object.fromEntries(changed.map((name) => [name, [before?.[name] ?? null, row[name]]]));
    const values = [caller.sub, typeName(table), only(row, table.key), action, changes];
    await query('insert into audit_log values (now(), $1, $2, $3, $4, $5)', values);
  }

  async function store(table: Table, changes: Change[]): Promise<Row[]> {
    for (const { values } of changes) await checkReferences(table, columnsOf(table, values));
    const rows: Row[] = [];
    for (const { row: before, values, add, inherited, where } of changes) {
      const sent = columnsOf(table, values);
      const assigned = except(sent, table.key);
      const row = before
        ? await update(table, before, [...equalities(assigned), ...(add ? [`n = coalesce(n, 0) + ${add.n}`] : [])])
        : (await query(`${insertSql(table, { ...where, ...inherited, ...sent })} returning *`))[0];
      if (where && !(await select(table.name, { ...only(row, table.key), ...where }))[0])
        refuse('child outside its relation');
      const hasNewLinks = table.links && values[table.links.name] && (await replaceLinks(table, row, values));
      const isChanged = Object.keys(table.columns).some((name) => name !== 'version' && row[name] !== before?.[name]);
      if (isChanged || hasNewLinks) await audit(table, before ? 'update' : 'create', row, before);
      stored.push({ table, row, rule: 'row outside the scope' });
      rows.push(row);
    }
    for (const relation of table.children) {
      const owners = changes.map(({ values }, index) => ({ owner: rows[index], sent: values[relation.name] }));
      await replaceChildren(
        relation,
        owners.filter(({ sent }) => sent),
      );
    }
    return rows;
  }

  async function replaceLinks(table: Table, owner: Row, values: Row): Promise<boolean> {
    routes.add('link');
    const { name, through, target } = table.links!;
    const [toTarget, toOwner] = through.references;
    const pointer = pointingAt(toOwner, owner);
    const seen = await query(`select * from readable_${through.name} l where ${matching(pointer)}
      and exists (select from readable_${target.name} t where ${joins(toTarget, 'l', 't')})`);
    const sent: Row[] = values[name];
    const dropped = seen.filter((link) => !sent.some(({ id }) => id === link.tag_id));
    const added = sent.filter(({ id }) => !seen.some((link) => id === link.tag_id));
    for (const link of dropped) await remove(through, link);
    for (const key of added) {
      if (!(await find('readable_', target, key))) refuse('hidden link target');
      const row = { ...pointer, ...pointingAt(toTarget, key) };
      const ifThere = through.softDelete ? 'update set deleted = default' : 'nothing';
      await query(`${insertSql(through, row)} on conflict (${through.key}) do ${ifThere}`);
      stored.push({ table: through, row, rule: 'link outside the scope' });
    }
    return dropped.length + added.length > 0;
  }

  /** Every key is looked up before any child is deleted, so that none can pass from one owner to another. */
  async function replaceChildren(relation: Children, owners: { owner: Row; sent: Row[] }[]) {
    const { table, reference, where } = relation;
    const changes: Change[] = [];
    const dropped: Row[] = [];
    for (const { owner, sent } of owners) {
      routes.add('child');
      const pointer = pointingAt(reference, owner);
      const inherited = { ...pointer, ...(inheritsTenant(relation) && { tenant: owner.tenant }) };
      const held = new Map<string, Row>();
      for (const row of await select(`own_${table.name}`, { ...pointer, ...where })) held.set(keyText(table, row), row);
      for (const values of sent) {
        const key = { ...values, ...pointer };
        const row = held.get(keyText(table, key));
        held.delete(keyText(table, key));
        const isForeign = table.hasSerialKey
          ? 'id' in values && (!row || row.deleted)
          : !row && (await find('', table, key));
        if (isForeign) refuse('child of another row');
        changes.push({ row: row?.deleted ? await restore(table, row) : row, values, inherited, where });
      }
      dropped.push(...[...held.values()].filter((row) => !row.deleted));
    }
    for (const row of dropped) await remove(table, row);
    if (changes.length > 0) await store(table, changes);
  }

  async function wasShared({ scope, children }: Table, row: Row): Promise<boolean> {
    const shares = children.find(({ name }) => name === scope?.via);
    if (!shares) return false;
    return (await select(shares.table.name, { ...pointingAt(shares.reference, row), person: caller.sub })).length > 0;
  }

  async function remove(table: Table, row: Row, isForGood = !table.softDelete): Promise<Row> {
    for (const { table: child, reference, onDelete } of table.children) {
      if (!onDelete) continue;
      for (const each of await select(child.name, pointingAt(reference, row))) {
        if (onDelete === 'restrict' && !each.deleted) refuse('restricted by a child');
        if (onDelete === 'restrict' || (each.deleted && !isForGood)) continue;
        routes.add('cascade');
        if (!(await find('own_', child, each)))
          refuse((await wasShared(child, each)) ? 'cascade by a withdrawn share' : 'cascade to a hidden child');
        await remove(child, each, isForGood || !child.softDelete);
      }
    }
    if (isForGood) await query(`delete from ${table.name} where ${matching(only(row, table.key))}`);
    else await markDeleted(table, row);
    await audit(table, isForGood && table.softDelete ? 'purge' : 'delete', row);
    return row;
  }

  /** Tries INSERT … ON CONFLICT and undoes it, to learn which row each one matches. `n` is set so that no trigger skips it. */
  async function upsert(table: Table, sent: Row[]): Promise<Row[]> {
    const changes: Change[] = [];
    const met = new Set<string>();
    await query('savepoint trial');
    for (const values of sent) {
      const [row] = await query(`${insertSql(table, columnsOf(table, values))}
        on conflict ${table.upsert!.target} do update set n = -99 - ${met.size} returning *`);
      if (met.has(keyText(table, row))) refuse('upsert of one row twice');
      met.add(keyText(table, row));
      changes.push({ row: row.n <= -99 ? row : undefined, values });
    }
    await query('rollback to trial');
    for (const change of changes) {
      if (!change.row) continue;
      change.row = (await find('readable_', table, change.row)) ?? refuse('upsert of a hidden row');
      // The fields that found the row are not written to it, so `Ann` stays as it is when `ann` finds it.
      change.values = except(change.values, table.upsert!.on);
    }
    return store(table, changes);
  }

  async function updateByKey(table: Table, sent: Row[]): Promise<Row[]> {
    const changes: Change[] = [];
    for (const each of sent) changes.push({ row: await byKey(table, each), values: each.values ?? {}, add: each.add });
    return store(table, changes);
  }

  async function resultOf({ action, table, args }: Write): Promise<Row | Row[]> {
    switch (action) {
      case 'create':
        return (await store(table, [{ values: args.values }]))[0];
      case 'createMany':
        return store(
          table,
          args.values.map((values: Row) => ({ values })),
        );
      case 'upsertMany':
        return upsert(table, args.values);
      case 'update':
        return (await updateByKey(table, [args]))[0];
      case 'updateMany':
        return updateByKey(table, args.changes);
      case 'delete':
        return remove(table, await byKey(table, args));
      case 'purge':
        return remove(table, await byKey(table, args, true), true);
      case 'restore': {
        const row = await restore(table, await byKey(table, args, true));
        stored.push({ table, row, rule: 'row outside the scope' });
        return row;
      }
      case 'updateWhere':
      case 'deleteWhere': {
        const rows = await byQuery(table, args);
        const changes = args.dryRun ? [] : rows.map((row) => ({ row, values: args.values ?? {}, add: args.add }));
        if (action === 'updateWhere') await store(table, changes);
        else for (const { row } of changes) await remove(table, row);
        return { count: rows.length };
      }
    }
  }

  await query('begin');
  try {
    const data: Row = {};
    for (const [index, write] of writes.entries()) {
      stored = [];
      routes.add(write.action);
      const result = await resultOf(write);
      for (const { table, row, rule } of stored) if (!(await find('readable_', table, row))) refuse(rule);
      data[`w${index}`] = Array.isArray(result) ? result.map(selected) : selected(result);
    }
    for (const { target, key } of awaited) if (!(await find('readable_', target, key))) refuse('hidden reference');
    await query('commit');
    return { data, routes };
  } catch (error: any) {
    // Class 23 is a constraint. Any other error is a fault of the twin.
    if (!(error instanceof Refusal) && !error.code?.startsWith('23')) throw error;
    await query('rollback');
    return { refusal: error.message, data: null, routes };
  }
}

const keyText = (table: Table, row: Row) => JSON.stringify(only(row, table.key));
const selected = (result: Row) => ('count' in result ? result : only(result, ['title', 'n']));
