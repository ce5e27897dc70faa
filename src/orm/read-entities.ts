import type { EntityMetadata, EntityName, MetadataStorage, Platform } from '@mikro-orm/core';
import { definitionsIn } from '../model/define-type.js';
import { within } from '../model/definition-error.js';
import type { DefinitionProblem, Report } from '../model/definition-error.js';
import { addAggregates, addJsonFields } from '../model/derived-columns.js';
import { nextId } from '../model/entity.js';
import type { Column, Database, Entity } from '../model/entity.js';
import { mergeTypeOptions, rulesOf } from '../model/merge-type-options.js';
import { resolveOrder } from '../model/order-keys.js';
import { resolveTypeRules } from '../model/resolve-rule.js';
import { resolvePath } from '../model/resolve-path.js';
import type { TypeOptions } from '../model/type-options.js';
import type { BaseOrderItem } from '../request/types.js';
import { readColumns, storedColumn } from './read-columns.js';
import type { EnumFinder } from './read-columns.js';
import { readRelations } from './read-relations.js';

export interface EntitySource {
  readonly metadata: MetadataStorage;
  readonly platform: Platform;
  readonly timeZone: string;
  readonly findEnum: EnumFinder;
}

export interface Entities {
  /** Reads the entity and all that it leads to. Undefined if this ORM does not have it. */
  find(name: EntityName): Entity | undefined;
  /** Reads every entity that has rules. */
  findDefined(): void;
  /** Its entities are those read so far. */
  readonly database: Database;
}

function keyOf(entity: Entity, options: TypeOptions): Column[] {
  if (!options.key) {
    const names = entity.meta.getPrimaryProps().flatMap((property) => property.fieldNames);
    return [...new Set(names)].map((name) => storedColumn(entity, name));
  }
  return options.key.flatMap((name, index) => {
    const column = resolvePath(entity, name, within(entity.report, 'key', index))?.column;
    if (!column) return [];
    const keyColumn = { ...column, declared: { ...column.declared, nullable: false }, nullable: false };
    entity.columns.set(name, keyColumn);
    return [keyColumn];
  });
}

/** MikroORM's `orderBy` on a collection, such as `{ team: { name: 'desc nulls last' } }`, as order items. */
function orderItemsOf(orderBy: unknown, prefix = ''): BaseOrderItem[] {
  if (Array.isArray(orderBy)) return orderBy.flatMap((part) => orderItemsOf(part, prefix));
  return Object.entries(orderBy ?? {}).flatMap(([name, order]: [string, unknown]): BaseOrderItem[] => {
    if (typeof order === 'object') return orderItemsOf(order, `${prefix}${name}.`);
    const words = typeof order === 'string' ? order.toUpperCase() : '';
    const direction = order === -1 || words.startsWith('DESC') ? 'DESC' : 'ASC';
    const nulls = (['FIRST', 'LAST'] as const).find((place) => words.endsWith(place));
    return [{ column: prefix + name, direction, nulls }];
  });
}

function orderChildren(entity: Entity, options: TypeOptions): void {
  for (const relation of entity.relations.values()) {
    const own = options.relations?.[relation.name]?.order;
    // An `orderBy` that is no plain path, such as raw SQL, must not stop the start-up of lists that never use it.
    relation.order = own
      ? resolveOrder(relation.target, own, within(entity.report, 'relations', relation.name, 'order'))
      : resolveOrder(relation.target, orderItemsOf(relation.property.orderBy), () => undefined);
  }
}

function guardsInherited({ fields = {} }: TypeOptions, parent: EntityMetadata): boolean {
  return Object.entries(fields).some(
    ([name, field]) =>
      (field?.visible !== undefined || (field?.mask ?? field?.roles ?? field?.writeOnly)) &&
      parent.properties[name]?.inherited !== true &&
      name in parent.properties,
  );
}

export function readEntities(source: EntitySource, problems: DefinitionProblem[]): Entities {
  const { metadata, platform, timeZone, findEnum } = source;
  const definitionsOf = definitionsIn(metadata);
  const entities = new Map<EntityMetadata, Entity>();
  const database: Database = { entities: [] };
  const unlinked: [Entity, TypeOptions][] = [];

  function optionsOf(meta: EntityMetadata, report: Report): TypeOptions {
    return mergeTypeOptions(
      definitionsOf(meta).map(({ options }) => options),
      meta,
      report,
    );
  }

  function entityOf(reached: EntityMetadata): Entity {
    // A relation's `targetMeta` can be a copy of the registered metadata.
    const meta = metadata.find(reached.class) ?? reached;
    const known = entities.get(meta);
    if (known) return known;
    const lineage = definitionsOf(meta);
    const subject = lineage.at(-1)?.subject ?? meta.class;
    const name = meta.className;
    const report: Report = (at, message) => problems.push({ subject, name, at, message });
    const options = optionsOf(meta, report);
    const rules = new Map(Object.entries(options.fields ?? {}).map(([field, given]) => [field, rulesOf(given)]));
    for (const [field, relation] of Object.entries(options.relations ?? {}))
      if (relation?.private) rules.set(field, { ...rules.get(field), isPrivate: true });
    const { softDelete, scope = [] } = options;
    const members = {
      columns: new Map(),
      stored: new Map(),
      relations: new Map(),
      key: [],
      tieBreakers: [],
      systemColumns: [],
      policy: { named: new Map(), visible: new Map() },
    };
    const entity: Entity = {
      id: nextId(),
      name,
      database,
      meta,
      platform,
      timeZone,
      softDelete,
      options,
      scope,
      rules,
      report,
      ...members,
    };
    entities.set(meta, entity);
    database.entities.push(entity);
    readColumns(entity, options, findEnum, (embeddable) => optionsOf(embeddable, report));
    addJsonFields(entity, options);
    entity.key.push(...keyOf(entity, options));
    checkSubclasses(entity, lineage.length);
    unlinked.push([entity, options]);
    return entity;
  }

  function checkSubclasses({ meta, report }: Entity, ownDefinitions: number): void {
    if (!meta.root.inheritanceType) return;
    for (const other of metadata.getAll().values()) {
      const isSubclass = other.root === meta.root && other.class.prototype instanceof meta.class;
      const added = isSubclass ? definitionsOf(other).slice(ownDefinitions) : [];
      if (
        added.some(
          ({ options }) => options.scope ?? options.policy ?? options.softDelete ?? guardsInherited(options, meta),
        )
      ) {
        report(
          [],
          `Its rows include those of ${other.className}, whose scope, policy, soft delete, masks or roles would not apply. Define them on ${meta.className}.`,
        );
      }
    }
  }

  const found: Entities = {
    findDefined() {
      for (const meta of metadata.getAll().values()) {
        if (!meta.abstract && !meta.embeddable && definitionsOf(meta).length > 0) found.find(meta.class);
      }
    },
    find(name) {
      const meta = metadata.find(name);
      // MikroORM falls back to the class name, which another database's entity may share.
      if (!meta || (typeof name === 'function' && meta.class !== name)) return undefined;
      const entity = entityOf(meta);
      for (const [reached, options] of unlinked) readRelations(reached, options, metadata, entityOf);
      for (const [reached] of unlinked) resolveTypeRules(reached);
      addAggregates(unlinked);
      for (const [reached, options] of unlinked.splice(0)) orderChildren(reached, options);
      return entity;
    },
    database,
  };
  return found;
}
