import { ENTITY } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import type { Field, FieldSource } from './record-type.js';

export type Resolver = NonNullable<Field['resolve']>;

function entitiesOf(held: unknown): unknown {
  return Array.isArray(held) ? held.map(entitiesOf) : held && (held as ListRecord)[ENTITY];
}

/**
 * Gives an author's code the real entity as its root. If that code only passes the entity's property on, the record's
 * value takes its place: it has its microseconds, and has been through the access rules.
 */
export function withEntityRoot(resolve: Resolver, source: FieldSource): Resolver {
  const { property } = source;
  return (record, args, context, info) => {
    const entity = record[ENTITY] as typeof record | undefined;
    if (!entity) return resolve(record, args, context, info);
    const isSetByList = source.kind === 'unmapped' && Object.hasOwn(record, property);
    const value = resolve(isSetByList ? record : entity, args, context, info);
    if (source.kind === 'authored' || source.kind === 'unmapped') return value;

    const held = source.kind === 'entities' ? entitiesOf(record[property]) : record[property];
    const restore = (result: unknown): unknown => (result === entity[property] ? held : result);
    return value instanceof Promise ? value.then(restore) : restore(value);
  };
}
