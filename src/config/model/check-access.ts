import { displayName } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/catalog.js';
import { listed, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { At, Problems } from '../file/problems.js';
import { keysOf, rulesOfType, withInnerRules } from '../file/rule-parts.js';
import type { PlacedRule } from '../file/rule-parts.js';
import { writeEntries } from '../file/writes-shape.js';
import type { TypeModel } from './model.js';
import { fieldEntries } from './resolve-types.js';
import { tablesRead } from './tables-read.js';

/** Refuses access rules that could never let anyone in, or that would not do what they seem to. */
export function checkAccess(config: Config, problems: Problems): void {
  const { auth } = config;
  if (
    auth &&
    !problems.has(['auth', 'jwt']) &&
    (auth.jwt.secretEnv === undefined) === (auth.jwt.jwksUrl === undefined)
  ) {
    problems.add(['auth', 'jwt'], '"jwt" needs either "secretEnv" or "jwksUrl". Give exactly one.');
  }
  const needsCaller = (at: At, rule: string | readonly unknown[] | undefined): void => {
    if (auth || problems.has(['auth']) || !rule?.length) return;
    problems.add(
      at,
      `"${at.at(-1) ?? ''}" needs to know the caller, but there is no "auth". Add "auth", or remove it.`,
    );
  };
  const checkRule = (placed: PlacedRule): void => {
    for (const { at, rule } of withInnerRules(placed))
      for (const key of ['claim', 'roles'] as const) needsCaller([...at, key], keysOf(rule)[key]);
  };
  if (auth && config.anonymousWrites) {
    problems.add(
      ['anonymousWrites'],
      'This is for a file with no "auth". With "auth", a write that needs no token says "public: true".',
    );
  }
  for (const [name, list] of Object.entries(config.lists)) {
    needsCaller(['lists', name, 'roles'], list.roles);
    for (const [action, { allow, set = {} }] of Object.entries(list.writes?.actions ?? {})) {
      const at = ['lists', name, 'writes', 'actions', action];
      if (allow !== undefined) checkRule({ at: [...at, 'allow'], rule: allow });
      for (const [column, { claim }] of Object.entries(set)) needsCaller([...at, 'set', column, 'claim'], claim);
    }
    for (const { at: place, write } of writeEntries(list.writes)) {
      const at = ['lists', name, 'writes', ...place];
      needsCaller([...at, 'roles'], write.roles);
      if (write.public && (!list.public || write.roles))
        problems.add([...at, 'public'], 'A public write needs a public list, and no "roles".');
    }
    if (list.public && list.roles) {
      problems.add(['lists', name, 'public'], 'A list with "roles" cannot be public. Remove one of the two.');
    }
  }
  for (const [name, type] of Object.entries(config.types)) {
    needsCaller(['types', name, 'scope'], type.scope);
    for (const { at, rule } of rulesOfType(type)) checkRule({ at: ['types', name, ...at], rule });
    for (const [column, { claim }] of Object.entries(type.fill ?? {})) {
      needsCaller(['types', name, 'fill', column, 'claim'], claim);
    }
    for (const [field, { roles }] of fieldEntries(type)) needsCaller(['types', name, 'fields', field, 'roles'], roles);
    for (const [relation, { roles }] of Object.entries(type.relations ?? {})) {
      needsCaller(['types', name, 'relations', relation, 'roles'], roles);
    }
  }
}

/** The types that hide rows of a table. Their rules also hold where it serves as a join table. */
export function guardsOf(table: Table, types: readonly TypeModel[]): TypeModel[] {
  return types.filter(
    (type) => type.table === table && (type.config.policy ?? type.config.softDelete ?? type.config.scope?.length),
  );
}

export function checkJoinTables(types: readonly TypeModel[], problems: Problems): void {
  for (const type of types) {
    for (const { name, link } of type.relations) {
      const guards = link.kind === 'through' ? guardsOf(link.table, types) : [];
      const at = ['types', type.name, 'relations', name, 'through'];
      const names = listed(guards.map((guard) => guard.name));
      if (guards.length > 1) {
        problems.add(
          at,
          `Several types hide rows of this join table: ${names}. Use a to-many relation to one of them.`,
        );
      } else if (
        !guards[0]?.config.policy &&
        guards[0]?.scopes.some(({ route: [first] }) => first && first.link.kind !== 'toOne')
      ) {
        const rule = 'The scope of a join table must start at a relation with "column"';
        problems.add(at, `${rule}, and that of ${names} does not. Use a to-many relation to it.`);
      }
    }
  }
}

export function checkRowSecurity(config: Config, types: readonly TypeModel[], problems: Problems): void {
  if (!config.auth?.rowLevelSecurity) return;
  const at = ['auth', 'rowLevelSecurity'];
  const tables = types.flatMap(tablesOf);
  const bypassed = tables.find(({ rowSecurity }) => rowSecurity === 'bypassed');
  if (bypassed && !problems.has(at)) {
    problems.add(
      [...at, 'role'],
      `The role in use bypasses the policies of ${quoted(displayName(bypassed))}, as a superuser, a role with ` +
        `BYPASSRLS or the table's owner does. Set "role" to one that is none of these.`,
    );
  } else if (!problems.any && !tables.some(mayHavePolicies)) {
    problems.add(at, 'No table in this file has row-level security. Enable it with ALTER TABLE, or remove this.');
  }
  for (const [name, list] of Object.entries(config.lists)) {
    const root = list.public && types.find((type) => type.name === list.type);
    const table = root && [...tablesRead(root, list, types).values()].flat().find(mayHavePolicies);
    if (!table) continue;
    const reason = `it reaches the ${table.kind} ${quoted(displayName(table))}, whose rows may depend on claims`;
    problems.add(['lists', name, 'public'], `This list cannot be public: ${reason}. Remove "public".`);
  }
}

export function tablesOf({ table, fields, relations }: TypeModel): Table[] {
  return [
    table,
    ...fields.flatMap(({ dictionary }) => dictionary?.table ?? []),
    ...relations.flatMap(({ link }) => (link.kind === 'through' ? link.table : [])),
  ];
}

function mayHavePolicies({ rowSecurity, kind }: Table): boolean {
  return rowSecurity !== 'off' || kind === 'view';
}
