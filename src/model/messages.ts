import { sameNames } from '../catalog/catalog.js';
import type { Constraint } from '../catalog/catalog.js';
import { alternatives, quoted } from '../request/suggest.js';
import type { Report } from './definition-error.js';
import type { Column, Entity } from './entity.js';

// A type's `messages`: its own words for a refusal by a constraint or an index.

/** What PostgreSQL's error says of the constraint that refused a row. */
export interface Refuser {
  readonly code?: string;
  readonly constraint?: string;
  readonly table?: string;
  readonly column?: string;
  readonly where?: string;
}

/** Those of its own table, and of the join tables that its links are in. */
function constraintsOf({ table, relations }: Entity): Constraint[] {
  const joinTables = [...relations.values()].map(({ pivot }) => pivot?.entity.table);
  return [table, ...joinTables].flatMap((each) => each?.constraints ?? []);
}

function isNamedBy({ name, table, column, routine }: Constraint, refuser: Refuser): boolean {
  if (refuser.constraint !== undefined)
    return refuser.constraint === name && (refuser.table === undefined || refuser.table === table);
  // PostgreSQL names neither a NOT NULL constraint nor a constraint trigger, but their column and function.
  if (column !== null) return refuser.code === '23502' && refuser.table === table && refuser.column === column;
  const called = refuser.where?.replaceAll('"', '').split(/[\s.]/);
  return routine !== null && called?.includes(`${routine}()`) === true;
}

function messageOn(entity: Entity, refuser: Refuser): string | undefined {
  const { messages } = entity.options;
  if (!messages) return undefined;
  const constraints = constraintsOf(entity);
  const names = new Set(constraints.filter((each) => isNamedBy(each, refuser)).map(({ name }) => name));
  // A partition's copy of an index or a foreign key has a name of its own.
  for (const name of names) {
    if (Object.hasOwn(messages, name)) return messages[name];
    for (const { parent } of constraints.filter((each) => each.name === name)) if (parent !== null) names.add(parent);
  }
  return undefined;
}

/**
 * The types that were written come first. A trigger, a function or a foreign key may be refused on another table, and
 * then has the message of that table's type.
 */
export function messageFor(refuser: Refuser, written: readonly Entity[]): string | undefined {
  const isOther = ({ table }: Entity): boolean => !written.some((entity) => entity.table === table);
  const others = refuser.table === undefined ? [] : (written[0]?.database.entities.filter(isOther) ?? []);
  for (const entity of [...written, ...others]) {
    const message = messageOn(entity, refuser);
    if (message !== undefined) return message;
  }
  return undefined;
}

/** For a reference that querygate tests itself: the message of the foreign key on these columns. */
export function foreignKeyMessageFor(columns: readonly Column[], written: readonly Entity[]): string | undefined {
  const table = columns[0]?.entity.table;
  const names = columns.map(({ fieldName }) => fieldName);
  return table?.foreignKeys
    .filter((key) => sameNames(key.columns, names))
    .map(({ name }) => messageFor({ constraint: name, table: table.name }, written))
    .find((message) => message !== undefined);
}

/** Call it once the catalog is known. */
export function checkMessages(entity: Entity, report: Report): void {
  const { messages } = entity.options;
  if (!messages || !entity.table) return;
  const constraints = constraintsOf(entity);
  const suggested = [...new Set(constraints.filter(({ parent }) => parent === null).map(({ name }) => name))];
  for (const name of Object.keys(messages)) {
    if (constraints.some((each) => each.name === name)) continue;
    report(
      ['messages', name],
      `${entity.name} has no constraint or index ${quoted(name)}. ${alternatives(name, suggested)}`,
    );
  }
}
