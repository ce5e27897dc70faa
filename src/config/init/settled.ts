import { sameNames } from '../../catalog/catalog.js';
import type { Catalog, Table } from '../../catalog/catalog.js';
import { groupBy } from '../../request/group-by.js';
import { isOwnIdentity } from '../audit/words.js';
import type { Config } from '../file/config-shape.js';
import { keysOf, rulesOfType, withInnerRules } from '../file/rule-parts.js';
import type { RelationConfig, TypeConfig } from '../file/type-shape.js';
import { defaultColumnName } from '../model/resolve-field.js';
import { fieldEntries } from '../model/resolve-types.js';
import { numbered } from '../names.js';
import type { DraftRelation, DraftType } from './draft.js';
import type { Settled } from './draft-types.js';

/** The names that a type's rules compare on the row itself. */
function fieldsInRules(type: TypeConfig): (string | undefined)[] {
  const parts = rulesOfType(type).flatMap(withInnerRules);
  return parts.filter(({ at }) => !at.slice(2).includes('where')).map(({ rule }) => keysOf(rule).field);
}

/** What the file says of the tables of one database, whose types are `own`. */
export function settledBy(config: Config, own: ReadonlyMap<string, TypeConfig>, catalog: Catalog): Settled {
  const typesOn = groupBy(own, ([, { table }]) => catalog.find(table));
  const typeNames = new Map<Table, string>();
  for (const [table, [first]] of typesOn) if (table && first) typeNames.set(table, first[0]);

  function isSame(drafted: DraftRelation, { type, column, foreignColumn, through }: RelationConfig): boolean {
    if (catalog.find(own.get(type)?.table ?? '') !== drafted.target.table) return false;
    if (through === undefined) {
      const columns = [(drafted.kind === 'toOne' ? column : foreignColumn) ?? []].flat();
      return drafted.kind !== 'through' && sameNames(columns, drafted.columns);
    }
    const { table, from = drafted.columns } = typeof through === 'string' ? { table: through } : through;
    return catalog.find(table) === drafted.through && sameNames([from].flat(), drafted.columns);
  }

  function adopt(type: DraftType): void {
    const { table } = type;
    const configs = (typesOn.get(table) ?? []).map(([, each]) => each);
    const [first] = configs;
    if (!first) return;
    const nameIn = (each: TypeConfig, column: string): string | undefined =>
      fieldEntries(each).find(
        ([name, field]) => field.formula === undefined && (field.column ?? defaultColumnName(table, name)) === column,
      )?.[0];
    const taken = new Set([...fieldEntries(first).map(([name]) => name), ...Object.keys(first.relations ?? {})]);
    const settle = (member: { name: string; isNew?: boolean }, name: string | undefined): void => {
      member.isNew = name === undefined;
      member.name = name ?? numbered(member.name, (candidate) => taken.has(candidate));
      taken.add(member.name);
    };

    // A column that a second type serves, or that a rule names, is known to the file's author.
    const ruled = [
      first.softDelete?.column,
      ...(first.scope ?? []).map(({ column }) => column),
      ...fieldsInRules(first),
    ];
    type.fields = type.fields.filter(
      ({ column: { name } }) =>
        nameIn(first, name) ?? !(ruled.includes(name) || configs.some((each) => nameIn(each, name))),
    );
    for (const field of type.fields) settle(field, nameIn(first, field.column.name));
    for (const relation of type.relations) {
      settle(relation, Object.entries(first.relations ?? {}).find(([, each]) => isSame(relation, each))?.[0]);
    }
  }

  const scopes = [...own.values()].flatMap(({ scope = [] }) => scope);
  const schemas = new Set([...typeNames.keys()].map(({ schema }) => schema));
  return {
    schemas: schemas.size > 0 ? [...schemas] : ['public'],
    typeNames,
    takenNames: Object.keys(config.types),
    claims: new Map(scopes.flatMap(({ column, claim }) => (column && !isOwnIdentity(column) ? [[column, claim]] : []))),
    adopt,
  };
}
