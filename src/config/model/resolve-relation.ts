import { displayName, foreignKeyOf, sameNames, uniqueKeys } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { isNumeric } from '../../request/operators.js';
import { listed, quoted } from '../../request/suggest.js';
import type { At } from '../file/problems.js';
import type { RelationConfig } from '../file/type-shape.js';
import type { Lookup } from './lookup.js';
import type { Join, Link, TypeModel } from './model.js';
import { typeOfColumn } from './resolve-field.js';

type Names = string | readonly string[];

const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

export function resolveLink(
  at: At,
  config: RelationConfig,
  owner: TypeModel,
  target: TypeModel,
  lookup: Lookup,
): Link | undefined {
  const { column, foreignColumn, through, references, one } = config;
  const refuse = (key: string, message: string): Link | undefined => {
    lookup.problems.add([...at, key], message);
    return undefined;
  };

  if ([column, foreignColumn, through].filter((way) => way !== undefined).length !== 1) {
    return refuse(
      '',
      'Give a relation one of "column" (to-one), "foreignColumn" (to-many) and "through" (many-to-many).',
    );
  }
  if (one !== undefined && foreignColumn === undefined)
    return refuse('one', '"one" goes with "foreignColumn". Remove it.');
  if (through !== undefined) {
    if (references !== undefined) return refuse('references', '"references" does not go with "through". Remove it.');
    return resolveThrough([...at, 'through'], through, owner, target, lookup);
  }

  const [key, holder, pointedAt] = column === undefined ? ['foreignColumn', target, owner] : ['column', owner, target];
  const referenced =
    references === undefined ? undefined : lookup.columns([...at, 'references'], pointedAt.table, references);
  if (references !== undefined && !referenced) return undefined;
  const join = resolveJoin([...at, key], holder.table, column ?? foreignColumn ?? [], pointedAt, lookup, referenced);
  if (!join) return undefined;
  if (column === undefined && !one) return { kind: 'toMany', join };
  if (foreignKeyOf(holder.table, namesOf(join.columns), pointedAt.table)?.hasPeriod) {
    lookup.problems.warn(
      at,
      'period',
      'This is a PERIOD foreign key, so several rows may overlap. The earliest is shown.',
    );
  }

  // A join that can match twice would repeat rows.
  const matched = namesOf(column === undefined ? join.columns : join.references);
  const keys = [namesOf(target.key), ...uniqueKeys(target.table)];
  if (keys.some((unique) => unique.every((name) => matched.includes(name)))) {
    return { kind: column === undefined ? 'inverseToOne' : 'toOne', join };
  }
  const where = `${quoted(displayName(target.table))} (${listed(matched)})`;
  return refuse(key, `Several rows of ${where} could match. Add a unique index there, or make the relation to-many.`);
}

function resolveJoin(
  at: At,
  table: Table,
  names: Names,
  pointedAt: TypeModel,
  lookup: Lookup,
  referenced?: readonly Column[],
): Join | undefined {
  const columns = lookup.columns(at, table, names);
  if (!columns) return undefined;
  const declared = foreignKeyOf(table, namesOf(columns), pointedAt.table);
  if (declared && !referenced) {
    const paired = columns.map(({ name }) => declared.references[declared.columns.indexOf(name)] ?? '');
    const references = lookup.columns(at, pointedAt.table, paired);
    return references && { columns, references };
  }
  const references = referenced ?? pointedAt.key;
  if (columns.length === references.length && columns.every((column, i) => isComparable(column, references[i]))) {
    return { columns, references };
  }
  const describe = (side: readonly Column[]): string => listed(side.map(({ name, type }) => `${name} ${type.name}`));
  lookup.problems.add(
    at,
    `(${describe(columns)}) cannot point at ${pointedAt.name} (${describe(references)}). ` +
      'Name as many columns on each side, of matching types; "references" sets the second side.',
  );
  return undefined;
}

function isComparable(a: Column, b: Column | undefined): boolean {
  if (!b) return false;
  const [first, second] = [typeOfColumn(a.type), typeOfColumn(b.type)];
  return (
    a.type.name === b.type.name || (isNumeric(first) && isNumeric(second)) || (first === 'TEXT' && second === 'TEXT')
  );
}

function resolveThrough(
  at: At,
  through: NonNullable<RelationConfig['through']>,
  owner: TypeModel,
  target: TypeModel,
  lookup: Lookup,
): Link | undefined {
  const given: { table: string; from?: Names; to?: Names } = typeof through === 'string' ? { table: through } : through;
  const table = lookup.table([...at, 'table'], given.table);
  if (!table) return undefined;

  const only = (type: TypeModel, otherSide: Names = []): Names | undefined => {
    const keys = table.foreignKeys.filter(
      (key) => key.targetId === type.table.id && !sameNames(key.columns, [otherSide].flat()),
    );
    return keys.length === 1 ? keys[0]?.columns : undefined;
  };
  const fromNames = given.from ?? only(owner, given.to);
  const toNames = given.to ?? only(target, fromNames);
  if (fromNames === undefined || toNames === undefined) {
    lookup.problems.add(
      at,
      `The foreign keys of ${quoted(given.table)} do not tell which columns lead from ${owner.name} to ${target.name}. ` +
        `Write { table: ${given.table}, from: COLUMN, to: COLUMN }. It has: ${listed(namesOf(table.columns))}.`,
    );
    return undefined;
  }
  const from = resolveJoin([...at, 'from'], table, fromNames, owner, lookup);
  const to = resolveJoin([...at, 'to'], table, toNames, target, lookup);
  return from && to && { kind: 'through', table, from, to };
}
