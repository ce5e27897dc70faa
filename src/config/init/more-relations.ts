import { columnOf, sameNames } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { groupBy } from '../../request/group-by.js';
import { exactly, singular, spelt, subjectOf, wordsOf } from '../audit/words.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { lowerName } from './draft.js';
import type { DraftType } from './draft.js';
import { addRelation } from './draft-relations.js';
import { softDeleteOf } from './draft-rules.js';
import { camelCase, plural } from './naming.js';

// Relations that keys and foreign keys do not spell out. They choose their names last.

interface Pointer {
  column: string;
  target: DraftType;
}

type Spell = (table: Table) => string;

/** What a link table has besides its two ends. */
const BOOKKEEPING = exactly(`
  id uuid (?:create|created|update|updated|inserted|modified)_(?:at|on|by|time|date|unix) creator updater last_update
  deleted is_deleted del_flag deleted_at tenant_id position sort sort_order`);

function linkedBy(table: Table, pointers: readonly Pointer[]): [Pointer, Pointer] | undefined {
  const [first, second, third] = pointers.filter(({ column }) => !BOOKKEEPING.test(spelt(column)));
  if (!first || !second || third || first.target.table === table || second.target.table === table) return undefined;
  const isPlain = ({ name, readable }: Column): boolean =>
    name === first.column || name === second.column ? readable : BOOKKEEPING.test(spelt(name));
  return first.column !== second.column && table.columns.every(isPlain) ? [first, second] : undefined;
}

function roleOf({ column, target }: Pointer): string {
  const words = wordsOf(column);
  const role = camelCase(/^(id|uuid)$/.test(words.at(-1) ?? '') ? words.slice(0, -1) : words);
  return /^[a-z]./.test(role) ? role : lowerName(target);
}

function addLink(table: Table, ends: [Pointer, Pointer], spell: Spell, isGuess: boolean): void {
  for (const [near, far] of [ends, ends.toReversed()] as [Pointer, Pointer][]) {
    const isThere = near.target.relations.some(
      ({ through, columns }) => through === table && sameNames(columns, [near.column]),
    );
    if (isThere) continue;
    const needsColumns = isGuess || near.target === far.target || table.foreignKeys.length > 2;
    const through = needsColumns ? { table: spell(table), from: near.column, to: far.column } : spell(table);
    const name = plural(roleOf(far));
    addRelation(near.target, [name, camelCase([name, 'via', ...wordsOf(table.name)])], {
      target: far.target,
      kind: 'through',
      columns: [near.column],
      through: table,
      options: { type: far.target.name, through },
      isGuess,
    });
  }
}

function declaredPointers({ foreignKeys }: Table, byId: ReadonlyMap<number, DraftType>): Pointer[] {
  return foreignKeys.flatMap(({ columns: [column, second], references, targetId }) => {
    const target = byId.get(targetId);
    const isReadable = columnOf(target?.table, references.join())?.readable;
    return target && isReadable && column !== undefined && second === undefined ? { column, target } : [];
  });
}

/** Link tables with no key, or with only an id of their own, as Rails and others make them. */
export function addKeylessLinks(types: readonly DraftType[], tables: readonly Table[], spell: Spell): void {
  const byId = new Map(types.map((type) => [type.table.id, type]));
  for (const table of tables) {
    const ends = linkedBy(table, declaredPointers(table, byId));
    // With no type on the table, nothing would hide its deleted links.
    if (ends) addLink(table, ends, spell, !byId.has(table.id) && softDeleteOf(table) !== undefined);
  }
}

function isComparable(a: Column, b: Column): boolean {
  const kindOf = ({ type }: Column): string => {
    const fieldType = typeOfColumn(type);
    return fieldType === 'LONG' ? 'INTEGER' : fieldType === 'OTHER' || fieldType === 'ENUM' ? type.name : fieldType;
  };
  return kindOf(a) === kindOf(b);
}

/** The types by each ending of their table's name: `sys_dict_type` is also `dict_type` and `type`. */
function byEnding(types: readonly DraftType[]): Map<string, { type: DraftType; prefix: string }[]> {
  const endings = types.flatMap((type) => {
    const words = wordsOf(type.table.name).map(singular);
    return words.map((_, index) => ({
      type,
      prefix: words.slice(0, index).join('_'),
      ending: words.slice(index).join('_'),
    }));
  });
  return groupBy(endings, ({ ending }) => ending);
}

function guessTarget(
  table: Table,
  column: Column,
  own: DraftType | undefined,
  endings: ReturnType<typeof byEnding>,
): DraftType | undefined {
  const words = wordsOf(column.name);
  const stem = words.slice(0, -1);
  if (!column.readable || words.at(-1) !== 'id' || stem.length === 0) return undefined;
  if (table.foreignKeys.some(({ columns }) => columns.includes(column.name))) return undefined;
  // `owner_id` beside `owner_type` points at several tables.
  if (table.columns.some(({ name }) => spelt(name) === `${stem.join('_')}_type`)) return undefined;
  const fits = (type: DraftType): boolean => {
    const key = type.key.length === 1 ? columnOf(type.table, type.key.join()) : undefined;
    return key !== undefined && key !== column && isComparable(column, key);
  };
  if (stem.join() === 'parent') return own && fits(own) ? own : undefined;

  const subject = subjectOf(table.name);
  // `last_order_id` is an order, but `external_order_id` is another system's.
  const starts = /^(external|remote|foreign|third|legacy|out|open)$/.test(stem[0] ?? '') ? [0] : [...stem.keys()];
  for (const start of starts) {
    const found = (endings.get(stem.slice(start).map(singular).join('_')) ?? []).filter(
      ({ type, prefix }) => type.table.schema === table.schema && (prefix === '' || subject.startsWith(`${prefix}_`)),
    );
    const [best] = found
      .toSorted((a, b) => b.prefix.length - a.prefix.length)
      .filter(({ type }) => type !== own || start > 0);
    if (best) return fits(best.type) ? best.type : undefined;
  }
  return undefined;
}

/** Suggests a relation for each `x_id` that has no foreign key, where a table is named like it. */
export function addGuesses(types: readonly DraftType[], tables: readonly Table[], spell: Spell): void {
  const byId = new Map(types.map((type) => [type.table.id, type]));
  const endings = byEnding(types);
  const guessed = tables.map((table) => {
    const own = byId.get(table.id);
    const pointers = table.columns.flatMap((column): Pointer[] => {
      const target = guessTarget(table, column, own, endings);
      return target ? [{ column: column.name, target }] : [];
    });
    return { table, own, pointers };
  });
  for (const { own, pointers } of guessed) {
    if (!own) continue;
    for (const pointer of pointers) {
      const { column, target } = pointer;
      const options = { type: target.name, column };
      const wishes = [roleOf(pointer), `${roleOf(pointer)}Record`];
      addRelation(own, wishes, { target, kind: 'toOne', columns: [column], options, isGuess: true });
    }
  }
  for (const { table, pointers } of guessed) {
    const ends = pointers.length > 0 && linkedBy(table, [...declaredPointers(table, byId), ...pointers]);
    if (ends) addLink(table, ends, spell, true);
  }
}
