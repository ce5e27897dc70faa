import type { FieldType } from '../../request/operators.js';
import type { InputPath } from '../../request/reasons.js';
import type { Input, List } from './catalog.js';
import { itemKeyOf } from './changes.js';
import { isToMany } from './merge.js';
import { isRow, isUntouched, memberOf } from './values.js';
import type { Row } from './values.js';
import type { Write } from './write.js';

/** A value of the form that a write cannot carry. */
export interface Edit {
  path: InputPath;
  /** Whether this version of the record has the value already. */
  isIn: (record: Row) => boolean;
}

/** A place in the form, and the way to the same place in any version of the record. */
interface Place {
  path: InputPath;
  find: (record: Row) => unknown;
}

interface Search {
  before: Row;
  savesNothing: boolean;
}

const isScalar = (value: unknown): value is string | number => typeof value === 'string' || typeof value === 'number';

function member({ path, find }: Place, name: string): Place {
  return { path: [...path, name], find: (record) => valueAt(find(record), [name]) };
}

function valueAt(row: unknown, path: readonly string[]): unknown {
  return path.reduce((holder, name) => (holder === null ? null : memberOf(holder, name)), row);
}

/** For what `lists` gives no type of. A form may hold only some of a row's fields, and ids as text in any order. */
function isPartOf(given: unknown, stored: unknown): boolean {
  if (given === undefined || isUntouched(given, stored)) return true;
  if (isScalar(given) && isScalar(stored)) return String(given) === String(stored);
  if (isRow(given) && isRow(stored))
    return Object.entries(given).every(([name, value]) => isPartOf(value, memberOf(stored, name)));
  const items = given === null || given === '' ? [] : given;
  if (!Array.isArray(items) || !Array.isArray(stored) || items.length !== stored.length) return false;
  const inOrder = (all: unknown[]): unknown[] => (all.every(isScalar) ? all.map(String).sort() : all);
  const others = inOrder(stored);
  return inOrder(items).every((item, index) => isPartOf(item, others[index]));
}

function editAt({ path, find }: Place, value: unknown, type?: FieldType): Edit[] {
  const isIn = (record: Row): boolean =>
    type ? isUntouched(value, find(record), type) : isPartOf(value, find(record));
  return value === undefined ? [] : [{ path, isIn }];
}

/** The members of a row that are neither inputs nor among the `known`. */
function othersIn(row: Row, known: readonly unknown[], place: Place, { before, savesNothing }: Search): Edit[] {
  return Object.entries(row).flatMap(([name, value]) => {
    const here = member(place, name);
    // A form may have inputs of its own, such as a repeated password, but they cannot be all that it saves.
    return !known.includes(name) && (savesNothing || here.find(before) !== undefined) ? editAt(here, value) : [];
  });
}

type Target = Pick<List['related'][number], 'columns' | 'version'>;

/** In the rows that a relation had already. A new child is like a new record, and a new link is only its key. */
function editsUnder(input: Input, given: unknown, place: Place, search: Search, target?: Target): Edit[] {
  const { kind, fields = [] } = input;
  const nameOf = (row: unknown): string | undefined =>
    JSON.stringify(itemKeyOf(kind === 'REFERENCE' ? { ...input, kind: 'LINKS' } : input, row));
  // A relation may have thousands of rows, each looked up for each of its fields.
  const indexes = new Map<Row, Map<string | undefined, unknown>>();
  const rowsIn = (record: Row): Map<string | undefined, unknown> => {
    const rows = indexes.get(record) ?? new Map([place.find(record)].flat().map((row) => [nameOf(row), row]));
    indexes.set(record, rows);
    return rows;
  };
  const exempt = [...fields.map(({ name }) => name), 'version', target?.version];
  const columns = target?.columns.filter(({ path }) => !exempt.includes(path[0])) ?? [];
  const known = [...exempt, ...columns.map(({ path }) => path[0])];

  return [given].flat().flatMap((row, index) => {
    const name = nameOf(row);
    if (!isRow(row) || name === undefined || !isRow(rowsIn(search.before).get(name))) return [];
    const path = Array.isArray(given) ? [...place.path, index] : place.path;
    const here: Place = { path, find: (record) => rowsIn(record).get(name) };
    return [
      ...columnsIn(row, columns, here),
      ...othersIn(row, known, here, search),
      ...fields
        .filter((field) => field.kind !== 'VALUE')
        .flatMap((field) => editsUnder(field, memberOf(row, field.name), member(here, field.name), search)),
    ];
  });
}

function columnsIn(row: Row, columns: List['columns'], place: Place): Edit[] {
  return columns.flatMap(({ path, type }) => editAt(path.reduce(member, place), valueAt(row, path), type));
}

/** Where `given` differs from `before` in what `values` cannot carry, at any depth. */
export function unwritableEdits({ inputs, list }: Write, given: Row, values: Row, before: Row): Edit[] {
  const top: Place = { path: [], find: (record) => record };
  const search = { before, savesNothing: Object.keys(values).length === 0 };
  // A parent's columns follow its key.
  const moved = list.related.filter(({ name, from }) => [name, ...from].some((each) => each in values));
  const exempt = [
    list.version,
    ...[...moved, ...inputs.filter(({ kind }) => kind === 'VALUE')].map(({ name }) => name),
  ];
  const columns = list.columns.filter(({ path }) => !exempt.includes(path[0] ?? ''));
  const known = [...inputs.map(({ name }) => name), ...list.columns.map(({ path }) => path[0]), list.can && 'can'];
  const inRows = inputs.filter(isToMany).flatMap((input) => {
    const target = list.related.find(({ name }) => name === input.name);
    return editsUnder(input, memberOf(given, input.name), member(top, input.name), search, target);
  });
  const edits = [...columnsIn(given, columns, top), ...othersIn(given, known, top, search), ...inRows];
  return edits.filter(({ isIn }) => !isIn(before));
}
