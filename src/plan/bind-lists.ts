import { Utils } from '@mikro-orm/core';
import type { MikroORM } from '@mikro-orm/core';
import type { Catalog } from '../catalog/catalog.js';
import { quoteName } from '../catalog/quote-name.js';
import type { List } from '../list/define-list.js';
import { resolveList } from '../list/resolve-list.js';
import type { ResolvedList } from '../list/resolve-list.js';
import { checkLanguages } from '../list/resolve-whitelist.js';
import { applyCatalog } from '../model/apply-catalog.js';
import { checkHistory } from '../model/check-history.js';
import { DefinitionError } from '../model/definition-error.js';
import type { DefinitionProblem, Report } from '../model/definition-error.js';
import type { Database, Entity } from '../model/entity.js';
import { checkMessages } from '../model/messages.js';
import { checkInternals } from '../orm/check-internals.js';
import type { EnumFinder } from '../orm/read-columns.js';
import { readEntities } from '../orm/read-entities.js';
import { isTimeZone } from '../values/time-zone.js';
import { planListWhere, planTypeRules } from './fixed-conditions.js';
import { checkTypeRules } from './plan-rule.js';
import { resolveRecord } from './write/resolve-writes.js';
import type { ResolvedRecord } from './write/resolve-writes.js';
import type { FieldNamer } from './write/row-shape.js';
import { typeWritesOf } from './write/type-writes.js';

export type Orm = Pick<MikroORM, 'getMetadata' | 'config'>;

/** Resolves lists against entity metadata, gathering every problem for one error at the end. */
export interface Binder {
  list(name: string, list: List): ResolvedList | undefined;
  /** The entity that a class is, in any of the ORMs. */
  entity(entityClass: object): Entity | undefined;
  /** Reads every entity that has rules, whether or not a list leads to it. */
  addDefinedEntities(): void;
  /** Call it once every entity has been read. Throws if anything was wrong. */
  finish(nameOf: FieldNamer): void;
  /** After `finish`: the list's record and writes, and what takes further problems with them. */
  recordOf(list: ResolvedList): { record: ResolvedRecord | undefined; report: Report } | undefined;
  throwIfWrong(): void;
  databases(): Database[];
}

const givenCatalogs = new WeakMap<object, Catalog>();

/** For entities that were made from a catalog, each with its schema. Others have it read before their first statement. */
export function giveCatalog(orm: Orm, catalog: Catalog): void {
  givenCatalogs.set(orm, catalog);
}

export function createBinder(orms: readonly Orm[], timeZone: string, findEnum: EnumFinder): Binder {
  if (!isTimeZone(timeZone)) {
    throw new RangeError(`Expected timeZone to be a name such as "Asia/Shanghai", received "${timeZone}".`);
  }
  orms.forEach(checkInternals);
  const problems: DefinitionProblem[] = [];
  const databases = orms.map((orm) =>
    readEntities({ metadata: orm.getMetadata(), platform: orm.config.getPlatform(), timeZone, findEnum }, problems),
  );
  const entity = (name: object): Entity | undefined =>
    databases.reduce<Entity | undefined>(
      (found, entities) => found ?? entities.find(name as List['entity']),
      undefined,
    );

  const bound = new Map<ResolvedList, { list: List; report: Report; record: ResolvedRecord | undefined }>();
  const addDefinedEntities = (): void => databases.forEach((entities) => entities.findDefined());
  function throwIfWrong(): void {
    if (problems.length > 0) throw new DefinitionError(problems);
  }

  return {
    entity,
    addDefinedEntities,
    throwIfWrong,
    databases: () => databases.map(({ database }) => database),
    recordOf: (list) => bound.get(list),
    list(name, list) {
      const report: Report = (at, message) => problems.push({ subject: list, name, at, message });
      const root = entity(list.entity);
      if (!root) {
        report([], `${Utils.className(list.entity)} is not among the ORM's entities.`);
        return undefined;
      }
      const resolved = resolveList(name, root, list.options, report);
      planListWhere(resolved, report);
      bound.set(resolved, { list, report, record: undefined });
      // A foreign key may lead to an entity that no relation does.
      if (list.options.writes) addDefinedEntities();
      return resolved;
    },
    finish(nameOf) {
      databases.forEach(({ database }, index) => {
        database.entities.forEach(planTypeRules);
        const catalog = givenCatalogs.get(orms[index] ?? {});
        if (catalog)
          applyCatalog(database, catalog, ({ schema = '', tableName }) =>
            catalog.find(schema === '*' ? quoteName(tableName) : `${quoteName(schema)}.${quoteName(tableName)}`),
          );
        database.entities.forEach(checkTypeRules);
        database.entities.forEach(typeWritesOf);
        database.entities.forEach(checkHistory);
        for (const each of database.entities) checkMessages(each, each.report);
      });
      for (const [resolved, each] of bound)
        each.record = resolveRecord(resolved, each.list.options.writes, nameOf, each.report);
      for (const [resolved, { report }] of bound) checkLanguages(resolved, report);
      throwIfWrong();
    },
  };
}
