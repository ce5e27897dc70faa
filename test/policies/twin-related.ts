// What a write to a document does to its children and links, on the twin.
import type { Values } from './draw-writes.js';
import type { TwinChange } from './twin-change.js';
import { isAmong } from './twin.js';

export async function replaceItems(change: TwinChange, docId: number, sent: Values[]) {
  const readable = await change.twin.ids('Item', 'live', `doc_id = ${docId}`);
  const dropped = readable.filter((id) => !sent.some((item) => item.id === id));
  await change.demand('Item', 'delete', dropped, 'child delete');
  await change.remove('Item', dropped);
  for (const { id, ...values } of sent) {
    const [stored] = await change.twin.query(`select * from item where id = ${id}`);
    if (!readable.includes(id)) {
      if (stored && !(await change.finds('Item', 'deleted', id))) change.refuse('unique.conflict');
      else if (stored) await change.demand('Item', 'delete', [id], 'child revival');
      // A deleted child is restored, and then updated.
      await change.store('Item', id, stored ? { gone: false } : { ...values, docId }, !stored);
      change.demandAtEnd('Item', id, 'create', 'child create');
    }
    if (!stored || Object.keys(values).every((field) => values[field] === stored[field])) continue;
    await change.demand('Item', 'update', [id], 'child update');
    await change.store('Item', id, values);
    change.demandAtEnd('Item', id, 'afterUpdate');
  }
}

export async function replaceTags(change: TwinChange, docId: number, sent: Values[]) {
  const idOf = (tag: Values) => docId * 10 + tag.id;
  const readable = await change.twin.ids('Link', 'live', `doc_id = ${docId} and tag_id in (select id from tag)`);
  const dropped = readable.filter((id) => !sent.some((tag) => idOf(tag) === id));
  await change.demand('Link', 'delete', dropped);
  await change.remove('Link', dropped);
  for (const tag of sent.filter((each) => !readable.includes(idOf(each)))) {
    const id = idOf(tag);
    if (!(await change.finds('Tag', 'live', tag.id))) change.refuse('reference.unknown');
    if (await change.finds('Link', 'deleted', id)) await change.demand('Link', 'delete', [id], 'revival');
    else if ((await change.storedIds('Link', `id = ${id}`)).length) change.refuse('unique.conflict');
    await change.twin.query(
      `insert into link values (${docId}, ${tag.id}) on conflict (doc_id, tag_id) do update set gone = false`,
    );
    change.demandAtEnd('Link', id, 'create');
  }
}

/** When a document goes for good, so do its deleted children. */
export async function cascade(change: TwinChange, docIds: number[], isPurge: boolean) {
  const { policies, query, ids } = change.twin;
  const forGood = isPurge || !policies.softDeleted.includes('Doc');
  if (isPurge) await query(`set local twin.purging = 'on'`);
  for (const type of policies.cascadesToLinks ? (['Item', 'Link'] as const) : (['Item'] as const)) {
    const own = `${isAmong(docIds, 'doc_id')} and (${forGood} or not gone)`;
    const children = await change.storedIds(type, own);
    const readable = await ids(type, 'read', own);
    await change.demand(type, 'delete', readable, 'cascade');
    // A link is in use only while the row that it leads to is.
    const takesDeleted = forGood && policies.softDeleted.includes('Link');
    const counts = type === 'Item' || takesDeleted ? 'true' : 'tag_id in (select id from tag where not gone)';
    const hidden = children.filter((id) => !readable.includes(id));
    if ((await change.storedIds(type, `${isAmong(hidden)} and ${counts}`)).length) change.refuse('reference.used');
    await change.remove(type, readable, forGood);
  }
}
