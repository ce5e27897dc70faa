import { EntitySchema } from '@mikro-orm/core';
import { columnOf } from '../../catalog/catalog.js';
import type { SqlType } from '../../catalog/catalog.js';
import { encryptedText } from '../../model/encrypted-text.js';
import type { LabelTable } from '../../model/type-options.js';
import { withWordsRead } from '../file/word-files.js';
import { guardsOf } from '../model/check-access.js';
import type { DirectLink, Join, ThroughLink, TypeModel } from '../model/model.js';
import { formulaSql, withPlainRow } from '../model/probe-formula.js';
import { mayRepeatKey } from '../model/resolve-types.js';
import { SCALAR, addHidden, columnProperty, nameBeside, namedClass } from './properties.js';
import type { Entity } from './properties.js';
import { addPolicy } from './rules.js';

/** One entity for each type, and one for the join table of each many-to-many relation. */
export function buildEntities(
  types: readonly TypeModel[],
  labelsEm: (type: TypeModel) => LabelTable['em'],
): { byType: Map<TypeModel, Entity>; pivots: Entity[] } {
  const byType = new Map(types.map((type) => [type, scalarEntity(type, labelsEm(type))]));
  const pivots: Entity[] = [];
  for (const [type, owner] of byType) {
    addRowRules(owner, type, byType);
    addWriteRules(owner, type);
    addPolicy(owner, type, byType);
    for (const { name, link, target: targetType } of type.relations) {
      const target = byType.get(targetType);
      if (!target) continue;
      if (link.kind === 'through') {
        const pivot = pivotEntity(`__Pivot${pivots.length}`, link, owner, target);
        const [guard] = guardsOf(link.table, types);
        // A policy may follow any relation of its type, so the links are then rows of that type itself.
        const linkType = guard?.config.policy && byType.get(guard);
        if (linkType) for (const column of [...link.from.columns, ...link.to.columns]) addHidden(linkType, column);
        else if (guard) addRowRules(pivot, guard, byType);
        const writer = guard ?? types.find(({ table }) => table === link.table);
        if (writer && !linkType) addWriteRules(pivot, writer);
        pivots.push(pivot);
        owner.properties[name] = {
          kind: 'm:n',
          entity: () => target.class,
          owner: true,
          pivotEntity: () => pivot.class,
          linkType: linkType && { class: linkType.class },
        };
      } else {
        owner.properties[name] =
          link.kind === 'toOne' ? pointer(target, link.join) : inverse(name, link, owner, target);
      }
    }
  }
  return { byType, pivots };
}

/** The tables of `template` are in whichever schema an EntityManager has. */
export function schemaOf({ class: entityClass, table, properties }: Entity, template?: string): EntitySchema {
  const schema = table.schema === template ? '*' : table.schema;
  return new EntitySchema<object>({ class: entityClass, schema, tableName: table.name, properties });
}

function scalarEntity({ name, table, key, fields, relations }: TypeModel, em: LabelTable['em']): Entity {
  const entity: Entity = { class: namedClass(name), table, properties: {}, options: { fields: {}, relations: {} } };
  const { properties, options } = entity;
  for (const field of fields) {
    const { formula, roles, mask, labels, rules, writeOnly, json, as, aggregate } = field.config;
    const { column, jsonColumn, columnType, dictionary, keys } = field;
    if (column)
      properties[field.name] = { ...columnProperty(field.name, column), ...(keys && { type: encryptedText(keys) }) };
    else if (formula !== undefined)
      properties[field.name] = formulaProperty(
        mayRepeatKey({ table, key }) ? withPlainRow(formula, table) : formula,
        columnType,
      );
    // The items of an array keep their labels as names.
    const items = columnType.item?.labels && Object.fromEntries(columnType.item.labels.map((label) => [label, label]));
    const path = jsonColumn && addHidden(entity, jsonColumn);
    options.fields[field.name] = {
      enum: field.enum ?? items,
      roles,
      mask,
      labels: dictionary
        ? { ...dictionary, table: nameBeside(table, dictionary.table), em }
        : (labels as Record<string, string> | undefined),
      rules: withWordsRead(rules),
      writeOnly,
      path,
      json,
      as,
      aggregate,
    };
  }
  for (const {
    name: relation,
    config: { roles, where, order, onDelete, private: isPrivate },
  } of relations) {
    options.fields[relation] = { roles };
    options.relations[relation] = { where, order, onDelete, private: isPrivate };
  }
  options.key = key.map((column) => {
    const property = fields.find((field) => field.column === column)?.name ?? addHidden(entity, column);
    properties[property] = { ...columnProperty(property, column), primary: true };
    return property;
  });
  return entity;
}

/** A rule whose column does not exist has been reported, so this entity will not be served without it. */
function addRowRules(entity: Entity, type: TypeModel, byType: ReadonlyMap<TypeModel, Entity>): void {
  const { softDelete } = type.config;
  if (softDelete) {
    const { column: name, ...rule } = softDelete;
    const column = columnOf(entity.table, name);
    entity.options.softDelete = column && { ...rule, path: addHidden(entity, column) };
  }
  entity.options.scope = type.scopes.map(({ route, column, ...rule }) => {
    const names = route.map(({ name }) => name);
    const [first] = route;
    const parent = first && byType.get(first.target);
    // A join table's entity has none of its type's relations.
    if (parent && first.link.kind === 'toOne' && entity !== byType.get(type)) {
      names[0] = `__via_${first.name}`;
      entity.properties[names[0]] = pointer(parent, first.link.join);
      entity.options.relations[names[0]] = { where: first.config.where };
    }
    const holder = route.reduce((owner, { target }) => byType.get(target) ?? owner, entity);
    return { ...rule, path: [...names, addHidden(holder, column)].join('.') };
  });
}

function addWriteRules(entity: Entity, { config, audit }: TypeModel): void {
  const { version, fill = {}, history, messages } = config;
  const hidden = (name: string | undefined): string | undefined => {
    const column = name === undefined ? undefined : columnOf(entity.table, name);
    return column && addHidden(entity, column);
  };
  const fills = Object.entries(fill).map(([name, options]) => [hidden(name), options] as const);
  entity.options.version = hidden(version);
  entity.options.fill = Object.fromEntries(
    fills.flatMap(([property, options]) => (property === undefined ? [] : [[property, options]])),
  );
  // A join table's links are audited with the row that they belong to.
  if (entity.class.name.startsWith('__')) return;
  entity.options.messages = messages;
  entity.options.audit = audit && nameBeside(entity.table, audit);
  // An audit table that is wrong has been reported.
  if (audit ?? config.audit === undefined) entity.options.history = history;
}

function formulaProperty(formula: string, type: SqlType): object {
  const sql = (alias: { toString(): string }, { schema = '' }: { schema?: string }): string =>
    formulaSql(formula, alias.toString(), schema);
  return { type: SCALAR, columnTypes: [type.name], range: type.range, nullable: true, formula: sql };
}

function pointer(target: Entity, { columns, references }: Join): object {
  return {
    kind: 'm:1',
    entity: () => target.class,
    fieldNames: columns.map(({ name }) => name),
    referencedColumnNames: references.map(({ name }) => name),
    columnTypes: columns.map(({ type }) => type.name),
    nullable: true,
  };
}

/** MikroORM keeps the columns on the side that has them, whether or not the file declares that side. */
function inverse(name: string, { kind, join }: DirectLink, owner: Entity, target: Entity): object {
  const mappedBy = `__owner${Object.keys(target.properties).length}_${name}`;
  const isOne = kind === 'inverseToOne';
  target.properties[mappedBy] = { ...pointer(owner, join), ...(isOne && { kind: '1:1', owner: true }) };
  return { kind: isOne ? '1:1' : '1:m', entity: () => target.class, mappedBy, nullable: isOne };
}

function pivotEntity(name: string, { table, from, to }: ThroughLink, owner: Entity, target: Entity): Entity {
  const properties = {
    from: { ...pointer(owner, from), primary: true, nullable: false },
    to: { ...pointer(target, to), primary: true, nullable: false },
  };
  return { class: namedClass(name), table, properties, options: { fields: {}, relations: {} } };
}
