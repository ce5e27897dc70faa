import type pg from 'pg';
import type { Column, SqlType, Table } from '../../catalog/catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import type { FieldType } from '../../request/operators.js';
import { alternatives, listed, quoted } from '../../request/suggest.js';
import type { EnumValues } from '../../values/converter.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldConfig } from '../file/type-shape.js';
import { contestedEnumNames, enumNames, isEnumName, snakeCase } from '../names.js';
import type { Lookup } from './lookup.js';
import type { FieldModel } from './model.js';
import { probeFormula } from './probe-formula.js';
import { resolveDerived } from './resolve-derived.js';

export function typeOfColumn({ name, labels }: SqlType): FieldType {
  return labels ? 'ENUM' : columnTypeOf(name).fieldType;
}

export function defaultColumnName(table: Table, field: string): string {
  const has = (name: string): boolean => table.columns.some((column) => column.name === name);
  return has(snakeCase(field)) || !has(field) ? snakeCase(field) : field;
}

export async function resolveField(
  at: At,
  name: string,
  config: FieldConfig,
  { table, lookup, client }: { table: Table; lookup: Lookup; client: pg.Client },
): Promise<FieldModel | undefined> {
  const { problems, catalog } = lookup;
  let column: Column | undefined;
  let columnType: SqlType | undefined;
  let jsonColumn: Column | undefined;
  if ((config.json ?? config.as ?? config.aggregate) !== undefined) {
    ({ columnType, jsonColumn } = resolveDerived(at, config, table, lookup) ?? {});
  } else if (config.formula === undefined) {
    // A fault in its rules leaves no doubt about its column.
    const isInRules = problems.has([...at, 'rules']) || problems.has([...at, 'visible']);
    if (config.column === undefined && problems.has(at) && !isInRules) return undefined;
    column = lookup.column([...at, 'column'], table, config.column ?? defaultColumnName(table, name));
    columnType = column?.type;
  } else if (config.column === undefined) {
    const probe = await probeFormula(client, table, config.formula);
    if ('problem' in probe) problems.add([...at, 'formula'], probe.problem);
    else columnType = catalog.typeOf(probe.typeId);
  } else {
    problems.add([...at, 'formula'], 'A field has a "column" or a "formula", not both. Remove one.');
  }
  if (!columnType) return undefined;
  if (columnType.operators?.isUsable === false) {
    const { schema } = columnType.operators;
    const remedy = `Grant "${catalog.role}" USAGE on the schema ${quoted(schema)}.`;
    problems.warn(
      at,
      'operators',
      `This field cannot be compared as ${columnType.name}, whose operators are out of reach. ${remedy}`,
    );
  }

  const values = config.enum
    ? storedCodes([...at, 'enum'], config.enum, columnType, problems)
    : columnType.labels && namesOfLabels(at, columnType.labels, problems);
  if (problems.has([...at, 'enum'])) return undefined;
  return {
    name,
    config,
    column,
    jsonColumn,
    columnType,
    fieldType: values ? 'ENUM' : typeOfColumn(columnType),
    enum: values,
  };
}

function namesOfLabels(at: At, labels: readonly string[], problems: Problems): EnumValues {
  const contested = contestedEnumNames(labels).map(([name, label]) => `${quoted(label)} is ${name}`);
  if (contested.length > 0) {
    problems.warn(
      at,
      'enumNames',
      `Some labels would share a name, so a new label can change what a name means. For now ${listed(contested)}. ` +
        'Add "enum" with a name for each label, as clients know them.',
    );
  }
  return enumNames(labels);
}

/** The codes in the form that the column is read in, since GraphQL matches them strictly. */
function storedCodes(at: At, written: EnumValues, type: SqlType, problems: Problems): EnumValues {
  const kind = typeOfColumn(type);
  if (!['TEXT', 'INTEGER', 'LONG', 'ENUM'].includes(kind)) {
    problems.add(at, `"enum" needs a column of text, integers or a native enum, and this one is ${type.name}.`);
    return {};
  }
  const names = new Map<string | number, string>();
  for (const [name, writtenCode] of Object.entries(written)) {
    const isWhole = kind === 'INTEGER' || kind === 'LONG';
    const text = isWhole ? String(writtenCode).replace(/^(-?)0*(\d+)(\.0+)?$/, '$1$2') : String(writtenCode);
    const code = kind === 'INTEGER' ? Number(text) : text;
    const report = (message: string): void => {
      problems.add([...at, name], message);
    };
    if (!isEnumName(name)) report(`GraphQL does not allow ${quoted(name)} in an enum. Write "${name.toUpperCase()}".`);
    else if (names.has(code)) report(`${names.get(code) ?? ''} has the code ${quoted(text)} already. Keep one name.`);
    else if (type.labels && !type.labels.includes(text)) {
      report(`${type.name} has no label ${quoted(text)}. ${alternatives(text, type.labels)}`);
    } else if (isWhole && !/^-?\d+$/.test(text)) {
      report(`The column is ${type.name}, so the code must be a whole number, not ${quoted(text)}.`);
    }
    names.set(code, name);
  }
  const given = Object.fromEntries([...names].map(([code, name]) => [name, code]));
  if (problems.has(at)) return given;
  if (names.size === 0 && !type.labels) {
    problems.add(at, '"enum" is incomplete. Add a name for each code, such as { ACTIVE: 1 }.');
  }
  const unnamed = type.labels?.filter((label) => !names.has(label)) ?? [];
  const automatic = enumNames(unnamed, Object.keys(given));
  if (unnamed.length > 0) {
    const meanwhile = listed(Object.entries(automatic).map(([name, label]) => `${quoted(label)} is ${name}`));
    problems.warn(at, 'enumLabels', `"enum" is incomplete. For now ${meanwhile}. Add a name for each label.`);
  }
  return { ...given, ...automatic };
}
