import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column, Entity, Path, Relation } from '../../model/entity.js';
import type { ResolvedRule } from '../../model/resolved-rule.js';
import { selectSql } from '../../orm/select-sql.js';
import type { Clauses, Join } from '../../orm/select-sql.js';
import type { KeyPredicate, Predicate, RowSet } from '../../plan/condition.js';
import { derivedSql } from './derived-sql.js';
import type { Fragment, Fragments, SourceFragment } from './fragment.js';
import { directLinkSql } from './link-sql.js';
import type { LinkEnd } from './link-sql.js';

/** One FROM clause: an entity, and the joins that its paths have needed so far. */
export interface From {
  readonly alias: string;
  readonly source: string;
  readonly joins: Map<string, Join>;
}

const MOST_JOINED_SUBQUERIES = 4;
const MARKER = /"qg_fragment_(\d+)"/;

/** Has MikroORM's QueryBuilder write a statement, with markers where its fragments go. */
export class SqlBuilder {
  /** The relation behind each left join's alias. */
  readonly #joinedBy = new Map<string, Relation>();
  /** The relations that lead to each alias from the rows that the statement starts with. */
  readonly #routes = new Map<string, readonly Relation[]>();
  readonly #fragments: Fragment[] = [];
  readonly #firstParameters = new Map<Predicate | KeyPredicate, number>();
  #parameterCount = 0;
  #aliasCount = 0;
  #subqueryCount = 0;
  #cascade: SourceFragment['cascade'];
  /** Whether it has met a value whose text depends on the settings of the session. */
  dependsOnSettings = false;
  /** In a statement for the children of many owners: the key of the one that is being written for. */
  owner?: LinkEnd;

  /** `predicates` hold the statement's values, in order. */
  constructor(
    private readonly em: EntityManager,
    predicates: readonly (Predicate | KeyPredicate)[],
  ) {
    for (const predicate of predicates) {
      this.#firstParameters.set(predicate, this.#parameterCount);
      this.#parameterCount += predicate.values.length;
    }
  }

  #mark(fragment: Fragment): string {
    return `qg_fragment_${this.#fragments.push(fragment) - 1}`;
  }

  fragment(fragment: Fragment): string {
    return quoteName(this.#mark(fragment));
  }

  parameters(predicate: Predicate | KeyPredicate): string[] {
    const first = this.#firstParameters.get(predicate);
    if (first === undefined) throw new Error("A condition was built that is not part of the statement's shape.");
    return predicate.values.map((_, offset) => this.fragment({ kind: 'parameter', index: first + offset }));
  }

  /** A parameter that follows those of the predicates, such as a limit. */
  extraParameter(offset: number): string {
    return this.fragment({ kind: 'parameter', index: this.#parameterCount + offset });
  }

  /** Starts a part of the statement that PostgreSQL plans by itself. */
  startQuery(source: Omit<SourceFragment, 'kind'>): From {
    this.#subqueryCount = 0;
    this.#cascade = source.cascade;
    return this.from(source);
  }

  /** PostgreSQL turns each EXISTS into a join, and the time to order many joins grows steeply. `OFFSET 0` stops it. */
  mayJoinSubquery(): boolean {
    return ++this.#subqueryCount <= MOST_JOINED_SUBQUERIES;
  }

  from(source: Omit<SourceFragment, 'kind'>): From {
    return { alias: `t${this.#aliasCount++}`, source: this.#mark({ kind: 'source', ...source }), joins: new Map() };
  }

  /** The rows that `via` leads to from those at `ownerAlias`. The caller writes how they match. */
  fromRelated(ownerAlias: string, via: Relation, rowSet?: RowSet): From {
    const route = [...(this.#routes.get(ownerAlias) ?? []), via];
    const from = this.from({ entity: via.target, via, route, rowSet });
    this.#routes.set(from.alias, route);
    return from;
  }

  /** For SQL that goes inside another statement, and is about the row at one of its aliases. */
  fromOuter(alias: string): From {
    this.#aliasCount = Number(alias.slice(1)) + 1;
    return { alias, source: '', joins: new Map() };
  }

  rule(alias: string, entity: Entity, rule: ResolvedRule): string {
    return this.fragment({ kind: 'rule', entity, rule, alias, cascade: this.#cascade });
  }

  /** The entity's own table, under no rule. */
  fromTable(entity: Entity): From {
    return { alias: `t${this.#aliasCount++}`, source: this.#mark({ kind: 'table', entity }), joins: new Map() };
  }

  /** A FROM clause over SQL that this builder has made. */
  fromSubquery(sql: string): From {
    return { alias: `t${this.#aliasCount++}`, source: this.#mark(`(${sql})`), joins: new Map() };
  }

  column(alias: string, column: Column): string {
    if (column.derivation) return derivedSql(this, alias, column.entity, column.derivation, this.#joinedBy.get(alias));
    const { property, expression, columnType, enumMembers, fieldName } = column;
    this.dependsOnSettings ||=
      property.formula !== undefined || (columnType.dependsOnSettings === true && !enumMembers);
    if (property.formula) return this.fragment({ kind: 'formula', column, alias });
    // As a fragment, a name keeps any `?` that QueryBuilder would take for a parameter.
    const sqlOf = (name: string): string => `${quoteName(alias)}.${quoteName(name)}`;
    return this.fragment(expression ? expression(sqlOf) : sqlOf(fieldName));
  }

  /** Joins a route of to-one relations, once, and returns the alias at its end. */
  follow(from: From, route: readonly Relation[]): string {
    return route.reduce((owner, via) => {
      const key = `${owner} ${via.id}`;
      let join = from.joins.get(key);
      if (!join) {
        const { alias, source } = this.fromRelated(owner, via);
        this.#joinedBy.set(alias, via);
        from.joins.set(key, (join = { type: 'leftJoin', source, alias, on: directLinkSql(this, via, owner, alias) }));
      }
      return join.alias;
    }, from.alias);
  }

  path(from: From, path: Path): string {
    return this.column(this.follow(from, path.relations), path.column);
  }

  /** Call it last: writing the clauses is what adds the joins. */
  select(from: From, clauses: Clauses): string {
    return selectSql(this.em, from.source, from.alias, from.joins.values(), clauses);
  }

  finish(sql: string): Fragments {
    const fragments: Fragment[] = [];
    const append = (text: string): void => {
      text.split(MARKER).forEach((part, index) => {
        const fragment = index % 2 === 0 ? part : (this.#fragments[Number(part)] ?? '');
        const last = fragments.at(-1);
        if (typeof fragment !== 'string') fragments.push(fragment);
        else if (index % 2 === 1) append(fragment);
        else if (typeof last === 'string') fragments[fragments.length - 1] = last + fragment;
        else fragments.push(fragment);
      });
    };
    append(sql);
    return fragments;
  }
}
