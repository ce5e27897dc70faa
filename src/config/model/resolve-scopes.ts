import { alternatives, quoted } from '../../request/suggest.js';
import type { At } from '../file/problems.js';
import type { Lookup } from './lookup.js';
import type { RelationModel, ScopeModel, TypeModel } from './model.js';
import { defaultColumnName } from './resolve-field.js';

type Place = Pick<ScopeModel, 'route' | 'column'>;

/** Needs the relations of every type. A scope that is left out has been reported, so the type will not be served. */
export function resolveScopes(type: TypeModel, lookup: Lookup): ScopeModel[] {
  return (type.config.scope ?? []).flatMap(({ column: name, path, claim, exceptRoles }, index) => {
    const at = ['types', type.name, 'scope', index];
    let place: Place | undefined;
    if (name !== undefined && path === undefined) {
      const column = lookup.column([...at, 'column'], type.table, name);
      place = column && { route: [], column };
    } else if (path !== undefined && name === undefined) {
      place = follow([...at, 'path'], type, path, lookup);
    } else if (!lookup.problems.has(at)) {
      lookup.problems.add(at, 'A scope needs either "column" or "path". Give exactly one.');
    }
    return place ? { ...place, claim, exceptRoles } : [];
  });
}

function follow(at: At, root: TypeModel, path: string, lookup: Lookup): Place | undefined {
  const steps = path.split('.');
  const last = steps.pop() ?? '';
  const route: RelationModel[] = [];
  let type = root;
  for (const step of steps) {
    const relation = type.relations.find(({ name }) => name === step);
    if (!relation) {
      const names = type.relations.map(({ name }) => name);
      if (!lookup.problems.has(['types', type.name, 'relations', step])) {
        lookup.problems.add(at, `${type.name} has no relation ${quoted(step)}. ${alternatives(step, names)}`);
      }
      return undefined;
    }
    route.push(relation);
    type = relation.target;
  }
  const column =
    type.fields.find(({ name }) => name === last)?.column ??
    lookup.column(at, type.table, defaultColumnName(type.table, last));
  return column && { route, column };
}
