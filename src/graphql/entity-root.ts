import type { Entity } from '../model/entity.js';
import { withRelations } from '../orm/entity-view.js';
import type { Related } from '../orm/entity-view.js';
import { ENTITY } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import type { Field, FieldSource } from './record-type.js';

export type Resolver = NonNullable<Field['resolve']>;

function entitiesOf(held: unknown): unknown {
  return Array.isArray(held) ? held.map(entitiesOf) : held && (held as ListRecord)[ENTITY];
}

/** The record's entity, whose relations on `paths` hold what the list read of them under its rules. */
function entityWith(record: ListRecord, { meta, relations }: Entity, paths: readonly string[]): object {
  const related = new Map<string, Related>();
  for (const path of paths) {
    const [name = ''] = path.split('.');
    const target = relations.get(name)?.target;
    if (!target || related.has(name)) continue;
    const further = paths.filter((each) => each.startsWith(`${name}.`)).map((each) => each.slice(name.length + 1));
    const held = record[name] as ListRecord | ListRecord[] | null;
    const entityOf = (each: ListRecord): object => entityWith(each, target, further);
    if (Array.isArray(held)) related.set(name, held.map(entityOf));
    else if (!held) related.set(name, null);
    else if (further.length > 0 && entityOf(held) !== held[ENTITY]) related.set(name, entityOf(held));
  }
  return withRelations(record[ENTITY] as object, meta, related);
}

/**
 * Gives an author's code the real entity as its root. If that code only passes the entity's property on, the record's
 * value takes its place: it has its microseconds, and has been through the access rules.
 */
export function withEntityRoot(resolve: Resolver, source: FieldSource, model: Entity): Resolver {
  const { property, needs = [] } = source;
  return (record, args, context, info) => {
    if (!record[ENTITY]) return resolve(record, args, context, info);
    const entity = entityWith(record, model, needs) as typeof record;
    const isSetByList = source.kind === 'unmapped' && Object.hasOwn(record, property);
    const value = resolve(isSetByList ? record : entity, args, context, info);
    if (source.kind === 'authored' || source.kind === 'unmapped') return value;

    const held = source.kind === 'entities' ? entitiesOf(record[property]) : record[property];
    const restore = (result: unknown): unknown => (result === entity[property] ? held : result);
    return value instanceof Promise ? value.then(restore) : restore(value);
  };
}
