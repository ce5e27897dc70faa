import { alternatives, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { At, Problems } from '../file/problems.js';
import type { TypeConfig } from '../file/type-shape.js';

/** The database of DATABASE_URL. */
export const DEFAULT_DATABASE = 'default';

/** Gives each type the database that it, or whatever reaches it, names, or else `home`. The result is by database, then by type. */
export function assignDatabases(
  config: Config,
  types: ReadonlyMap<string, TypeConfig>,
  problems: Problems,
  home = DEFAULT_DATABASE,
): Map<string, Map<string, TypeConfig>> {
  const known = [...new Set([DEFAULT_DATABASE, ...Object.keys(config.databases ?? {})])];
  const assigned = new Map<string, string>();
  const isUsable = (name: string): boolean => known.includes(name) && !problems.has(['databases', name]);

  const claim = (at: At, root: string, database: string): void => {
    if (!known.includes(database) && !problems.has(['databases', database])) {
      problems.add(at, `There is no database ${quoted(database)} in "databases". ${alternatives(database, known)}`);
    }
    const reached = new Set([root]);
    for (const name of reached) {
      const type = types.get(name);
      if (!type) continue;
      const earlier = assigned.get(name) ?? type.database ?? database;
      if (earlier !== database) {
        if (!isUsable(earlier) || !isUsable(database)) continue;
        const conflict = `This reaches the type ${name} in the database "${database}", but it belongs to "${earlier}".`;
        problems.add(at, `${conflict} A type and its relations stay in one database: declare a second type.`);
      } else if (!assigned.has(name)) {
        assigned.set(name, database);
        for (const relation of Object.values(type.relations ?? {})) reached.add(relation.type);
      }
    }
  };

  for (const [name, { database }] of types)
    if (database !== undefined) claim(['types', name, 'database'], name, database);
  const byTypes = new Map(assigned);
  for (const [name, { type, database }] of Object.entries(config.lists)) {
    claim(['lists', name, 'database'], type, database ?? byTypes.get(type) ?? home);
  }
  // A type that no list reaches is still checked, beside the types that it refers to.
  const [soleDatabase, second] = new Set(assigned.values());
  const fallback = second === undefined ? (soleDatabase ?? home) : home;
  for (const [name, { relations = {} }] of types) {
    const neighbour = Object.values(relations).find(({ type }) => assigned.has(type));
    if (!assigned.has(name)) claim(['types', name], name, (neighbour && assigned.get(neighbour.type)) ?? fallback);
  }

  const result = new Map<string, Map<string, TypeConfig>>();
  for (const [name, type] of types) {
    const database = assigned.get(name);
    if (database === undefined || !isUsable(database)) problems.mark(['types', name]);
    else result.set(database, (result.get(database) ?? new Map<string, TypeConfig>()).set(name, type));
  }
  return result;
}
