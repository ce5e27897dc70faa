import type { Input, Row } from '../api/list-info.js';
import {
  childInputs,
  holdsRows,
  identityOf,
  newChild,
  NO_CHILD_EDITS,
  NO_EDITS,
  NO_LINK_EDITS,
  storedEntry,
  storedRows,
  withEntry,
} from './edits.js';
import type { ChildEdits, Edits, Entry, LinkEdits } from './edits.js';

/** A child that was edited here and deleted elsewhere comes back as a new one, so that nothing typed is lost. */
function rebaseChildren(input: Input, entry: ChildEdits, before: Row, after: Row): ChildEdits {
  const added = [...entry.added];
  const changed = new Map<string, Edits>();
  for (const [identity, edits] of entry.changed) {
    const [old, current] = [before, after].map((owner) =>
      storedRows(input, owner).find((row) => identityOf(input, row) === identity),
    );
    if (old && current) changed.set(identity, rebase(input.fields, edits, old, current));
    else if (old && !entry.removed.includes(identity)) added.push(newChild(asNew(input, old, edits)));
  }
  return { ...entry, added, changed };
}

/** Its links and its own children come back with it. */
function rowsAsNew(input: Input, owner: Row, entry: Entry): LinkEdits | ChildEdits {
  const { removed } = (entry as LinkEdits | ChildEdits | undefined) ?? NO_LINK_EDITS;
  const kept = storedRows(input, owner).filter((row) => !removed.includes(identityOf(input, row)));
  if (input.kind === 'LINKS')
    return { added: [...kept, ...((entry as LinkEdits | undefined)?.added ?? [])], removed: [] };
  const { added, changed } = (entry as ChildEdits | undefined) ?? NO_CHILD_EDITS;
  const copies = kept.map((row) => newChild(asNew(input, row, changed.get(identityOf(input, row)))));
  return { ...NO_CHILD_EDITS, added: [...copies, ...added] };
}

function asNew(input: Input, row: Row, edits: Edits | undefined): Edits {
  const entryOf = (part: Input): Entry => {
    const entry = edits?.get(part.name);
    if (holdsRows(part)) return rowsAsNew(part, row, entry);
    return entry === undefined ? storedEntry(part, row) : entry;
  };
  return childInputs(input, true).reduce((all, part) => withEntry(all, part, undefined, entryOf(part)), NO_EDITS);
}

/** Lays edits that were made to `before` over a newer version. Those that it already has are dropped. */
export function rebase(inputs: readonly Input[], edits: Edits, before: Row, after: Row): Edits {
  return inputs.reduce((kept, input) => {
    const entry = edits.get(input.name);
    const isChildren = input.kind === 'CHILDREN' && entry !== undefined;
    return withEntry(
      kept,
      input,
      after,
      isChildren ? rebaseChildren(input, entry as ChildEdits, before, after) : entry,
    );
  }, edits);
}
