import { alternatives, quoted } from '../../request/suggest.js';
import { typePrefixOf } from '../../request/writes.js';
import type { Config } from '../file/config-shape.js';
import type { ListConfig } from '../file/list-shape.js';
import type { At, Problems } from '../file/problems.js';
import type { TypeConfig } from '../file/type-shape.js';
import { writeEntries } from '../file/writes-shape.js';
import { RESERVED_FIELD_NAMES, RESERVED_TYPE_NAMES } from '../names.js';
import { fieldEntries } from './resolve-types.js';

/** Checks the names that the file declares and refers to, and returns the types whose names can be used. */
export function checkNames(config: Config, problems: Problems): Map<string, TypeConfig> {
  const typeNames = Object.keys(config.types);
  const checkReference = (at: At, type: string): void => {
    if (Object.hasOwn(config.types, type) || problems.has(['types', type])) return;
    problems.add([...at, 'type'], `There is no type ${quoted(type)}. ${alternatives(type, typeNames)}`);
  };

  if (Object.keys(config.lists).length === 0 && !problems.has(['lists'])) {
    problems.add(['lists'], '"lists" is empty, so there is nothing to serve. Add a list.');
  }
  for (const [name, list] of Object.entries(config.lists)) {
    checkReference(['lists', name], list.type);
    if (list.record !== undefined && list.record in Object.prototype) {
      problems.add(['lists', name, 'record'], `The name ${quoted(list.record)} is taken. Choose another.`);
    }
    checkInputNames(name, list, config, problems);
    if (name === 'lists' || name in Object.prototype) {
      problems.add(
        ['lists', name, 'name'],
        `The name ${quoted(name)} is taken. Choose another, such as "${name}Page".`,
      );
    }
  }

  const pages = new Map(Object.values(config.lists).map(({ type }) => [`${type}Page`, type]));
  const usable = new Map<string, TypeConfig>();
  for (const [name, type] of Object.entries(config.types)) {
    const at = ['types', name];
    const pageOf = pages.get(name);
    if (pageOf !== undefined || RESERVED_TYPE_NAMES.includes(name) || name in Object.prototype) {
      const taker = pageOf === undefined ? 'a built-in type' : `the page type of ${pageOf}`;
      problems.add(at, `${quoted(name)} is the name of ${taker}. Choose another, such as "${name}Record".`);
    } else {
      usable.set(name, type);
    }
    checkMemberNames(at, type, problems);
    checkCanNames(name, type, config, problems);
    for (const [relation, { type: target }] of Object.entries(type.relations ?? {})) {
      checkReference([...at, 'relations', relation], target);
    }
  }
  return usable;
}

/** These names are free in a file whose types have no `can`. */
function checkCanNames(name: string, type: TypeConfig, { types, lists }: Config, problems: Problems): void {
  const hasCan = Object.values(lists)
    .flatMap((list) => (list.type === name ? writeEntries(list.writes) : []))
    .some(({ at: [key = ''] }) => key === 'actions' || (type.policy && !['create', 'upsert', 'where'].includes(key)));
  if (!hasCan) return;
  const places = [
    ...[`${name}Can`, 'WritePermission'].filter((each) => Object.hasOwn(types, each)).map((each) => ['types', each]),
    ...(fieldEntries(type).some(([field]) => field === 'can') ? [['types', name, 'fields', 'can']] : []),
    ...(type.relations?.can && !type.relations.can.private ? [['types', name, 'relations', 'can']] : []),
  ];
  for (const at of places) {
    const reason = `${name} has a policy or an action, so it gets the field "can"`;
    problems.add([...at, 'name'], `${reason}, which needs the name ${quoted(at.at(-1) ?? '')}. Choose another.`);
  }
}

/** An action with `fields` has an input type, named after the record and the action. */
function checkInputNames(
  name: string,
  { record, type, writes }: ListConfig,
  { types }: Config,
  problems: Problems,
): void {
  if (record === undefined) return;
  const prefix = typePrefixOf(record);
  const taken = [
    ...Object.keys(types),
    `${type}Page`,
    `${type}Can`,
    `${prefix}Key`,
    ...(writes?.update ? [`${prefix}Change`] : []),
  ];
  for (const [action, { fields = [] }] of Object.entries(writes?.actions ?? {})) {
    const input = prefix + typePrefixOf(action);
    if (fields.length === 0 || !taken.includes(input)) continue;
    problems.add(
      ['lists', name, 'writes', 'actions', action, 'name'],
      `This action's values need the type name ${input}, which is taken. Rename the action.`,
    );
  }
}

function checkMemberNames(at: At, type: TypeConfig, problems: Problems): void {
  const fields = fieldEntries(type);
  if (fields.length === 0 && !problems.has([...at, 'fields'])) {
    problems.add([...at, 'fields'], '"fields" is empty. Name at least one column.');
  }
  const labelled = fields.filter(([, { labels }]) => labels);
  const taken = new Map(labelled.map(([name]) => [`${name}Label`, `the labels of ${quoted(name)}`]));
  for (const name of RESERVED_FIELD_NAMES) taken.set(name, 'JavaScript');
  const members = [
    ...fields.map(([name]) => ['fields', name] as const),
    ...Object.keys(type.relations ?? {}).map((name) => ['relations', name] as const),
  ];
  for (const [section, name] of members) {
    const taker = taken.get(name);
    if (taker === undefined) taken.set(name, 'a field');
    else problems.add([...at, section, name, 'name'], `The name ${quoted(name)} is taken by ${taker}. Choose another.`);
  }
}
