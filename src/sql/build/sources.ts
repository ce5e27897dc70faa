import { hash } from 'node:crypto';
import type { EntityManager } from '@mikro-orm/postgresql';
import pg from 'pg';
import { quoteName } from '../../catalog/quote-name.js';
import type { Entity, Relation } from '../../model/entity.js';
import { auditTableSql, formulaSql, ormRowsSql, siblingTableSql, tableSql } from '../../orm/entity-sql.js';
import { isUnfiltered } from '../../orm/filters.js';
import type { Access } from '../../plan/access.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import { ruleCondition } from '../../policy/compile-rule.js';
import { asTest, narrowed } from '../../policy/found-keys.js';
import type { FoundKeys } from '../../policy/found-keys.js';
import { conditionOf, reachedFrom } from '../../policy/row-sets.js';
import { textOf } from '../../values/text-of.js';
import { whereSql } from './condition-sql.js';
import { isVisibleSql } from './find-statement.js';
import type { RuleFragment, SourceFragment } from './fragment.js';
import { staysInRow } from './returned-record.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';
import type { ValueUse } from './value-uses.js';

const MOST_DEPTH = 50;

export interface FilledSql {
  sql: string;
  /** `sql` without the parts that an author's code wrote, which may hold values. */
  readonly shown: string;
  readonly values: unknown[];
  readonly uses: ValueUse[];
  readonly tables: Map<Entity, string>;
  readonly dependsOnSettings: boolean;
  readonly hasOnePlan: boolean;
}

interface PartialSql extends Pick<FilledSql, 'values' | 'uses' | 'tables'> {
  readonly pieces: string[];
  /** The entity of the first source that no relation leads to. */
  root?: Entity;
  /** What is shown for a piece, by its place. */
  shown?: Map<number, string>;
  dependsOnSettings: boolean;
}

export interface Reader {
  readonly em: EntityManager;
  readonly access: Access;
  /** SQL for the keys that an author's QueryBuilder chose. */
  readonly chosenKeys?: string;
  /** What MikroORM wrote for each entity or relation, kept for one page. */
  readonly ormRows: Map<object, string | undefined>;
  /** What the subqueries of the page's read policy found just before. */
  readonly foundKeys?: FoundKeys;
  /** SQL for a value, where it cannot be bound. */
  readonly literalOf?: (value: unknown) => string;
}

/** Naming the columns lets a role that is granted only those read them. A formula may need any other. */
function columnsOf(entity: Entity, alias: string): string {
  const { meta, table, systemColumns } = entity;
  const needsAll =
    meta.virtual === true || meta.root.inheritanceType !== undefined || meta.props.some(({ formula }) => formula);
  // `*` has the system columns over a subquery and lacks them over a table, so with those all are named.
  const stored = new Set([
    ...entity.stored.keys(),
    ...(needsAll ? (table?.columns ?? []).map(({ name }) => name) : []),
  ]);
  const names = needsAll && systemColumns.length === 0 ? ['*'] : [...stored, ...systemColumns].map(quoteName);
  return names.map((name) => `${quoteName(alias)}.${name}`).join(', ');
}

function guarded(em: EntityManager, { entity, via, rowAt }: SourceFragment, condition: Condition): Statement {
  return buildStatement(em, {
    shape: `source ${entity.id} ${via?.id ?? ''} ${rowAt ?? ''}`,
    conditions: [condition],
    build(builder) {
      const from = builder.from({ entity, via, rowAt, unguarded: true });
      const columns = [builder.fragment(columnsOf(entity, from.alias))];
      return {
        sql: `(${builder.select(from, { columns, where: whereSql(builder, from, condition) })})`,
        layout: undefined,
      };
    },
  });
}

/** A list's `where` may need joins, so it is tested on a second reading of the row. No other rule does. */
function ruleStatement(em: EntityManager, { entity, alias, rule }: RuleFragment, condition: Condition): Statement {
  const needsJoins = rule.kind === 'listed' && !staysInRow(condition);
  return buildStatement(em, {
    shape: `rule ${entity.id} ${alias} ${needsJoins}`,
    conditions: [condition],
    build(builder) {
      const row = builder.fromOuter(alias);
      const sql = needsJoins
        ? isVisibleSql(builder, alias, { rows: { em, entity, rowSet: 'all' }, where: condition })
        : whereSql(builder, row, condition);
      return { sql: `(${sql ?? 'true'})`, layout: undefined };
    },
  });
}

function add(partial: PartialSql, sql: string, shown?: string): void {
  if (shown !== undefined) (partial.shown ??= new Map()).set(partial.pieces.length, shown);
  partial.pieces.push(sql);
}

const placeholders: string[] = [];

/**
 * MikroORM's filters name the table, so under those the row is never found. With no rule to test it has no columns,
 * since each would need a grant.
 */
function rowSql({ stored }: Entity, alias: string, isFiltered: boolean, hasRules: boolean): string {
  const readable = hasRules ? [...stored].filter(([, { catalog }]) => catalog?.readable !== false) : [];
  const columns = readable.map(([name]) => `${quoteName(alias)}.${quoteName(name)}`);
  return `(select ${columns.join(', ')}${isFiltered ? ' where false' : ''})`;
}

export async function ormRowsOf({ em, ormRows }: Reader, entity: Entity, via?: Relation): Promise<string | undefined> {
  const owner = via?.property.where ? via : entity;
  if (!ormRows.has(owner) && !isUnfiltered(em)) ormRows.set(owner, await ormRowsSql(em, entity, via));
  return ormRows.get(owner);
}

/** The same rows, in the form that suits how the statement reaches them. */
function suitedTo(source: SourceFragment, condition: Condition, { foundKeys }: Reader): Condition {
  // Children are found by their owners.
  if (source.rowAt ?? (source.via && !source.route)) return asTest(condition, 'inLoop');
  return !source.via && foundKeys?.size ? narrowed(condition, foundKeys, source.isPaged === true) : condition;
}

async function fill(
  filled: PartialSql,
  { fragments, values, uses, dependsOnSettings }: Statement<unknown>,
  reader: Reader,
  entered: readonly SourceFragment[],
  outer: SourceFragment | RuleFragment | undefined,
): Promise<void> {
  // Start-up refuses such rules, but cannot see into a scope that is a function.
  if (entered.length > MOST_DEPTH) throw new Error(`The rules of ${outer?.entity.name ?? ''} lead back to themselves.`);
  const { em, access, literalOf } = reader;
  const parameter = (number: number): string =>
    literalOf?.(filled.values[number - 1]) ?? (placeholders[number] ??= `$${number}`);
  const before = filled.values.length;
  for (const value of values) filled.values.push(value);
  filled.dependsOnSettings ||= dependsOnSettings;
  // A rule on a joined entity does not narrow the result.
  const narrows = outer?.kind !== 'rule' && entered.every(({ entity, via }) => !via && entity === filled.root);
  for (const use of uses) filled.uses.push(narrows ? use : { ...use, isRequired: false });
  for (const fragment of fragments) {
    if (typeof fragment === 'string') add(filled, fragment);
    else if (fragment.kind === 'parameter') add(filled, parameter(before + fragment.index + 1));
    else if (fragment.kind === 'formula') add(filled, formulaSql(em, fragment.column, fragment.alias), '(…)');
    else if (fragment.kind === 'authored') add(filled, fragment.sql, '…');
    else if (fragment.kind === 'table') add(filled, (fragment.isAudit ? auditTableSql : tableSql)(em, fragment.entity));
    else if (fragment.kind === 'tableId')
      add(filled, `${parameter(filled.values.push(tableSql(em, fragment.entity)))}::regclass`);
    else if (fragment.kind === 'chosenKeys') add(filled, reader.chosenKeys ?? '', '…');
    else if (fragment.kind === 'function') add(filled, siblingTableSql(em, fragment.entity, fragment.name));
    else if (fragment.kind === 'rule') {
      const condition = asTest(ruleCondition(fragment.rule, access, fragment.cascade), 'inOneScan');
      await fill(filled, ruleStatement(em, fragment, condition), reader, entered, fragment);
    } else {
      if (!fragment.via && !outer) filled.root ??= fragment.entity;
      const source = fragment.route ? reachedFrom(outer, fragment.route, fragment) : fragment;
      const condition = source.unguarded ? ALWAYS : conditionOf(source, access, entered);
      if (condition !== ALWAYS) {
        await fill(
          filled,
          guarded(em, source, suitedTo(source, condition, reader)),
          reader,
          [...entered, source],
          source,
        );
        continue;
      }
      const rows = isUnfiltered(em) ? undefined : await ormRowsOf(reader, fragment.entity, fragment.via);
      const table = tableSql(em, fragment.entity);
      filled.tables.set(fragment.entity, table);
      if (fragment.rowAt) add(filled, rowSql(fragment.entity, fragment.rowAt, rows !== undefined, entered.length > 0));
      else if (rows === undefined) add(filled, table);
      else add(filled, rows, `(… ${quoteName(fragment.entity.meta.tableName)} …)`);
    }
  }
}

/**
 * Turns a statement into SQL. This is the only way from a fragment to a table, and so the one place where soft delete,
 * scopes, policies, relation conditions and MikroORM filters are applied.
 */
export async function withSources(statement: Statement<unknown>, reader: Reader): Promise<FilledSql> {
  const partial: PartialSql = { pieces: [], values: [], uses: [], tables: new Map(), dependsOnSettings: false };
  await fill(partial, statement, reader, [], undefined);
  const { pieces, shown: hidden, values, uses, tables, dependsOnSettings } = partial;
  const { last, hasOnePlan } = statement;
  const isSame = pieces.length === last.pieces.length && pieces.every((piece, index) => piece === last.pieces[index]);
  const sql = isSame ? last.sql : pieces.join('');
  // An author's SQL may hold a caller's values, which are not to be kept.
  if (!isSame && !hidden && !reader.literalOf) Object.assign(last, { pieces, sql });
  const shown = hidden ? pieces.map((piece, index) => hidden.get(index) ?? piece).join('') : sql;
  return { sql, shown, values, uses, tables, dependsOnSettings, hasOnePlan };
}

function arrayText(items: readonly unknown[]): string {
  return `{${items.map((item) => `"${textOf(item).replace(/["\\]/g, '\\$&')}"`).join()}}`;
}

/** For MikroORM, which binds no parameters. The values are those of rules and claims, never a client's. */
export async function inlinedSql(statement: Statement, reader: Reader): Promise<string> {
  const literalOf = (value: unknown): string =>
    pg.escapeLiteral(Array.isArray(value) ? arrayText(value) : textOf(value));
  return (await withSources(statement, { ...reader, literalOf })).sql;
}

export function digest(sql: string): string {
  return hash('sha256', sql, 'base64url').slice(0, 22);
}
