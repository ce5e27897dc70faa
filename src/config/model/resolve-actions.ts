import type pg from 'pg';
import { columnOf } from '../../catalog/catalog.js';
import { readFunctions } from '../../catalog/read-functions.js';
import type { DatabaseFunction } from '../../catalog/read-functions.js';
import { quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { At } from '../file/problems.js';
import type { ActionConfig } from '../file/writes-shape.js';
import type { Lookup } from './lookup.js';
import type { ActionModel, TypeModel } from './model.js';
import { resolveCall } from './resolve-call.js';
import { operandNamed, resolveRule, unknownOperand } from './resolve-rules.js';

function resolveSet(at: At, type: TypeModel, { set = {} }: ActionConfig, lookup: Lookup): ActionModel['set'] {
  const { problems } = lookup;
  const names = new Map<unknown, string>();
  return Object.entries(set).flatMap(([name, source]) => {
    const here = [...at, name];
    const isColumn = columnOf(type.table, name) !== undefined;
    const field = type.fields.find((each) => each.name === name);
    if (!isColumn && !field && !problems.has(['types', type.name, 'fields', name]))
      problems.add(here, unknownOperand(type, name));
    const operand = isColumn ? operandNamed(here, type, name, lookup) : field && { field };
    if (!operand || problems.has(here)) return [];
    const column = operand.column ?? operand.field.column ?? operand.field;
    const isRequired = (operand.column ?? operand.field.column)?.refusesNull;
    if (source.value === null && isRequired && !type.table.commands.intercepted.includes('UPDATE'))
      problems.add([...here, 'value'], `${quoted(name)} is NOT NULL, so it cannot be set to null.`);
    const earlier = names.get(column);
    if (earlier !== undefined) problems.add(here, `${quoted(earlier)} sets the same column. Keep one.`);
    names.set(column, name);
    return [{ operand, source }];
  });
}

/** Gives each type the actions of its lists. */
export async function resolveActions(
  client: pg.Client,
  { lists, routing }: Config,
  types: readonly TypeModel[],
  lookup: Lookup,
): Promise<void> {
  let functions: DatabaseFunction[] | undefined;
  const template = routing?.template;
  for (const [list, { type: typeName, writes }] of Object.entries(lists)) {
    const type = types.find(({ name }) => name === typeName);
    if (!type) continue;
    for (const [name, config] of Object.entries(writes?.actions ?? {})) {
      const at = ['lists', list, 'writes', 'actions', name];
      if (lookup.problems.has([...at, 'name'])) continue;
      const action: ActionModel = { list, name, config, set: resolveSet([...at, 'set'], type, config, lookup) };
      if (config.allow !== undefined)
        action.allow = resolveRule(type, { at: [...at, 'allow'], rule: config.allow }, lookup);
      if (config.call !== undefined) {
        // With a schema for each tenant, a bare name means the tenant's own, as it does for a table.
        functions ??= (await readFunctions(client)).map((each) =>
          template === undefined ? each : { ...each, visible: each.schema === template },
        );
        action.call = await resolveCall([...at, 'call'], config.call, type, { functions, lookup, client });
      }
      type.actions.push(action);
    }
  }
}
