import { fillsByTrigger } from '../../catalog/catalog.js';
import type { RowOptions } from '../../list/write-options.js';
import { checkKeys } from '../../model/check-keys.js';
import { holdersOf, isGenerated, isInternal } from '../../model/column-facts.js';
import { within } from '../../model/definition-error.js';
import type { Report } from '../../model/definition-error.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { checkPublic } from '../../model/resolve-path.js';
import { isNumeric } from '../../request/operators.js';
import { alternatives, quoted } from '../../request/suggest.js';
import { isFilledOnCreate } from './complete-row.js';
import { inheritedColumns, relationDefaults } from './related-rows.js';
import { columnField, columnsOfField, hasColumn } from './row-shape.js';
import type { ChildrenField, ColumnField, FieldNamer, InputField, KeysField, RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';

export interface RowPlace {
  /** Whether its rows may be new, and whether they may exist already. */
  readonly creates: boolean;
  readonly updates: boolean;
  /** Columns that its owner sets. */
  readonly inherited: readonly Column[];
  /** Columns that the `where` of its relation sets, unless they are sent. */
  readonly preset?: readonly Column[];
  readonly nameOf: FieldNamer;
}

export function checkWritable(entity: Entity, report: Report): void {
  const { meta, table, name } = entity;
  if (meta.virtual || meta.readonly || table?.kind === 'materialized view')
    report([], `${name} is read-only, so it cannot be written.`);
  else if (meta.root.inheritanceType === 'tpt')
    report([], `${name} is spread over several tables, so it cannot be written.`);
}

export function resolveKey(
  entity: Entity,
  nameOf: FieldNamer,
  report: Report,
  columns: readonly Column[] = entity.key,
): ColumnField[] {
  return columns.map((column) => {
    const field = columnField(column, nameOf);
    const { property } = field.column;
    if (isInternal(field.property) || field.rules.writeOnly || property.fieldNames.length > 1) {
      report([], `The key of ${entity.name} must be among its fields. Add one for ${quoted(column.fieldName)}.`);
    } else if (field.column.customType?.convertToDatabaseValueSQL) {
      report([], `The key of ${entity.name} has a custom type that writes SQL, which cannot be looked up.`);
    }
    return field;
  });
}

/** Why clients cannot send a column, if they cannot. */
function obstacleTo(column: Column, { inherited, creates }: RowPlace): string | undefined {
  const { version, fills, flag } = typeWritesOf(column.entity);
  if (isGenerated(column)) return 'is computed by the database';
  if (
    hasColumn(
      fills.filter(({ isDefault }) => !isDefault).map((fill) => fill.column),
      column,
    )
  )
    return 'is filled by the server';
  if (version && hasColumn([version], column)) return 'is the version';
  if (flag && hasColumn([flag.active.column], column)) return 'is set by "delete" and "restore"';
  if (hasColumn(inherited, column)) return 'links it to its owner';
  return !creates && hasColumn(column.entity.key, column) ? 'is part of the key, which never changes' : undefined;
}

function relationField(
  relation: Relation,
  { nameOf }: RowPlace,
  report: Report,
): Pick<KeysField, 'kind' | 'relation' | 'key'> | undefined {
  const { name, pivot, target, pointsAtTarget, to } = relation;
  if (!checkPublic([relation], report)) return undefined;
  if (pivot) {
    checkWritable(pivot.entity, report);
    checkDeletable(pivot.entity, report);
    return { kind: 'links', relation, key: resolveKey(target, nameOf, report) };
  }
  if (pointsAtTarget) return { kind: 'reference', relation, key: resolveKey(target, nameOf, report, to) };
  report([], `The rows of ${quoted(name)} are written through "children", not "fields".`);
  return undefined;
}

function resolveField(entity: Entity, property: string, place: RowPlace, report: Report): InputField[] {
  const named = { name: place.nameOf(entity, property), property, rules: entity.rules.get(property) ?? {} };
  const [column, relation] = [entity.columns.get(property), entity.relations.get(property)];
  const part = relation ? relationField(relation, place, report) : column && ({ kind: 'column', column } as const);
  if (isInternal(property) || property.includes('.') || !(relation ?? column)) {
    const names = [...entity.columns.keys(), ...entity.relations.keys()].filter(
      (name) => !isInternal(name) && !name.includes('.'),
    );
    report([], `${entity.name} has no field ${quoted(property)}. ${alternatives(property, names)}`);
    return [];
  }
  const field: InputField | undefined = part && { ...named, ...part };
  const obstacle =
    field &&
    columnsOfField(field)
      .map((each) => obstacleTo(each, place))
      .find(Boolean);
  if (obstacle) report([], `${quoted(property)} ${obstacle}, so clients cannot send it.`);
  return field && !obstacle ? [field] : [];
}

function resolveChildren(
  entity: Entity,
  property: string,
  options: RowOptions,
  place: RowPlace,
  report: Report,
): ChildrenField[] {
  const relation = entity.relations.get(property);
  checkKeys(options, ['fields', 'children'], report);
  if (!relation?.many || relation.pivot) {
    const owned = [...entity.relations.values()].filter(({ many, pivot }) => many && !pivot).map(({ name }) => name);
    report([], `${entity.name} has no one-to-many relation ${quoted(property)}. ${alternatives(property, owned)}`);
    return [];
  }
  if (!checkPublic([relation], report)) return [];
  const { target, to, rules } = relation;
  const [inherited, preset] = [inheritedColumns(relation), relationDefaults(relation).map(({ column }) => column)];
  const shape = resolveRow(target, options, { ...place, creates: true, inherited, preset }, report);
  if (place.updates) checkDeletable(target, report);
  const ownKey = place.updates ? target.key.filter((column) => !hasColumn(to, column)) : [];
  const key = resolveKey(target, place.nameOf, report, ownKey);
  return [{ kind: 'children', name: place.nameOf(entity, property), property, rules, relation, shape, key }];
}

function resolveAdd(entity: Entity, names: readonly string[], place: RowPlace, report: Report): ColumnField[] {
  return names.flatMap((name, index) =>
    resolveField(entity, name, place, within(report, index)).flatMap((field) => {
      if (field.kind === 'column' && isNumeric(field.column.type) && !field.column.customType && !field.rules.writeOnly)
        return [field];
      report([index], `${quoted(name)} is not a plain number, so nothing can be added to it.`);
      return [];
    }),
  );
}

/** A hook that takes the entity cannot run, since none is loaded. */
function checkHooks({ entity, fields }: RowShape, { creates, updates }: RowPlace, report: Report): void {
  const { fills, version } = typeWritesOf(entity);
  const covered = [
    ...fills.filter(({ isDefault }) => !isDefault).map(({ column }) => column),
    ...fields.flatMap(columnsOfField),
    ...(version ? [version] : []),
  ];
  for (const column of entity.columns.values()) {
    const { onCreate, onUpdate, name } = column.property;
    const needsEntity = (creates && onCreate?.length) || (updates && onUpdate?.length);
    if (needsEntity && !hasColumn(covered, column)) {
      report(
        [],
        `A hook of ${entity.name}.${name} takes the entity, so a write cannot run it. Give it a "fill", or name it in "fields".`,
      );
    }
  }
}

export function resolveRow(
  entity: Entity,
  options: RowOptions & { add?: readonly string[] },
  place: RowPlace,
  report: Report,
): RowShape {
  checkWritable(entity, report);
  const fields = [
    ...[...new Set(options.fields)].flatMap((name, index) =>
      resolveField(entity, name, place, within(report, 'fields', index)),
    ),
    ...Object.entries(options.children ?? {}).flatMap(([name, child]) =>
      resolveChildren(entity, name, child, place, within(report, 'children', name)),
    ),
  ];
  const shape = { entity, fields, add: resolveAdd(entity, options.add ?? [], place, within(report, 'add')) };
  if (!options.fields?.length && !options.add?.length && Object.keys(options.children ?? {}).length === 0) {
    report([], 'This names nothing to write. Add "fields".');
  }
  checkHooks(shape, place, report);
  // Only the catalog can say that nothing fills a column.
  if (place.creates && entity.table && !fillsByTrigger(entity.table)) {
    const sendable = [...fields.flatMap(columnsOfField), ...place.inherited, ...(place.preset ?? [])].map(
      ({ fieldName }) => fieldName,
    );
    for (const { name, refusesNull: isRequired, default: given, isGenerated: isComputed } of entity.table.columns) {
      if (!isRequired || given !== null || isComputed || sendable.includes(name) || isFilledOnCreate(entity, name))
        continue;
      report(
        ['fields'],
        `A new ${entity.name} needs the column ${quoted(name)}. Add its field here, a "fill", or a default in the database.`,
      );
    }
  }
  return shape;
}

/** Follows cascades too. */
export function checkDeletable(root: Entity, report: Report): void {
  const reached = new Set([root]);
  for (const entity of reached) {
    checkWritable(entity, report);
    if (entity.softDelete && !typeWritesOf(entity).flag?.deleted) {
      report([], `It is not clear what marks a ${entity.name} as deleted. Add "deleted" to its "softDelete".`);
    }
    for (const relation of entity.relations.values())
      if (relation.onDelete === 'cascade') reached.add(holdersOf(relation).entity);
  }
}
