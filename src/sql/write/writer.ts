import { raw } from '@mikro-orm/core';
import type { RawQueryFragment } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Column, Entity, Path, Relation } from '../../list/model.js';
import type { KeyTest, Test } from '../../plan/condition.js';
import { quoteName } from './template.js';
import type { Piece, SourcePiece, Template } from './template.js';

interface Join {
  readonly type: 'leftJoin' | 'innerJoin';
  readonly source: string;
  readonly alias: string;
  readonly on: string;
}

/** One FROM clause: an entity, and the joins that its paths have needed so far. */
export interface From {
  readonly alias: string;
  readonly source: string;
  readonly joins: Map<string, Join>;
}

export interface Clauses {
  readonly columns: readonly string[];
  readonly where?: string;
  readonly groupBy?: readonly string[];
  readonly having?: string;
  readonly orderBy?: readonly (readonly [expression: string, direction: string])[];
}

/** The part of QueryBuilder used here, without the entity types that raw fragments have no use for. */
interface Builder extends Record<Join['type'], (table: RawQueryFragment, alias: string, on: object) => Builder> {
  select(columns: RawQueryFragment[]): Builder;
  where(sql: string): Builder;
  groupBy(columns: RawQueryFragment[]): Builder;
  having(sql: string): Builder;
  orderBy(order: object[]): Builder;
  getQuery(): string;
}

const MOST_JOINED_SUBQUERIES = 4;
const MARKER = /"qg_piece_(\d+)"/;

function fragment(sql: string, params?: string[]): RawQueryFragment {
  return raw<RawQueryFragment>(sql, params);
}

/** Has MikroORM's QueryBuilder write a statement, with markers where a template's pieces go. */
export class Writer {
  readonly #pieces: Piece[] = [];
  readonly #firstParameters = new Map<Test | KeyTest, number>();
  #parameterCount = 0;
  #aliasCount = 0;
  #subqueryCount = 0;

  /** `tests` hold the statement's values, in order. */
  constructor(
    private readonly em: EntityManager,
    tests: readonly (Test | KeyTest)[],
  ) {
    for (const test of tests) {
      this.#firstParameters.set(test, this.#parameterCount);
      this.#parameterCount += test.values.length;
    }
  }

  #mark(piece: Piece): string {
    return `qg_piece_${this.#pieces.push(piece) - 1}`;
  }

  piece(piece: Piece): string {
    return quoteName(this.#mark(piece));
  }

  parameters(test: Test | KeyTest): string[] {
    const first = this.#firstParameters.get(test);
    if (first === undefined) throw new Error("A condition was written that is not part of the statement's shape.");
    return test.values.map((_, offset) => this.piece({ kind: 'parameter', index: first + offset }));
  }

  /** A parameter that follows those of the tests, such as a limit. */
  extraParameter(offset: number): string {
    return this.piece({ kind: 'parameter', index: this.#parameterCount + offset });
  }

  /** Starts a part of the statement that PostgreSQL plans by itself. */
  startRoot(entity: Entity): From {
    this.#subqueryCount = 0;
    return this.from({ entity });
  }

  /** PostgreSQL turns each EXISTS into a join, and the time to order many joins grows steeply. `OFFSET 0` stops it. */
  mayJoinSubquery(): boolean {
    return ++this.#subqueryCount <= MOST_JOINED_SUBQUERIES;
  }

  from(source: Omit<SourcePiece, 'kind'>): From {
    return { alias: `t${this.#aliasCount++}`, source: this.#mark({ kind: 'source', ...source }), joins: new Map() };
  }

  column(alias: string, column: Column): string {
    if (column.property.formula) return this.piece({ kind: 'formula', column, alias });
    // As a piece, a name keeps any `?` that QueryBuilder would take for a parameter.
    return this.piece(`${quoteName(alias)}.${quoteName(column.fieldName)}`);
  }

  equal(alias: string, columns: readonly Column[], otherAlias: string, others: readonly Column[]): string {
    const right = others.map((column) => this.column(otherAlias, column));
    return columns.map((column, index) => `${this.column(alias, column)} = ${right[index] ?? 'null'}`).join(' and ');
  }

  #join(
    from: From,
    key: string,
    type: Join['type'],
    target: { entity: Entity; via?: Relation },
    on: (alias: string) => string,
  ): string {
    let join = from.joins.get(key);
    if (!join) {
      const { alias, source } = this.from(target);
      from.joins.set(key, (join = { type, source, alias, on: on(alias) }));
    }
    return join.alias;
  }

  /** Joins a route of to-one relations, once, and returns the alias at its end. */
  follow(from: From, route: readonly Relation[]): string {
    return route.reduce(
      (owner, via) =>
        this.#join(from, `${owner} ${via.id}`, 'leftJoin', { entity: via.target, via }, (alias) =>
          this.equal(alias, via.to, owner, via.from),
        ),
      from.alias,
    );
  }

  path(from: From, path: Path): string {
    return this.column(this.follow(from, path.relations), path.column);
  }

  /** The rows that a relation leads to, and where among them the columns are that equal the owner's. */
  related(via: Relation): { from: From; linkAlias: string; link: readonly Column[] } {
    const from = this.from({ entity: via.target, via });
    const { pivot } = via;
    if (!pivot) return { from, linkAlias: from.alias, link: via.to };
    const on = (alias: string): string => this.equal(alias, pivot.to, from.alias, via.to);
    return { from, linkAlias: this.#join(from, 'pivot', 'innerJoin', { entity: pivot.entity }, on), link: pivot.from };
  }

  /** Call it last: writing the clauses is what adds the joins. */
  select(from: From, { columns, where, groupBy = [], having, orderBy = [] }: Clauses): string {
    const builder = this.em.createQueryBuilder(from.source as never, from.alias) as unknown as Builder;
    builder.select(columns.map((column) => fragment(column)));
    for (const { type, source, alias, on } of from.joins.values()) {
      builder[type](fragment('??', [source]), alias, { [fragment(on).key]: [] });
    }
    if (where) builder.where(where);
    if (groupBy.length > 0) builder.groupBy(groupBy.map((column) => fragment(column)));
    if (having) builder.having(having);
    builder.orderBy(orderBy.map(([expression, direction]) => ({ [fragment(expression).key]: direction })));
    return builder.getQuery();
  }

  finish(sql: string): Template {
    const template: Piece[] = [];
    sql.split(MARKER).forEach((part, index) => {
      const piece = index % 2 === 0 ? part : (this.#pieces[Number(part)] ?? '');
      const last = template.at(-1);
      if (typeof piece === 'string' && typeof last === 'string') template[template.length - 1] = last + piece;
      else template.push(piece);
    });
    return template;
  }
}
