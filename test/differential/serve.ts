// Serves the drawn tables with every write open: from a configuration file, or from entities in an application.
import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { fromFile } from '../scenarios/from-file.js';
import { startApp } from '../support/app.js';
import type { Endpoint } from '../support/scenarios.js';
import { MOST_IN_BULK, inheritsTenant, isJoinTable } from './schema.js';
import type { Children, Row, Table } from './schema.js';

export const typeName = ({ name }: Table) => name[0].toUpperCase() + name.slice(1);

const byName = <Item extends { name: string }>(items: Item[], valueOf: (item: Item) => unknown): Row =>
  Object.fromEntries(items.map((item) => [item.name, valueOf(item)]));

/** The fields of a new row. A child takes the columns of `parent` from its owner. */
function sendable(table: Table, parent?: Children): string[] {
  const references = table.references.filter((reference) => reference !== parent?.reference);
  const unsent = ['version', ...(table.hasSerialKey ? table.key : []), ...table.references.flatMap((to) => to.columns)];
  if (inheritsTenant(parent)) unsent.push('tenant');
  return [
    ...Object.keys(table.columns).filter((column) => !unsent.includes(column)),
    ...references.flatMap(({ name, columns, isSentAsRelation }) => (isSentAsRelation ? [name] : columns)),
    ...(table.links ? [table.links.name] : []),
  ];
}

function inputOf(table: Table, parent?: Children): { fields: string[]; children?: Row } {
  const fields = sendable(table, parent);
  if (table.name === 'tag' || table.children.length === 0) return { fields };
  return { fields, children: byName(table.children, (children) => inputOf(children.table, children)) };
}

function listOf(table: Table) {
  const input = inputOf(table);
  const writes = {
    create: input,
    update: { ...input, fields: input.fields.filter((field) => !table.key.includes(field)), add: ['n'] },
    ...(table.upsert && { upsert: { ...input, on: table.upsert.on } }),
    delete: {},
    ...(table.softDelete && { restore: {}, purge: {} }),
    where: { atMost: MOST_IN_BULK },
  };
  return { record: table.name, filters: { n: 'all' }, writes };
}

function listsOf(tables: Table[], define: (table: Table, list: any) => unknown): Row {
  const listed = tables.filter((table) => !isJoinTable(table));
  return Object.fromEntries(listed.map((table) => [`${table.name}Page`, define(table, listOf(table))]));
}

/** The file calls it `column` where the library calls it `path`. */
function rulesOf({ scope, softDelete, columns, isAudited }: Table, column: 'column' | 'path') {
  const place = scope && (scope.via ? { path: `${scope.via}.${scope.column}` } : { [column]: scope.column });
  return {
    scope: scope && [{ ...place, claim: scope.claim }],
    softDelete: softDelete && { [column]: 'deleted', active: softDelete === 'flag' ? false : null },
    version: columns.version && 'version',
    audit: isAudited ? 'audit_log' : undefined,
  };
}

function relationRules({ where, onDelete }: Children) {
  const filters = where && Object.entries(where).map(([field, value]) => ({ field, op: 'EQ', value }));
  return { where: filters && { filters }, onDelete };
}

export function configOf(tables: Table[]) {
  const typeOf = (table: Table) => ({
    table: table.name,
    ...rulesOf(table, 'column'),
    fields: Object.keys(table.columns),
    relations: {
      ...byName(table.references, ({ target, columns }) => ({ type: typeName(target), column: columns })),
      ...byName(table.children, (children) => ({
        type: typeName(children.table),
        foreignColumn: children.reference.columns,
        ...relationRules(children),
      })),
      ...(table.links && {
        [table.links.name]: { type: typeName(table.links.target), through: table.links.through.name },
      }),
    },
  });
  return {
    auth: { jwt: { secretEnv: 'JWT_SECRET' } },
    types: Object.fromEntries(tables.map((table) => [typeName(table), typeOf(table)])),
    lists: listsOf(tables, (table, list) => ({ type: typeName(table), ...list })),
  };
}

export function startServer(tables: Table[], sql: string): Promise<Endpoint> {
  return fromFile(sql, { name: 'drawn', config: JSON.parse(JSON.stringify(configOf(tables))), steps: [] });
}

export function startLibrary(tables: Table[], sql: string, isTransactional: boolean): Promise<Endpoint> {
  const classes = byName(tables, (table) => Object.defineProperty(class {}, 'name', { value: typeName(table) }));
  const entities = tables.map((table) => entityOf(table, classes));
  const lists = listsOf(tables, (table, list) => defineList(classes[table.name], list));
  // A foreign key is both a relation and a property for each column.
  const orm = { discovery: { checkDuplicateFieldNames: false } };
  return startApp({ sql, entities, lists, orm, isTransactional });
}

function entityOf(table: Table, classes: Row): EntitySchema {
  const entity = classes[table.name];
  const properties: Row = {};
  function add(name: string, property: object, type: () => any, nullable: boolean) {
    properties[name] = { ...property, nullable };
    if (!isJoinTable(table))
      Field(type, { nullable: nullable || properties[name].kind === 'm:1' })(entity.prototype, name);
  }

  // MikroORM takes the order of a key's columns from that of the properties.
  for (const name of isJoinTable(table) ? [] : new Set([...table.key, ...Object.keys(table.columns)])) {
    const sql = table.columns[name];
    const isText = sql.startsWith('text');
    const property = {
      type: isText ? 'text' : 'integer',
      primary: table.key.includes(name),
      autoincrement: sql === 'serial',
      defaultRaw: /default (.*)/.exec(sql)?.[1],
    };
    add(name, property, () => (isText ? String : Int), !/not null|serial/.test(sql));
  }
  if (table.softDelete)
    properties.deleted = table.softDelete === 'flag' ? { type: 'boolean' } : { type: 'Date', nullable: true };
  // MikroORM takes the first relation of a join table for the owner's.
  for (const { name, target, columns } of table.references.toReversed()) {
    const to = () => classes[target.name];
    const property = { kind: 'm:1', entity: to, fieldNames: columns, primary: isJoinTable(table) };
    add(name, property, to, !table.columns[columns[0]].endsWith('not null'));
  }
  for (const { name, table: child, reference } of table.children) {
    const to = () => classes[child.name];
    add(name, { kind: '1:m', entity: to, mappedBy: reference.name }, () => [to()], false);
  }
  if (table.links) {
    const { name, target, through } = table.links;
    const to = () => classes[target.name];
    add(name, { kind: 'm:n', entity: to, owner: true, pivotEntity: () => classes[through.name] }, () => [to()], false);
  }

  if (!isJoinTable(table)) ObjectType(typeName(table))(entity);
  defineType(entity, { ...rulesOf(table, 'path'), relations: byName(table.children, relationRules) } as any);
  return new EntitySchema({ class: entity, tableName: table.name, properties });
}
