import { ReferenceKind } from '@mikro-orm/core';
import type { Column, Entity, OrderKey, Relation, ValueKind } from '../../model/entity.js';
import type { RecordSelection, ValueForm } from '../../plan/selection.js';
import { decoderFor } from '../decode/decode-value.js';
import type { Decoder } from '../decode/decode-value.js';
import { wrapAuthored } from './condition-sql.js';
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
    const comesBackAsItIs = !column.customType && column.type !== 'OTHER' && column.base !== 'bpchar';
    return this.stored(alias, column, comesBackAsItIs ? '' : '::text');
  }

  value(alias: string, column: Column, form: ValueForm): number {
    const { property, entity } = column;
    if (!property.hasConvertToJSValueSQL || !column.customType)
      return this.stored(alias, column, castFor(column, form));
    return this.#once(`${alias} ${column.id} read`, () =>
      readable(this.builder, this.builder.column(alias, column), column, entity),
    );
  }
}

function castFor(kind: ValueKind, form: ValueForm): string {
  return !kind.customType && (kind.base === 'bpchar' || (kind.type === 'OTHER' && form === 'text')) ? '::text' : '';
}

/** An expression as `decoderFor` expects it. */
export function readable(builder: SqlBuilder, expression: string, kind: ValueKind, { platform }: Entity): string {
  return (
    wrapAuthored(builder, expression, (key) => kind.customType?.convertToJSValueSQL?.(key, platform)) +
    castFor(kind, 'text')
  );
}

function entityRowOf(list: SelectList, alias: string, entity: Entity, lazy: readonly string[]): [string, number][] {
  const formulas = [...entity.columns.values()].filter(({ property }) => property.formula);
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
  return {
    entity,
    blank: Object.fromEntries(keys.map((key) => [key, null])),
    fields: columns.map(({ key, column, form }) => ({
      key,
      index: list.value(alias, column, form),
      decode: decoderFor(column, form, entity),
    })),
    joined: relations
      .filter(({ relation }) => !relation.many)
      .map(({ relation, record }) => {
        const further = [...route, relation];
        const [present = 0] = relation.to
          .slice(0, 1)
          .map((column) => list.stored(list.builder.follow(from, further), column));
        return { relation, present, layout: layOutRecord(list, from, record, further) };
      }),
    children: relations
      .filter(({ relation }) => relation.many)
      .map(({ relation }) => ({ relation, link: relation.from.map((column) => list.key(alias, column)) })),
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
