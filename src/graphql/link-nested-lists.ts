import { defaultFieldResolver } from 'graphql';
import type { Relation } from '../model/entity.js';
import { alternatives, quoted } from '../request/suggest.js';
import { declaredListOf } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { nestedOwners } from './nested-lists.js';
import type { Field, RecordType } from './record-type.js';

function relationFor(
  { entity, type }: RecordType,
  field: Field,
  { list }: BoundList,
  name: string | undefined,
): Relation | undefined {
  const fitting = [...entity.relations.values()].filter(({ many, target }) => many && target === list.entity);
  if (name === undefined) return fitting.length === 1 ? fitting[0] : undefined;
  const relation = fitting.find((each) => each.name === name);
  const names = fitting.map((each) => each.name);
  if (!relation)
    entity.report(
      [field.name],
      `${type.name} has no to-many relation ${quoted(name)} to ${list.entity.name}. ${alternatives(name, names)}`,
    );
  return relation;
}

/** Ties each list that is a field of a record type to its relation, whose roles it then has. Call it before `guardFields`. */
export function linkNestedLists(recordType: RecordType): void {
  for (const field of Object.values(recordType.type.getFields()) as Field[]) {
    const { bound, nesting } = declaredListOf(field as never) ?? {};
    const source = recordType.fields.get(field.name);
    if (!bound || !nesting || !source) continue;
    const relation = relationFor(recordType, field, bound, nesting.relation);
    const nested = { field, bound, relation, isNamed: nesting.relation !== undefined };
    recordType.fields.set(field.name, {
      ...source,
      nested,
      rules: relation?.rules ?? source.rules,
      needs: nesting.takesRoot ? source.needs : undefined,
    });
  }
}

/** Call it after `guardFields`, so that it sees the record itself. */
export function rememberOwners({ fields }: RecordType): void {
  for (const { nested: list } of fields.values()) {
    if (!list) continue;
    const resolve = list.field.resolve ?? defaultFieldResolver;
    list.field.resolve = (record, args, context, info) => {
      nestedOwners.set(info, { record, list });
      return resolve(record, args, context, info);
    };
  }
}
