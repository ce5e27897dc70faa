// Says how querygate's side differs from what it should be, in one line for each difference.
import { only } from './schema.js';
import type { Reference, Table } from './schema.js';
import type { Rows } from './steps.js';
import type { Outcome } from './twin-writes.js';
import type { NamedRow } from './twin.js';

const REFUSALS = ['WRITE_REFUSED', 'NOT_FOUND', 'STALE_VERSION'];
const text = (value: unknown) => JSON.stringify(value);

/** A write that breaks several rules may be refused for any of them, so reasons are not compared. */
export function compareReplies({ data, errors }: any, expected: Outcome): string[] {
  const isAlike = expected.refusal
    ? REFUSALS.includes(errors?.[0].extensions.code)
    : !errors && text(data) === text(expected.data);
  if (isAlike) return [];
  const { code, reason = code } = errors?.[0].extensions ?? {};
  return [
    errors ? `querygate refused it: ${reason}: ${errors[0].message}` : `querygate gave ${text(data)}`,
    expected.refusal ? `the twin refused it: ${expected.refusal}` : `the twin gave ${text(expected.data)}`,
  ];
}

export function compareRows(real: NamedRow[], twin: NamedRow[]): string[] {
  const surplus = new Map<string, number>();
  for (const row of real.map(text)) surplus.set(row, (surplus.get(row) ?? 0) + 1);
  for (const row of twin.map(text)) surplus.set(row, (surplus.get(row) ?? 0) - 1);
  const unequal = [...surplus].filter(([, count]) => count !== 0);
  return unequal.map(([row, count]) => `only ${count > 0 ? 'querygate' : 'the twin'} has ${row}`);
}

/** What a foreign key deletes by itself is not the caller's doing. */
function isLeftToDatabase(reference: Reference): boolean {
  const relations = reference.target.children.filter((relation) => relation.reference === reference);
  return reference.clause === 'on delete cascade' && relations.every(({ onDelete }) => onDelete !== 'cascade');
}

/** Rows outside the caller's scope must stay as they were. This holds whatever the twin's writes do. */
export function findHiddenChanges(tables: Table[], before: Rows, real: NamedRow[]): string[] {
  return tables.flatMap(({ name, key, references }) => {
    const after = new Map(real.filter(([table]) => table === name).map(([, row]) => [text(only(row, key)), text(row)]));
    return before[name].flatMap(({ isOwn, ...row }) => {
      const now = after.get(text(only(row, key)));
      if (isOwn || now === text(row) || (now === undefined && references.some(isLeftToDatabase))) return [];
      return [`the caller cannot read, but changed, ${text([name, row])}`];
    });
  });
}
