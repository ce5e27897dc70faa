import type { DraftType } from './draft.js';
import type { DraftList } from './draft-lists.js';

const MOST_NAMED = 4;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function some(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** What the draft leaves to its reader, a line for each kind. */
export function decisionsOn(lists: readonly DraftList[], withWrites: boolean): string[] {
  const types = lists.map(({ type }) => type);
  const listsWith = (test: (list: DraftList) => boolean): string[] => lists.filter(test).map(({ name }) => name);
  const typesWith = (test: (type: DraftType) => unknown): string[] => types.filter(test).map(({ name }) => name);
  const members = <Member extends { name: string }>(pick: (type: DraftType) => Member[]): string[] =>
    types.flatMap((type) => pick(type).map(({ name }) => `${type.name}.${name}`));
  const topics: [names: string[], text: string][] = [
    [typesWith(({ scope }) => scope?.doubt), 'Tenants: every caller sees all of them until you uncomment "scope" on'],
    [
      typesWith(({ softDelete }) => softDelete?.doubt),
      'Deleted rows: they are served until you check and uncomment "softDelete" on',
    ],
    [typesWith(({ softDelete }) => softDelete && !softDelete.doubt), 'Deleted rows: "softDelete" hides them on'],
    [
      members(({ fields }) => fields.filter(({ mask }) => mask)),
      'Personal data: it is served whole until you uncomment "mask" on',
    ],
    [
      members(({ relations }) => relations.filter(({ isGuess }) => isGuess)),
      'Relations with no foreign key: check and uncomment',
    ],
    [listsWith(({ record }) => record === undefined), 'Keys that look secret: there is no "record" on'],
    [
      typesWith(({ fills }) => fills?.some(({ doubt }) => doubt)),
      'Authors: writes record none until you uncomment "fill" on',
    ],
    [
      listsWith(({ writes }) => withWrites && !(writes?.create && writes.delete)),
      'Writes: for lack of a grant, a needed column or a plain mark of deletion, "create" or "delete" is missing on',
    ],
  ];
  return topics.filter(([names]) => names.length > 0).map(([names, text]) => `${text} ${some(names)}.`);
}
