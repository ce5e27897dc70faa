import { alternatives, quoted } from '../request/suggest.js';
import type { Report } from './definition-error.js';
import type { Column, Entity, Path, Relation } from './entity.js';
import { shownColumn } from './rule-columns.js';

const ownPaths = new WeakMap<Column, Path>();

export function pathTo(column: Column, relations?: readonly Relation[]): Path {
  if (relations?.length) return pathThrough(relations, column);
  // Every request asks for those of its key.
  let path = ownPaths.get(column);
  if (!path) ownPaths.set(column, (path = pathThrough([], column)));
  return path;
}

function pathThrough(relations: readonly Relation[], column: Column): Path {
  return {
    id: [...relations, column].map(({ id }) => id).join('.'),
    text: [...relations.map(({ name }) => name), column.property.embeddedPath?.join('.') ?? column.property.name].join(
      '.',
    ),
    relations,
    column,
  };
}

/** Follows relations as far as the names go. */
function follow(root: Entity, text: string): { entity: Entity; relations: Relation[]; rest: string } {
  const names = text.split('.');
  const relations: Relation[] = [];
  let entity = root;
  for (let next; (next = entity.relations.get(names[relations.length] ?? '')); entity = next.target) {
    relations.push(next);
  }
  return { entity, relations, rest: names.slice(relations.length).join('.') };
}

export function resolvePath(root: Entity, text: string, report: Report): Path | undefined {
  const { entity, relations, rest } = follow(root, text);
  const column = entity.columns.get(rest);
  if (column) return { ...pathTo(column, relations), text };
  const names = [...entity.columns.keys(), ...entity.relations.keys()];
  const [unknown = ''] = rest.split('.');
  if (rest === '' && relations.length > 0) {
    report([], `${quoted(text)} is a relation. Name one of its properties, such as "${text}.${names[0] ?? 'id'}".`);
  } else if (entity.columns.has(unknown)) {
    report([], `${entity.name}.${unknown} is not a relation, so the path ${quoted(text)} cannot go on from it.`);
  } else {
    report([], `${entity.name} has no property ${quoted(unknown)}. ${alternatives(unknown, names)}`);
  }
  return undefined;
}

/** Whether clients may follow all of these relations. If not, it says so. */
export function checkPublic(relations: readonly Relation[], report: Report): boolean {
  const hidden = relations.find(({ rules }) => rules.isPrivate);
  if (hidden) report([], `${quoted(hidden.name)} is private, so only rules and scopes can follow it.`);
  return !hidden;
}

/** For a path that clients are to use. It ends in the column as they are shown it. */
export function resolveReadablePath(root: Entity, text: string, report: Report): Path | undefined {
  const path = resolvePath(root, text, report);
  if (!path || !checkPublic(path.relations, report)) return undefined;
  if (!path.column.rules.writeOnly) return { ...pathTo(shownColumn(path.column), path.relations), text };
  report([], `${quoted(text)} is write-only, so nothing can be filtered, ordered or grouped by it.`);
  return undefined;
}

export function resolveRelations(root: Entity, text: string, report: Report): Relation[] | undefined {
  const { entity, relations, rest } = follow(root, text);
  if (rest === '' && relations.length > 0) return relations;
  report([], `${entity.name} has no relation ${quoted(rest)}. ${alternatives(rest, [...entity.relations.keys()])}`);
  return undefined;
}

export function targetOf(root: Entity, relations: readonly Relation[]): Entity {
  return relations.at(-1)?.target ?? root;
}
