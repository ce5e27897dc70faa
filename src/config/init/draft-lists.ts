import { numbered } from '../names.js';
import { lowerName } from './draft.js';
import type { DraftType } from './draft.js';
import { draftWhitelist } from './draft-whitelist.js';

export interface DraftList {
  name: string;
  options: Record<string, unknown>;
  writes?: Record<string, object>;
}

/** `takenNames` are the fields of Query that the file has already. */
export function draftLists(types: readonly DraftType[], takenNames: readonly string[] = []): DraftList[] {
  const taken = new Set(takenNames);
  return types.map((type) => {
    const name = numbered(`${lowerName(type)}Page`, (candidate) => taken.has(candidate));
    taken.add(name);
    return { name, options: { type: type.name, ...draftWhitelist(type) } };
  });
}
