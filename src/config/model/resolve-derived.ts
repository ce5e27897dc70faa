import type { Column, SqlType, Table } from '../../catalog/catalog.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldConfig } from '../file/type-shape.js';
import type { Lookup } from './lookup.js';
import type { TypeModel } from './model.js';

const JSON_TYPES = { text: 'text', decimal: 'numeric', boolean: 'boolean' } as const;

function plainType(name: string): SqlType {
  return { name, kind: 'other', isDomain: false, holdsInstants: false };
}

/** The type of a part of JSON or of an aggregate, and for the first its column. The core checks the rest. */
export function resolveDerived(
  at: At,
  config: FieldConfig,
  table: Table,
  lookup: Lookup,
): { columnType: SqlType; jsonColumn?: Column } | undefined {
  const { column, formula, json, as, aggregate } = config;
  const refuse = (key: string, message: string): void => lookup.problems.add([...at, key], message);
  if (formula !== undefined || (aggregate && (column ?? json ?? as) !== undefined)) {
    refuse(
      aggregate ? 'aggregate' : 'formula',
      'A field is one of these: a column, a formula, a part of JSON, or an aggregate.',
    );
    return undefined;
  }
  if (aggregate) return { columnType: plainType(aggregate.fn === 'COUNT' ? 'integer' : 'numeric') };
  if (column === undefined || json === undefined || as === undefined) {
    refuse(
      'json',
      'A part of JSON needs "column", "json" and "as", such as { column: attrs, json: [size], as: decimal }.',
    );
    return undefined;
  }
  const jsonColumn = lookup.column([...at, 'column'], table, column);
  if (!jsonColumn || /^jsonb?$/.test(jsonColumn.type.name))
    return jsonColumn && { columnType: plainType(JSON_TYPES[as]), jsonColumn };
  refuse('column', `"json" needs a json or jsonb column, and ${quoted(column)} is ${jsonColumn.type.name}.`);
  return undefined;
}

/** MIN and MAX have the type of the child's field, which is known only once the relations are. */
export function resolveAggregates(type: TypeModel, problems: Problems): void {
  for (const field of type.fields) {
    const { relation, fn, field: path } = field.config.aggregate ?? {};
    if (relation === undefined || path === undefined) continue;
    const steps = [relation, ...path.split('.')];
    const name = steps.pop() ?? '';
    const holder = steps.reduce<TypeModel | undefined>(
      (owner, step) => owner?.relations.find((each) => each.name === step)?.target,
      type,
    );
    const child = holder?.fields.find((each) => each.name === name);
    if (child && (fn === 'MIN' || fn === 'MAX'))
      Object.assign(field, { columnType: child.columnType, fieldType: child.fieldType });
    if (!holder || child) continue;
    const names = holder.fields.map((each) => each.name);
    problems.add(
      ['types', type.name, 'fields', field.name, 'aggregate', 'field'],
      `${holder.name} has no field ${quoted(name)}. ${alternatives(name, names)}`,
    );
  }
}
