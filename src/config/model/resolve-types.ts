import type pg from 'pg';
import { displayName, hasHeirs, mayRepeatNull, naturalKey } from '../../catalog/catalog.js';
import type { Catalog, Column, Table } from '../../catalog/catalog.js';
import { isNamedIn, readCatalogOn } from '../../catalog/read-catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import { quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';
import type { FieldConfig, TypeConfig } from '../file/type-shape.js';
import { Lookup } from './lookup.js';
import type { TypeModel } from './model.js';
import { resolveAudit } from './resolve-audit.js';
import { resolveAggregates } from './resolve-derived.js';
import { labelTableOf, resolveDictionary } from './resolve-dictionary.js';
import { resolveField } from './resolve-field.js';
import { resolveLink } from './resolve-relation.js';
import { resolveRules } from './resolve-rules.js';
import { resolveScopes } from './resolve-scopes.js';

export function fieldEntries({ fields }: TypeConfig): [string, FieldConfig][] {
  return Array.isArray(fields)
    ? [...new Set(fields)].map((name) => [name, {}])
    : Object.entries(fields).map(([name, config]) => [name, config ?? {}]);
}

/** Looks up the types of one database in its catalog. */
export async function resolveTypes(
  client: pg.Client,
  database: string,
  configs: ReadonlyMap<string, TypeConfig>,
  problems: Problems,
  template?: string,
): Promise<{ types: TypeModel[]; catalog: Catalog }> {
  const named = new Set([...configs.values()].flatMap(tablesOf));
  const catalog = await readCatalogOn(client, isNamedIn(named), template);
  const lookup = new Lookup(catalog, problems);

  const types = new Map<string, TypeModel>();
  for (const [name, config] of configs) {
    const at = ['types', name];
    const table = lookup.table([...at, 'table'], config.table);
    if (!table) continue;
    const rules: TypeModel['rules'] = { policy: new Map(), named: new Map(), visible: new Map() };
    const type: TypeModel = {
      name,
      config,
      database,
      table,
      key: [],
      fields: [],
      relations: [],
      scopes: [],
      rules,
      actions: [],
    };
    type.key = resolveKey([...at, 'key'], config, table, lookup) ?? [];
    if (mayRepeatKey(type) && !table.systemColumnsReadable) {
      const remedy = `Grant "${catalog.role}" SELECT (tableoid, ctid) on ${quoted(displayName(table))}.`;
      problems.warn(at, 'systemColumns', `Rows that share a key cannot be told apart. ${remedy}`);
    }
    for (const [fieldName, fieldConfig] of fieldEntries(config)) {
      if (problems.has([...at, 'fields', fieldName, 'name'])) continue;
      const field = await resolveField([...at, 'fields', fieldName], fieldName, fieldConfig, { table, lookup, client });
      if (!field) continue;
      field.dictionary = await resolveDictionary([...at, 'fields', fieldName, 'labels'], field, lookup, client);
      type.fields.push(field);
    }
    if (config.softDelete) lookup.column([...at, 'softDelete', 'column'], table, config.softDelete.column);
    if (config.version !== undefined) lookup.column([...at, 'version'], table, config.version);
    for (const column of Object.keys(config.fill ?? {})) lookup.column([...at, 'fill', column], table, column);
    if (config.audit !== undefined) type.audit = resolveAudit([...at, 'audit'], config.audit, lookup);
    if (type.key.length > 0 && type.fields.length > 0) types.set(name, type);
  }

  for (const type of types.values()) {
    for (const [name, config] of Object.entries(type.config.relations ?? {})) {
      const at = ['types', type.name, 'relations', name];
      const target = types.get(config.type);
      const link = target && !problems.has(at) && resolveLink(at, config, type, target, lookup);
      if (link) type.relations.push({ name, config, target, link });
      else problems.mark(at);
    }
  }
  for (const type of types.values()) resolveAggregates(type, problems);
  for (const type of types.values()) type.scopes = resolveScopes(type, lookup);
  for (const type of types.values()) resolveRules(type, lookup);
  return { types: [...types.values()], catalog };
}

export function mayRepeatKey({ table, key }: Pick<TypeModel, 'table' | 'key'>): boolean {
  return hasHeirs(table) || mayRepeatNull(table, key);
}

function tablesOf(config: TypeConfig): string[] {
  const { table, audit, relations = {} } = config;
  const joinTables = Object.values(relations).flatMap(({ through = [] }) => through);
  return [
    table,
    ...fieldEntries(config).flatMap(([, field]) => labelTableOf(field)?.table ?? []),
    ...(audit === undefined ? [] : [audit]),
    ...joinTables.map((through) => (typeof through === 'string' ? through : through.table)),
  ];
}

function resolveKey(at: At, config: TypeConfig, table: Table, lookup: Lookup): Column[] | undefined {
  const names = config.key ?? naturalKey(table);
  if (names === undefined) {
    if (lookup.problems.has(at)) return undefined;
    const subject = `The ${table.kind} ${quoted(displayName(table))}`;
    lookup.problems.add(at, `${subject} has no primary key. Add "key: [COLUMN]" with the columns that identify a row.`);
    return undefined;
  }
  const columns = lookup.columns(at, table, [...new Set([names].flat())]);
  const unordered = config.key === undefined ? undefined : columns?.find((column) => !canSort(column));
  if (!unordered) return columns;
  lookup.problems.add(
    at,
    `${quoted(unordered.name)} is ${unordered.type.name}, which has no order. Choose another key.`,
  );
  return undefined;
}

export function canSort({ type }: Column): boolean {
  return type.labels !== undefined || columnTypeOf(type.name).isSortable;
}
