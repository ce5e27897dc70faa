import type { MikroORM } from '@mikro-orm/core';
import { EntityManager } from '@mikro-orm/postgresql';
import type { GraphQLSchema } from 'graphql';
import { learnCatalog } from '../execute/learn-catalog.js';
import { boundListsOf, declaredListOf, fieldsOf } from '../graphql/bound-list.js';
import type { BoundList } from '../graphql/bound-list.js';
import { auditTableSql, tableSql } from '../orm/entity-sql.js';
import { groupBy } from '../request/group-by.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import type { IndexAdvice, IndexUse, InvalidIndex, MissingIndex, WithheldIndex } from './advice.js';
import { collectNeeds } from './collect-needs.js';
import type { Database, Table } from './heaps.js';
import type { Need } from './need.js';
import { propose, rowsIn } from './propose.js';
import { readHeaps } from './read-heaps.js';
import { repairOf } from './repair.js';
import { statementWriter } from './write-statements.js';

export interface AdviseOptions {
  /** From `buildListSchema`. */
  schema: GraphQLSchema;
  /** What `buildListSchema` was given. */
  orm: Pick<MikroORM, 'em'> | readonly Pick<MikroORM, 'em'>[];
  /** A table with fewer rows gets no advice. 10,000 by default. */
  minRows?: number;
}

interface Survey {
  readonly ormIndex: number;
  readonly database: Database;
  readonly tables: Map<number, { table: Table; needs: Need[] }>;
}

interface Findings {
  missing: { index: MissingIndex; cost: number }[];
  invalid: InvalidIndex[];
  withheld: WithheldIndex[];
}

const DEFAULT_MIN_ROWS = 10_000;

/** What every request pays for outweighs what a client has to ask for. */
const WEIGHTS: Record<IndexUse['kind'], number> = {
  scope: 4,
  rule: 4,
  defaultOrder: 4,
  where: 4,
  relation: 3,
  childPage: 3,
  aggregate: 3,
  history: 3,
  keyword: 2,
  order: 2,
  filter: 1,
  childOrder: 1,
};

/** One for each database, however many ORMs lead to it. */
async function survey(
  lists: readonly BoundList[],
  roots: readonly BoundList[],
  ems: readonly EntityManager[],
): Promise<Survey[]> {
  const owners = lists.map(({ list: { entity, name } }) => {
    const owner = ems.findIndex((em) => em.getMetadata().find(entity.meta.class)?.class === entity.meta.class);
    if (owner < 0) throw new TypeError(`${name} lists ${entity.name}, which none of the given ORMs has.`);
    return owner;
  });
  const surveys = new Map<string, Survey>();
  for (const [ormIndex, em] of ems.entries()) {
    const own = lists.filter((_, index) => owners[index] === ormIndex);
    // The SQL of a search depends on the column's real type, which an application learns with its first request.
    const running = { timeoutMs: DEFAULT_TIMEOUT_MS, prepare: false, usesPrimary: true };
    if (own[0]) await learnCatalog(own[0].list.entity.database, em.fork(), running);
    const needs = collectNeeds(own, roots);
    if (needs.length === 0) continue;
    const needsByTable = groupBy(needs, ({ entity, use }) =>
      (use.kind === 'history' ? auditTableSql : tableSql)(em, entity),
    );
    const expressions = needs.flatMap(({ terms }) => terms.flatMap(({ expression }) => expression ?? []));
    const { database, tables } = await readHeaps(em.getConnection('write'), new Set(needsByTable.keys()), expressions);
    const found: Survey = surveys.get(database.id) ?? { ormIndex, database, tables: new Map() };
    surveys.set(database.id, found);
    for (const [name, table] of tables) {
      const earlier = found.tables.get(table.id)?.needs ?? [];
      found.tables.set(table.id, { table, needs: [...earlier, ...(needsByTable.get(name) ?? [])] });
    }
  }
  return [...surveys.values()];
}

function distinctUses(needs: readonly Need[]): IndexUse[] {
  const uses = new Map(needs.map(({ use }) => [JSON.stringify([use.kind, use.owner, use.name]), use]));
  return [...uses.values()].sort((a, b) => WEIGHTS[b.kind] - WEIGHTS[a.kind]);
}

function addFindings(findings: Findings, { ormIndex, database, tables }: Survey, minRows: number): void {
  const write = statementWriter(database);
  for (const { table, needs } of tables.values()) {
    const { missing, awaited, withheld } = propose(table, needs, database, minRows);
    const place = { ormIndex, database: database.name, schema: table.schema, table: table.name };
    for (const proposal of missing) {
      const uses = distinctUses(proposal.needs);
      const index = {
        ...place,
        rows: rowsIn(table.heaps),
        analyzed: table.heaps.every(({ analyzed }) => analyzed),
        kind: proposal.kind,
        uses,
        statements: write(table, proposal),
      };
      const cost = rowsIn(proposal.heaps) * uses.reduce((sum, { kind }) => sum + WEIGHTS[kind], 0);
      findings.missing.push({ index, cost });
    }
    for (const heap of table.heaps) {
      for (const index of heap.invalid) {
        const uses = distinctUses(awaited.get(index) ?? []);
        const repair = repairOf(index, heap, uses.length > 0);
        findings.invalid.push({ ...place, schema: heap.schema, table: heap.name, name: index.name, uses, ...repair });
      }
    }
    for (const [column, unserved] of withheld)
      findings.withheld.push({ ...place, column, uses: distinctUses(unserved) });
  }
}

/** Reads the lists against the catalog, in a read-only transaction, and gives the indexes that they lack. */
export async function adviseIndexes({ schema, orm, minRows = DEFAULT_MIN_ROWS }: AdviseOptions): Promise<IndexAdvice> {
  if (!Number.isInteger(minRows) || minRows < 0) {
    throw new RangeError(`Expected minRows to be a whole number from 0, received ${String(minRows)}.`);
  }
  const roots = boundListsOf(schema);
  const declared = fieldsOf(schema).flatMap((field) => declaredListOf(field)?.bound ?? []);
  const lists = [...new Set([...roots, ...declared.filter(({ list }) => !list.entity.history)])];
  if (lists.length === 0) throw new TypeError('The schema has no lists. Pass the one that buildListSchema returned.');
  const ems = [orm].flat().map(({ em }): EntityManager => {
    if (em instanceof EntityManager) return em as EntityManager;
    throw new TypeError('Expected orm to be a MikroORM with the PostgreSQL driver.');
  });
  const findings: Findings = { missing: [], invalid: [], withheld: [] };
  for (const each of await survey(lists, roots, ems)) addFindings(findings, each, minRows);
  const { missing, invalid, withheld } = findings;
  return {
    indexes: missing.sort((a, b) => b.cost - a.cost).map(({ index }) => index),
    ...(invalid.length > 0 && { invalid }),
    ...(withheld.length > 0 && { withheld }),
  };
}
