import { foreignKeyOf, hasHeirs } from '../../catalog/catalog.js';
import type { ForeignKey } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf } from '../../model/column-facts.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { operatorSchemaOf } from '../../model/value-kind.js';
import type { RowSet } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { collationSql, comparable, operatorSql } from './compare-sql.js';
import { indexLookupSql } from './index-lookup.js';
import type { From, SqlBuilder } from './sql-builder.js';

// How the rows of a relation are matched. Joins, EXISTS and the statement for children all get it from here.

/** One end of a link: its columns, and SQL for each. */
export interface LinkEnd {
  readonly columns: readonly Column[];
  readonly sql: readonly string[];
}

function foreignKeyBetween(pointing: readonly Column[], referenced: readonly Column[]): ForeignKey | undefined {
  const names = pointing.map(({ fieldName }) => fieldName);
  return foreignKeyOf(pointing[0]?.entity.table, names, referenced[0]?.entity.table);
}

export function endAt(builder: SqlBuilder, alias: string, columns: readonly Column[]): LinkEnd {
  return { columns, sql: columns.map((column) => builder.column(alias, column)) };
}

function tellsHeirsApart({ table }: Entity): boolean {
  return hasHeirs(table) && table?.systemColumnsReadable === true;
}

/** A foreign key points at its table's own rows, never at those of the table's heirs. */
export function ownRowsSql(
  builder: SqlBuilder,
  alias: string,
  referenced: readonly Column[],
  pointing: readonly Column[],
): string | undefined {
  const entity = referenced[0]?.entity;
  if (!entity || !tellsHeirsApart(entity) || !foreignKeyBetween(pointing, referenced)) return undefined;
  return `${quoteName(alias)}.tableoid = ${builder.fragment({ kind: 'tableId', entity })}`;
}

/** A foreign key converts a value to its key's type. For these pairs, a bare `=` would convert the key or both. */
function castToKey(pointing: Column, referenced: Column): string {
  const [from = '', to] = [pointing.sqlType?.name, referenced.sqlType?.name];
  if (to === 'bpchar') return '::bpchar';
  if (to === 'character varying' && from === 'bpchar') return '::text';
  return to === 'real' && from !== 'double precision' ? '::real' : '';
}

/** Rows at the end `sought` are looked up by the values at the end `known`. */
export function matchSql(builder: SqlBuilder, sought: LinkEnd, known: LinkEnd, referencedEnd: LinkEnd): string {
  const pointing = referencedEnd === sought ? known : sought;
  const key = foreignKeyBetween(pointing.columns, referencedEnd.columns);
  const parts = sought.columns.map((column, index) => {
    const other = known.columns[index] ?? column;
    const [left, right] = [comparable(sought.sql[index] ?? '', column), comparable(known.sql[index] ?? '', other)];
    if (key?.hasPeriod && pointing.columns[index]?.fieldName === key.columns.at(-1)) return `${left} && ${right}`;
    const equals = operatorSql(builder, '=', operatorSchemaOf(column) === operatorSchemaOf(other) ? column : undefined);
    const referenced = referencedEnd === sought ? column : other;
    const cast = key ? castToKey(referencedEnd === sought ? other : column, referenced) : '';
    return `${left}${cast} ${equals} ${right}${cast}${collationSql(builder, column, other, referenced)}`;
  });
  return parts.join(' and ');
}

function linkSql(
  builder: SqlBuilder,
  sought: [string, readonly Column[]],
  known: [string, readonly Column[]],
  referenced: 'sought' | 'known',
): string {
  const ends = { sought: endAt(builder, ...sought), known: endAt(builder, ...known) };
  const [key, pointing] = referenced === 'sought' ? [sought, known] : [known, sought];
  return allOf(matchSql(builder, ends.sought, ends.known, ends[referenced]), ownRowsSql(builder, ...key, pointing[1]));
}

/** What tells apart the several rows that a to-one relation can match, if it can. */
function rankOf(builder: SqlBuilder, via: Relation): ((alias: string) => string) | undefined {
  const { many, pointsAtTarget, from, to, target } = via;
  if (many) return undefined;
  const key = pointsAtTarget ? foreignKeyBetween(from, to) : foreignKeyBetween(to, from);
  if (key?.hasPeriod) {
    const period = to[(pointsAtTarget ? from : to).findIndex(({ fieldName }) => fieldName === key.columns.at(-1))];
    return period && ((alias) => builder.column(alias, period));
  }
  if (!tellsHeirsApart(target) || (pointsAtTarget && key)) return undefined;
  // An heir inherits no key, so its own rows may repeat one too.
  return (alias) => `(${quoteName(alias)}.tableoid, ${quoteName(alias)}.ctid)`;
}

/** Whether equal values are all that ties the relation's rows. Periods and heirs take more. */
export function isPlainLink(via: Relation): boolean {
  const { entity, link } = holdersOf(via);
  const key = foreignKeyBetween(link, via.from) ?? foreignKeyBetween(via.from, link);
  return !key?.hasPeriod && ![entity, via.target, via.from[0]?.entity].some((each) => hasHeirs(each?.table));
}

/** For a relation with no join table. A to-one relation matches one row at most, so that none of the owner's repeats. */
export function directLinkSql(
  builder: SqlBuilder,
  via: Relation,
  ownerAlias: string,
  alias: string,
  rowSet?: RowSet,
): string {
  const link = (at: string): string =>
    linkSql(builder, [at, via.to], [ownerAlias, via.from], via.pointsAtTarget ? 'sought' : 'known');
  const rank = rankOf(builder, via);
  if (!rank) return link(alias);
  const rival = builder.from({ entity: via.target, via, rowSet });
  const where = allOf(link(rival.alias), `${rank(rival.alias)} < ${rank(alias)}`);
  return allOf(link(alias), `not exists (${builder.select(rival, { columns: ['1'], where })})`);
}

/** A relation's rows, joined to its join table if it has one. `linkAlias` has the columns that match the owner's. */
export function linkedRows(
  builder: SqlBuilder,
  via: Relation,
  ownerAlias: string,
  rowSet?: RowSet,
): { from: From; linkAlias: string } {
  const from = builder.fromRelated(ownerAlias, via, rowSet);
  const { pivot } = via;
  if (!pivot) return { from, linkAlias: from.alias };
  // A rule sees every live link, whichever rows it sees at the far end.
  const { alias, source } = builder.from({ entity: pivot.entity, rowSet: rowSet && 'everyonesLive' });
  const on = linkSql(builder, [from.alias, via.to], [alias, pivot.to], 'sought');
  from.joins.set('pivot', { type: 'innerJoin', source, alias, on });
  return { from, linkAlias: alias };
}

/** The rows that a relation leads to from the row at `ownerAlias`. A link that is stored twice gives its row twice. */
export function relatedRows(
  builder: SqlBuilder,
  via: Relation,
  ownerAlias: string,
  rowSet?: RowSet,
): { from: From; where: string } {
  const { from, linkAlias } = linkedRows(builder, via, ownerAlias, rowSet);
  const where = via.pivot
    ? linkSql(builder, [linkAlias, via.pivot.from], [ownerAlias, via.from], 'known')
    : directLinkSql(builder, via, ownerAlias, linkAlias, rowSet);
  return { from, where };
}

/** The row at `alias` is a child of the owner whose key is at `owner`, however often their link is stored. */
export function ownedBySql(builder: SqlBuilder, { pivot, to }: Relation, alias: string, owner: LinkEnd): string {
  const pointsAtOwner = (link: LinkEnd): string =>
    allOf(matchSql(builder, link, owner, owner), indexLookupSql(builder, link, owner));
  if (!pivot) return pointsAtOwner(endAt(builder, alias, to));
  const links = builder.from({ entity: pivot.entity });
  const where = allOf(
    pointsAtOwner(endAt(builder, links.alias, pivot.from)),
    linkSql(builder, [alias, to], [links.alias, pivot.to], 'sought'),
  );
  return `exists (${builder.select(links, { columns: ['1'], where })})`;
}
