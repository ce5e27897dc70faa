import type { At } from '../file/problems.js';
import type { Lookup } from './lookup.js';
import type { ScopeModel, TypeModel } from './model.js';
import { defaultColumnName } from './resolve-field.js';
import { endOf, followRelations } from './resolve-rules.js';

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
  const route = followRelations(at, root, steps, lookup.problems);
  if (!route) return undefined;
  const type = endOf(root, route);
  const column =
    type.fields.find(({ name }) => name === last)?.column ??
    lookup.column(at, type.table, defaultColumnName(type.table, last));
  return column && { route, column };
}
