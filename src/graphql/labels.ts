import DataLoader from 'dataloader';
import { isObjectType } from 'graphql';
import type { GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import { readDictionary } from '../execute/dictionary.js';
import type { Dictionary } from '../execute/dictionary.js';
import { LABELLED, fixedLabel } from '../list/describe-list.js';
import type { Labelled } from '../list/describe-list.js';
import type { Column } from '../model/entity.js';
import { isLabelTable } from '../model/type-options.js';
import type { LabelTable } from '../model/type-options.js';
import { observerOf } from '../plan/events.js';
import type { ListObserver } from '../plan/events.js';
import type { ListChoice } from '../request/capabilities.js';
import { QueryError } from '../request/query-error.js';
import { operationTransactions } from '../sql/run/operation-transaction.js';
import type { ConvertedValue } from '../values/converter.js';
import { executionOf } from './execution.js';
import type { Execution } from './execution.js';
import { reported } from './observed.js';

type Described = Labelled & { choices: readonly ListChoice[] | null };

async function read({ entity, property }: Column, source: LabelTable, execution: Execution): Promise<Dictionary> {
  const { context, access } = execution;
  const name = `${entity.name}.${property.name}Label`;
  let observer: ListObserver | undefined;
  const observe = (): ListObserver | undefined => (observer ??= observerOf(context)?.list(name));
  const em = await source.em(context);
  try {
    const transaction = operationTransactions.get(context);
    return await readDictionary(entity, source, { em, tenant: access?.caller?.tenant, transaction, observe });
  } catch (error) {
    throw reported(error, observe(), { name, entity });
  }
}

function dictionaryOf(column: Column, source: LabelTable, execution: Execution): Promise<Dictionary> {
  const dictionary = execution.dictionaries?.get(column) ?? read(column, source, execution);
  (execution.dictionaries ??= new Map()).set(column, dictionary);
  return dictionary;
}

/** A dictionary has the stored codes of an enum, and no padding. */
function codeOf({ enumMembers, columnType }: Column, value: string): string {
  const member = enumMembers && [...enumMembers.values()].find(({ name }) => name === value);
  return member ? String(member.code) : columnType.isPadded ? value.replace(/ +$/, '') : value;
}

/** `value` is as clients know it: an enum by its name. */
export function labelOf(column: Column, value: unknown, execution: Execution): string | null | Promise<string | null> {
  const { labels } = column.rules;
  if (!labels || value == null) return null;
  const key = value as ConvertedValue;
  if (isLabelTable(labels))
    return dictionaryOf(column, labels, execution).then((all) => all.get(codeOf(column, String(key))) ?? null);
  if (typeof labels !== 'function') return fixedLabel(labels, String(key));

  let loader = execution.labelLoaders?.get(column);
  if (!loader) {
    loader = new DataLoader(async (values) => (await labels(values, execution.context)).map((label) => label ?? null));
    (execution.labelLoaders ??= new Map()).set(column, loader);
  }
  return loader.load(key);
}

/** A field's `choices` in `lists`. With a dictionary, an enum's get their labels, and any other field has its codes. */
async function completeChoices(
  { choices, [LABELLED]: column }: Described,
  context: object,
  info: GraphQLResolveInfo,
): Promise<readonly ListChoice[] | null> {
  const labels = column?.rules.labels;
  if (!column || !isLabelTable(labels)) return choices;
  try {
    const all = await dictionaryOf(column, labels, executionOf(context, info));
    return (
      choices?.map(({ name }) => ({ name, label: all.get(codeOf(column, name)) ?? null })) ??
      Array.from(all, ([name, label]) => ({ name, label }))
    );
  } catch (error) {
    // `lists` leaves out what the caller may not read.
    if (error instanceof QueryError && ['FORBIDDEN', 'UNAUTHENTICATED'].includes(error.code)) return choices;
    throw error;
  }
}

export function resolveChoicesIn(schema: GraphQLSchema): void {
  for (const type of ['ListField', 'ListInputInfo'].map((name) => schema.getType(name)).filter(isObjectType)) {
    const { choices } = type.getFields();
    if (choices)
      choices.resolve = (field: Described, _, context: object, info) =>
        field[LABELLED] ? completeChoices(field, context, info) : field.choices;
  }
}
