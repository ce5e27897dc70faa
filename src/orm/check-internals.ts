import { EntityMetadata, QueryHelper, TransactionEventBroadcaster, Utils } from '@mikro-orm/core';
import type { MikroORM } from '@mikro-orm/core';
import { Kysely } from '@mikro-orm/postgresql';
import type { EntityManager } from '@mikro-orm/postgresql';
import { selectSql } from './select-sql.js';

const TESTED_VERSION = '7.2';

type Members = Record<string, unknown>;

/** Each owner, with the members that this folder uses and MikroORM's manual does not promise. */
function internalsOf(em: EntityManager): Record<string, [() => unknown, ...string[]]> {
  const builder = (): Members => em.createQueryBuilder('any' as never, 'e') as unknown as Members;
  return {
    EntityManager: [
      () => em,
      'global',
      'getContext',
      'tryFlush',
      'applyFilters',
      'getEntityFactory',
      'getTransactionSessionContext',
    ],
    'EntityManager.fork()': [() => em.fork({ signal: new AbortController().signal }), 'signal'],
    EntityFactory: [() => em.getEntityFactory(), 'create'],
    UnitOfWork: [() => em.getUnitOfWork(false), 'dispatchOnLoadEvent'],
    Driver: [() => em.getDriver(), 'replicas', 'mapResult'],
    Connection: [
      () => em.getDriver().getConnection('write'),
      'options',
      'getNativeClient',
      'ensureConnection',
      'getClient',
    ],
    Configuration: [() => em.config, 'getSchema'],
    Platform: [() => em.getPlatform(), 'formatQuery', 'quoteIdentifier'],
    EntityMetadata: [() => EntityMetadata.prototype, 'createColumnMappingObject', 'getPrimaryProps'],
    QueryBuilder: [builder, 'em', 'alias', 'mainAlias', 'ensureTPTJoins', 'finalize'],
    'QueryBuilder.helper': [() => builder().helper, 'getTPTAliasForProperty'],
    'QueryBuilder.state': [() => builder().state, 'joins', 'finalized'],
    QueryHelper: [() => QueryHelper, 'processWhere'],
    Utils: [() => Utils, 'copy'],
    TransactionEventBroadcaster: [() => TransactionEventBroadcaster.prototype, 'dispatchEvent'],
    Kysely: [() => Kysely.prototype, 'getExecutor'],
  };
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function writesRawSql(em: EntityManager): boolean {
  const join = { type: 'leftJoin', source: 'b', alias: 'y', on: 'on_sql' } as const;
  const sql = attempt(() => selectSql(em, 'a', 'x', [join], { columns: ['$1'], where: 'where_sql' }));
  return (
    typeof sql === 'string' &&
    /^select \$1 from .*"a" as "x" left join "b" as "y" on .*on_sql.* where .*where_sql/.test(sql)
  );
}

/** Fails at start-up on a MikroORM that has dropped something, and not in the first request that needs it. */
export function checkInternals({ config }: Pick<MikroORM, 'config'>): void {
  const em = config.getDriver().createEntityManager(false) as unknown as EntityManager;
  const missing = Object.entries(internalsOf(em)).flatMap(([name, [ownerOf, ...members]]) =>
    members
      .filter((member) => attempt(() => (ownerOf() as Members)[member]) === undefined)
      .map((member) => `${name}.${member}`),
  );
  if (!writesRawSql(em)) missing.push('raw SQL in a QueryBuilder');
  if (missing.length === 0) return;
  throw new Error(
    `querygate cannot work with MikroORM ${Utils.getORMVersion()}, which lacks ${missing.join(', ')}. It needs the PostgreSQL driver, and is tested with ${TESTED_VERSION}: install that version, or a newer querygate.`,
  );
}
