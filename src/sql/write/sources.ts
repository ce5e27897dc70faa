import { hash } from 'node:crypto';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../list/model.js';
import type { Access } from '../../plan/access.js';
import { ALWAYS, combine } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import { fixedCondition } from '../../plan/fixed-conditions.js';
import { draft } from './draft.js';
import type { Draft } from './draft.js';
import { formulaSql, ormRowsSql, tableSql } from './orm-sql.js';
import type { ValueUse } from './sensitivity.js';
import { quoteName } from './template.js';
import type { SourcePiece } from './template.js';
import { writeWhere } from './write-condition.js';

export interface Statement {
  sql: string;
  /** `sql` without the parts that an author's code wrote, which may hold values. */
  shown: string;
  readonly values: unknown[];
  readonly uses: ValueUse[];
  readonly tables: Map<Entity, string>;
}

export interface Reader {
  readonly em: EntityManager;
  readonly access: Access;
  /** SQL for the keys that an author's QueryBuilder chose. */
  readonly chosenKeys?: string;
  /** What MikroORM wrote for each entity or relation, kept for one page. */
  readonly ormRows: Map<object, string | undefined>;
}

/** Naming the columns lets a role that is granted only those read them. A formula may need any other. */
function columnsOf(entity: Entity, alias: string): string {
  const needsAll =
    entity.meta.virtual === true ||
    entity.meta.root.inheritanceType !== undefined ||
    entity.meta.props.some(({ formula }) => formula);
  const names = needsAll ? ['*'] : [...entity.stored.keys()].map(quoteName);
  return names.map((name) => `${quoteName(alias)}.${name}`).join(', ');
}

function guarded(em: EntityManager, { entity, via }: SourcePiece, guard: Condition): Draft {
  return draft(em, {
    shape: `source ${entity.id} ${via?.id ?? ''}`,
    conditions: [guard],
    write(writer) {
      const from = writer.from({ entity, via, unguarded: true });
      const columns = [writer.piece(columnsOf(entity, from.alias))];
      return {
        sql: `(${writer.select(from, { columns, where: writeWhere(writer, from, guard) })})`,
        layout: undefined,
      };
    },
  });
}

/** `entered` holds the entities whose own rules are being written: a rule that leads back to one must not loop. */
function guardOf(source: SourcePiece, access: Access, entered: readonly SourcePiece[]): Condition {
  const { entity, via } = source;
  return combine('and', [
    fixedCondition(entity),
    entered.some((outer) => outer.entity === entity) ? ALWAYS : access.scopeOf(entity),
    via && !entered.some((outer) => outer.via === via) ? fixedCondition(via) : ALWAYS,
  ]);
}

function add(statement: Statement, sql: string, shown = sql): void {
  statement.sql += sql;
  statement.shown += shown;
}

async function fill(
  statement: Statement,
  { template, values, uses }: Draft<unknown>,
  reader: Reader,
  entered: readonly SourcePiece[],
): Promise<void> {
  const { em, access, ormRows } = reader;
  const before = statement.values.length;
  statement.values.push(...values);
  // A rule on a joined entity does not narrow the result, so no rule counts as required.
  for (const use of uses) statement.uses.push(entered.length > 0 ? { ...use, isRequired: false } : use);
  for (const piece of template) {
    if (typeof piece === 'string') add(statement, piece);
    else if (piece.kind === 'parameter') add(statement, `$${before + piece.index + 1}`);
    else if (piece.kind === 'formula') add(statement, formulaSql(em, piece.column, piece.alias), '(…)');
    else if (piece.kind === 'authored') add(statement, piece.sql, '…');
    else if (piece.kind === 'chosenKeys') add(statement, reader.chosenKeys ?? '', '…');
    else {
      const guard = piece.unguarded ? ALWAYS : guardOf(piece, access, entered);
      if (guard !== ALWAYS) {
        await fill(statement, guarded(em, piece, guard), reader, [...entered, piece]);
        continue;
      }
      const owner = piece.via?.property.where ? piece.via : piece.entity;
      if (!ormRows.has(owner)) ormRows.set(owner, await ormRowsSql(em, piece.entity, piece.via));
      const rows = ormRows.get(owner);
      const table = tableSql(em, piece.entity);
      statement.tables.set(piece.entity, table);
      if (rows === undefined) add(statement, table);
      else add(statement, rows, `(… ${quoteName(piece.entity.meta.tableName)} …)`);
    }
  }
}

/**
 * Turns a draft into SQL. This is the only way from a template to a table, and so the one place where soft delete,
 * scopes, relation conditions and MikroORM filters are applied.
 */
export async function withSources(drafted: Draft<unknown>, reader: Reader): Promise<Statement> {
  const statement: Statement = { sql: '', shown: '', values: [], uses: [], tables: new Map() };
  await fill(statement, drafted, reader, []);
  return statement;
}

export function digest(sql: string): string {
  return hash('sha256', sql, 'base64url').slice(0, 22);
}
