// Does a write on the twin, and asks row-level security before and after it whether it may stand.
import type { Values, Write } from './draw-writes.js';
import { RELATIONS, tableOf } from './tables.js';
import type { Claims } from './tables.js';
import { startChange } from './twin-change.js';
import type { TwinChange } from './twin-change.js';
import { cascade, replaceItems, replaceTags } from './twin-related.js';
import { isAmong } from './twin.js';
import type { RuleName, Twin } from './twin.js';

/** The rule that is tested before a write to a row that exists. */
export function ruleBefore(verb: Write['verb']): RuleName {
  if (verb === 'approve') return 'approve';
  return verb === 'delete' || verb === 'restore' || verb === 'purge' ? 'delete' : 'update';
}

function valuesOf({ verb, form, values }: Write, index: number): Values {
  if (verb === 'reset') return { level: 1 };
  return verb === 'approve' ? { ...values[0], level: 3 } : values[form === 'Where' ? 0 : index];
}

/** The refusals that the request shows by itself, or with the rows that it points at. */
async function checkValues(change: TwinChange, { type, verb, values }: Write, { roles, tenant }: Claims) {
  if (verb === 'reset' && !roles.includes('clerk')) change.refuse('FORBIDDEN');
  for (const row of values) {
    if (row.tenant && !roles.includes('admin') && ![tenant].flat().includes(row.tenant)) change.refuse('scope.outside');
    for (const [name, relation] of Object.entries(RELATIONS[type])) {
      const id = row[`${name}Id`];
      if (id && !(await change.finds(relation.type, 'live', id))) change.refuse('reference.unknown');
    }
  }
}

async function restore(change: TwinChange, { type, ids: [id] }: Write) {
  await change.store(type, id, { gone: false });
  for (const { column, type: target } of Object.values(RELATIONS[type])) {
    const pointsAtDeleted = `id = ${id} and ${column} in (select id from ${tableOf(target)} where gone)`;
    if (column && (await change.storedIds(type, pointsAtDeleted)).length) change.refuse('reference.unknown');
  }
  change.demandAtEnd(type, id);
}

async function save(change: TwinChange, write: Write, ids: number[], existing: number[]) {
  for (const [index, id] of ids.entries()) {
    const { items, tags, ...values } = valuesOf(write, index);
    const isNew = !existing.includes(id);
    await change.store(write.type, id, values, isNew);
    if (items) await replaceItems(change, id, items);
    if (tags) await replaceTags(change, id, tags);
    // Nothing is tested after an action but the scope, which only a sent tenant can leave.
    if (write.verb !== 'approve' && write.verb !== 'reset')
      change.demandAtEnd(write.type, id, isNew ? 'create' : 'afterUpdate');
  }
}

async function run(change: TwinChange, write: Write, claims: Claims): Promise<unknown> {
  const { type, verb, form } = write;
  await checkValues(change, write, claims);
  const isInBin = verb === 'restore' || verb === 'purge';
  const existing = await change.twin.ids(type, isInBin ? 'deleted' : 'live', isAmong(write.ids));
  const ids = form === 'Where' ? existing : write.ids;
  const missing = ids.filter((id) => !existing.includes(id));
  if (verb === 'create' || verb === 'upsert') {
    if ((await change.storedIds(type, isAmong(missing))).length) change.refuse('unique.conflict');
  } else if (missing.length) change.refuse('NOT_FOUND');
  await change.demand(type, ruleBefore(verb), existing);
  if (change.refusals.length) return undefined;

  if (verb === 'restore') await restore(change, write);
  else if (verb === 'delete' || verb === 'purge') {
    if (type === 'Doc') await cascade(change, ids, verb === 'purge');
    if (!change.refusals.length) await change.remove(type, ids, verb === 'purge');
  } else await save(change, write, ids, existing);
  await change.end();

  if (form === 'Where') return { count: ids.length };
  // An action may take a row out of its caller's sight.
  const shown = verb === 'approve' || verb === 'reset' ? await change.twin.ids(type, 'live') : ids;
  const records = ids.map((id) => (shown.includes(id) ? { id } : null));
  return form ? records : records[0];
}

export async function writeOnTwin(twin: Twin, write: Write, claims: Claims) {
  const change = startChange(twin);
  await twin.query('begin');
  const result = await run(change, write, claims);
  await twin.query(change.refusals.length || write.dryRun ? 'rollback' : 'commit');
  return { refusals: change.refusals, tested: change.tested, result };
}
