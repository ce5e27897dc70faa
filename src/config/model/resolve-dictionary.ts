import pg from 'pg';
import { sqlName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldConfig, LabelTableConfig } from '../file/type-shape.js';
import type { Lookup } from './lookup.js';
import type { FieldModel, TypeModel } from './model.js';

export function labelTableOf({ labels }: FieldConfig): LabelTableConfig | undefined {
  const { table, value, label, where, ...others } = labels ?? {};
  const isTable = [table, value, label].every((name) => typeof name === 'string') && typeof where !== 'string';
  return isTable && Object.keys(others).length === 0 ? (labels as LabelTableConfig) : undefined;
}

/** Has PostgreSQL say whether it can order the codes, and compare each column with its constant. */
async function probe(
  client: pg.Client,
  table: Table,
  { value, where = {} }: LabelTableConfig,
): Promise<string | undefined> {
  const given = Object.entries(where).filter(([, constant]) => constant !== null);
  const conditions = ['true', ...given.map(([column], index) => `${quoteName(column)} = $${index + 1}`)];
  await client.query('savepoint dictionary');
  try {
    await client.query(
      `select from ${sqlName(table)} where ${conditions.join(' and ')} order by ${quoteName(value)} limit 0`,
      given.map(([, constant]) => constant),
    );
    return undefined;
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    return `PostgreSQL cannot read this dictionary: ${error.message}.`;
  } finally {
    await client.query('rollback to savepoint dictionary');
  }
}

/** Text may have the values "table", "value" and "label", so such labels stay fixed ones, with a warning. */
function warnOfFixed(at: At, problems: Problems, cause: string): void {
  problems.warn(at, 'fixedLabels', `These are read as fixed labels, not as a dictionary: ${cause}.`);
}

export async function resolveDictionary(
  at: At,
  { config, fieldType, enum: names = {} }: FieldModel,
  lookup: Lookup,
  client: pg.Client,
): Promise<FieldModel['dictionary']> {
  const source = labelTableOf(config);
  const { labels = {} } = config;
  // These are the fixed labels of an enum that happens to have such names.
  if (Object.keys(labels).every((key) => key in names)) return undefined;
  const isTable = typeof labels.table === 'string' && lookup.catalog.find(labels.table) !== undefined;
  if (!source) {
    if (isTable ? Object.keys(labels).length > 1 : 'value' in labels && 'label' in labels)
      warnOfFixed(at, lookup.problems, 'that has "table", "value", "label", perhaps a mapping "where", and no more');
    return undefined;
  }
  if (!isTable && !source.where && fieldType === 'TEXT') {
    warnOfFixed(at, lookup.problems, `the database has no table ${quoted(source.table)}`);
    return undefined;
  }
  const table = lookup.table([...at, 'table'], source.table);
  if (!table) return undefined;
  for (const key of ['value', 'label'] as const) lookup.column([...at, key], table, source[key]);
  for (const column of Object.keys(source.where ?? {})) lookup.column([...at, 'where', column], table, column);
  const problem = lookup.problems.has(at) ? undefined : await probe(client, table, source);
  if (problem !== undefined) lookup.problems.add(at, problem);
  return { ...source, table };
}

/** A dictionary is read whole, for everyone, so it must not be a way round the rules of a type on its table. */
export function checkDictionaries(types: readonly TypeModel[], problems: Problems): void {
  for (const { name, fields } of types) {
    for (const { name: field, dictionary } of fields) {
      const guarding = types.find(
        ({ table, config, fields: own }) =>
          table === dictionary?.table &&
          (Boolean(config.scope?.length) ||
            (config.policy?.read ?? true) !== true ||
            own.some(
              ({ column, config: { roles, mask, writeOnly, encrypt, visible = true } }) =>
                [dictionary.value, dictionary.label].includes(column?.name ?? '') &&
                (visible !== true || (roles ?? mask ?? writeOnly ?? encrypt)),
            )),
      );
      if (!guarding) continue;
      problems.add(
        ['types', name, 'fields', field, 'labels', 'table'],
        `Every caller would see these labels, though the type ${quoted(guarding.name)} guards them. Use a relation to it.`,
      );
    }
  }
}
