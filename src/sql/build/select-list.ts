import { ReferenceKind } from '@mikro-orm/core';
import type { Decoder, ValueForm } from '../../column-types/column-type.js';
import type { Column, Entity, OrderKey, Relation, ValueKind } from '../../model/entity.js';
import type { RecordSelection } from '../../plan/selection.js';
import { readingOf } from '../decode/decode-value.js';
import { ownRowsSql } from './link-sql.js';
import { wrapAuthored } from './predicate-sql.js';
import { layOutImage } from './row-image.js';
import type { ImageLayout } from './row-image.js';
import type { From, SqlBuilder } from './sql-builder.js';

/** Where the parts of a record are in a row. */
export interface RecordLayout {
  readonly entity: Entity;
  /** A record with every property null. Copying it is quicker than growing an empty object. */
  readonly blank: object;
  readonly fields: readonly { readonly key: string; readonly index: number; readonly decode: Decoder }[];
  /** `present` is a column that is NULL when the related row is missing or hidden. */
  readonly joined: readonly { readonly relation: Relation; readonly present: number; readonly layout: RecordLayout }[];
  /** `link` holds the owner's side of the relation. */
  readonly children: readonly { readonly relation: Relation; readonly link: readonly number[] }[];
  /** The same for each relation whose children are paged. */
  readonly links: readonly { readonly relation: Relation; readonly link: readonly number[] }[];
  /** Where `history` is selected: its relation, and the columns of the record's key. */
  readonly history?: { readonly relation: Relation; readonly image: ImageLayout };
  /** Every column by name, when the row must also become an entity. */
  readonly entityRow?: readonly (readonly [string, number])[];
}

/** A select list that reads each thing once. */
export class SelectList {
  readonly #indexes = new Map<string, number>();
  readonly columns: string[] = [];

  constructor(readonly builder: SqlBuilder) {}

  add(expression: string): number {
    return this.columns.push(`${expression} as c${this.columns.length}`) - 1;
  }

  #once(key: string, write: () => string): number {
    let index = this.#indexes.get(key);
    if (index === undefined) this.#indexes.set(key, (index = this.add(write())));
    return index;
  }

  stored(alias: string, column: Column, cast = ''): number {
    return this.#once(`${alias} ${column.id}${cast}`, () => this.builder.column(alias, column) + cast);
  }

  /** In a form that goes back to PostgreSQL, as text, without loss. */
  key(alias: string, column: Column): number {
    return this.stored(alias, column, keyCastOf(column));
  }

  /** The owner's side of a to-many relation. It is NULL for a row that no child can point at. */
  link(alias: string, { from, to, pivot }: Relation): number[] {
    const isOwn = ownRowsSql(this.builder, alias, from, pivot?.from ?? to);
    return from.map((column) =>
      isOwn
        ? this.add(`case when ${isOwn} then ${this.builder.column(alias, column)}${keyCastOf(column)} end`)
        : this.key(alias, column),
    );
  }

  value(alias: string, column: Column, form: ValueForm): number {
    const { property, entity } = column;
    if (!property.hasConvertToJSValueSQL || !column.customType)
      return this.stored(alias, column, readingOf(column, form, entity).cast);
    return this.#once(`${alias} ${column.id} read`, () =>
      readable(this.builder, this.builder.column(alias, column), column, entity),
    );
  }
}

function keyCastOf({ customType, columnType, enumMembers }: Column): string {
  return customType || (columnType.isPrinted && !enumMembers) || columnType.isPadded ? '::text' : '';
}

/** An expression as `readingOf` expects it in the form `text`. */
export function readable(builder: SqlBuilder, expression: string, kind: ValueKind, entity: Entity): string {
  const { cast } = readingOf(kind, 'text', entity);
  return (
    wrapAuthored(builder, expression, (key) => kind.customType?.convertToJSValueSQL?.(key, entity.platform)) + cast
  );
}

function entityRowOf(list: SelectList, alias: string, entity: Entity, lazy: readonly string[]): [string, number][] {
  const formulas = [...entity.columns.values()].filter(({ property, derivation }) => property.formula && !derivation);
  const { root } = entity.meta;
  // A single table's subclasses have columns that this entity does not know.
  const subclassFields = (root.inheritanceType === 'sti' ? root.props : [])
    .filter(
      ({ kind, persist, formula }) =>
        persist !== false && !formula && (kind === ReferenceKind.SCALAR || kind === ReferenceKind.MANY_TO_ONE),
    )
    .flatMap(({ fieldNames }) => fieldNames)
    .filter((name) => !entity.stored.has(name));
  return [
    ...[...entity.stored.values(), ...formulas]
      .filter(({ property }) => !property.lazy || lazy.includes(property.name))
      .map((column): [string, number] => [column.fieldName, list.value(alias, column, 'native')]),
    ...subclassFields.map((name): [string, number] => [
      name,
      list.add(list.builder.fragment(`"${alias}".${entity.platform.quoteIdentifier(name)}`)),
    ]),
  ];
}

export function layOutRecord(
  list: SelectList,
  from: From,
  selection: RecordSelection,
  route: readonly Relation[] = [],
): RecordLayout {
  const { entity, columns, relations, asEntity } = selection;
  const alias = list.builder.follow(from, route);
  const keys = [...columns.map(({ key }) => key), ...relations.map(({ relation }) => relation.name)];
  const history = selection.links.find(({ target }) => target.history);
  return {
    entity,
    blank: Object.fromEntries(keys.map((key) => [key, null])),
    fields: columns.map(({ key, column, form }) => ({
      key,
      index: list.value(alias, column, form),
      decode: readingOf(column, form, entity).decode,
    })),
    joined: relations
      .filter(({ relation }) => !relation.many)
      .map(({ relation, record }) => {
        const further = [...route, relation];
        const [present = 0] = relation.to
          .slice(0, 1)
          .map((column) => list.key(list.builder.follow(from, further), column));
        return { relation, present, layout: layOutRecord(list, from, record, further) };
      }),
    children: relations
      .filter(({ relation }) => relation.many)
      .map(({ relation }) => ({ relation, link: list.link(alias, relation) })),
    links: selection.links
      .filter((relation) => relation !== history)
      .map((relation) => ({ relation, link: list.link(alias, relation) })),
    history: history && {
      relation: history,
      image: layOutImage(list, alias, { keys: entity.key, values: entity.key }),
    },
    entityRow: asEntity ? entityRowOf(list, alias, entity, asEntity) : undefined,
  };
}

export function directionOf({ descending, nullsFirst }: OrderKey): string {
  return (descending ? 'desc' : 'asc') + (nullsFirst === descending ? '' : nullsFirst ? ' nulls first' : ' nulls last');
}

export function orderShape(order: readonly OrderKey[]): string {
  return order
    .map(({ path, descending, nullsFirst }) => `${path.id}${descending ? '-' : '+'}${nullsFirst ? '^' : '$'}`)
    .join('');
}
