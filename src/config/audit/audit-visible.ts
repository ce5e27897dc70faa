import type { Column } from '../../catalog/catalog.js';
import { quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldModel, RelationModel, TypeModel } from '../model/model.js';
import { columnsShown } from './columns-shown.js';
import { readTerm, shownTerm } from './guards.js';
import { ALWAYS, implies, rolesTerm, termOf } from './rule-terms.js';

function overlaps(field: FieldModel, hidden: FieldModel, { table }: TypeModel): boolean {
  const column = hidden.column ?? hidden.jsonColumn;
  if (!column || !columnsShown(field, table).includes(column)) return false;
  // Two parts of JSON overlap if one holds the other.
  const [own = [], other = []] = [field.config.json, hidden.config.json];
  return own.every((key, index) => index >= other.length || String(key) === String(other[index]));
}

/** Whether a field shows what `hidden` is made from, on rows where that is not `visible`. */
export function givesAway(type: TypeModel, field: FieldModel, owner: TypeModel, hidden: FieldModel): boolean {
  const visible = owner.rules.visible.get(hidden.name);
  return visible !== undefined && overlaps(field, hidden, type) && !implies(shownTerm(type, field), termOf(visible));
}

function joinsBy({ link }: RelationModel, column: Column): boolean {
  const joins = link.kind === 'through' ? [link.from, link.to] : [link.join];
  // The column that is pointed at has the same value as the one that points.
  return joins.some(({ columns, references }) => columns.includes(column) || references.includes(column));
}

/** Warns where another field, or a relation, tells the value of a field on rows where that is not `visible`. */
export function auditVisible(type: TypeModel, served: readonly TypeModel[], problems: Problems): void {
  for (const hidden of type.fields) {
    const { column } = hidden;
    const rule = type.rules.visible.get(hidden.name);
    if (!rule) continue;
    const warn = (at: At, how: string, advice: string): void => {
      const subject = `${type.name}.${hidden.name} is not visible on every row`;
      problems.warn(at, 'visibleBypassed', `${subject}, but ${quoted(String(at.at(-1)))} ${how}. ${advice}`);
    };
    for (const field of type.fields.filter((each) => givesAway(type, each, type, hidden)))
      warn(['types', type.name, 'fields', field.name], 'is made from the same column', 'Give it the same "visible".');
    for (const owner of served) {
      for (const relation of owner.relations.filter((each) => column && joinsBy(each, column))) {
        const { roles, private: isPrivate } = relation.config;
        const holder = [owner, relation.target].find(({ table }) => table === type.table) ?? type;
        const held = { all: [readTerm(holder), roles ? rolesTerm(roles) : ALWAYS] };
        if (implies(held, termOf(rule))) continue;
        const at = ['types', owner.name];
        if (!isPrivate)
          warn([...at, 'relations', relation.name], 'joins by its column', 'Give the relation "private: true".');
        for (const field of owner.fields.filter(({ config }) => config.aggregate?.relation === relation.name)) {
          if (!field.config.roles || !implies(rolesTerm(field.config.roles), termOf(rule)))
            warn([...at, 'fields', field.name], 'groups rows by its column', 'Remove that aggregate.');
        }
      }
    }
  }
}
