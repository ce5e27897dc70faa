import { randomUUID } from 'node:crypto';
import { checkKeys } from '../../model/check-keys.js';
import { columnNamed, isGenerated, nameOfColumn } from '../../model/column-facts.js';
import { within } from '../../model/definition-error.js';
import type { Report } from '../../model/definition-error.js';
import type { Column, Entity } from '../../model/entity.js';
import { resolvePath } from '../../model/resolve-path.js';
import type { ClaimScope, FillOptions } from '../../model/type-options.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { ConvertedValue } from '../../values/converter.js';
import { MOST_NODE, nextSnowflake, nodeIdOf } from '../../values/snowflake.js';
import { claimOf, denial } from '../access.js';
import type { Assignment, Fill } from './assignment.js';
import { convertQuietly } from './convert-written.js';
import { ormFills } from './orm-fills.js';
import { checkValueRules } from './value-rules.js';

/** The rules of an entity that hold for every write to it. */
export interface TypeWrites {
  readonly version?: Column;
  readonly fills: readonly Fill[];
  /** `deleted` is missing where it was not given and has no default. */
  readonly flag?: { readonly active: Assignment; readonly deleted?: Assignment };
  /** The scopes that compare a column of the row itself. */
  readonly scopes: readonly { readonly scope: ClaimScope; readonly column: Column }[];
}

const resolved = new WeakMap<Entity, TypeWrites>();

function isDated({ columnType: { fieldType } }: Column): boolean {
  return fieldType === 'DATE' || fieldType === 'DATE_TIME';
}

export function storedColumnNamed(entity: Entity, name: string, report: Report): Column | undefined {
  const column = columnNamed(entity, name);
  if (column && !isGenerated(column)) return column;
  const names = [...entity.columns.keys()];
  report(
    [],
    column
      ? `${quoted(name)} is computed, so it cannot be set.`
      : `${entity.name} has no column ${quoted(name)}. ${alternatives(name, names)}`,
  );
  return undefined;
}

function constantFor(column: Column, given: ConvertedValue | null, report: Report): Assignment | undefined {
  const isNow = typeof given === 'string' && given.trim().toLowerCase() === 'now';
  if (isNow && isDated(column)) return { column, kind: 'now' };
  const value = isNow ? undefined : convertQuietly(column, given);
  if (value !== undefined) return { column, kind: 'value', value };
  report([], `${quoted(nameOfColumn(column))} is ${column.columnType.name}, and cannot hold ${JSON.stringify(given)}.`);
  return undefined;
}

function fromClaim(column: Column, claim: string): Fill['assignmentFor'] {
  return (caller) => {
    const held = claimOf(caller?.claims, claim);
    const value = held == null || held === '' ? undefined : convertQuietly(column, held);
    if (value !== undefined) return { column, kind: 'value', value };
    throw denial(
      caller,
      `Writing ${column.entity.name}`,
      `Writing ${column.entity.name} needs a usable "${claim}" claim.`,
    );
  };
}

function generatorFor(column: Column, kind: unknown, report: Report): (() => string) | undefined {
  if (kind !== 'uuid' && kind !== 'snowflake') {
    report([], 'Expected "uuid" or "snowflake".');
    return undefined;
  }
  const given = process.env.QUERYGATE_NODE_ID;
  const node = kind === 'snowflake' ? nodeIdOf(given) : 0;
  if (node === undefined) {
    report([], `QUERYGATE_NODE_ID must be a whole number from 0 to ${MOST_NODE}, and is ${JSON.stringify(given)}.`);
    return undefined;
  }
  const widest = kind === 'uuid' ? randomUUID() : String(2n ** 63n - 1n);
  if (column.type !== 'FLOAT' && convertQuietly(column, widest) !== undefined)
    return kind === 'uuid' ? () => randomUUID() : () => nextSnowflake(node);
  report(
    [],
    `${quoted(nameOfColumn(column))} cannot hold a ${kind}. It needs ${kind === 'uuid' ? 'uuid' : 'bigint'} or text.`,
  );
  return undefined;
}

export function resolveFill(column: Column, options: FillOptions, report: Report): Fill[] {
  const { on, value, claim, generate } = options;
  checkKeys(options, ['on', 'value', 'claim', 'generate'], report);
  if (!['create', 'update', 'write'].includes(on)) report(['on'], 'Expected "create", "update" or "write".');
  if (on !== 'create' && column.entity.key.some(({ fieldName }) => fieldName === column.fieldName)) {
    report(['on'], 'A key never changes, so it is filled on "create".');
  }
  if ([value, claim, generate].filter((source) => source !== undefined).length !== 1) {
    report([], 'Give exactly one of "value", "claim" and "generate".');
    return [];
  }
  if (claim !== undefined) return [{ column, on, assignmentFor: fromClaim(column, claim) }];
  if (value !== undefined) {
    const constant = constantFor(column, value, within(report, 'value'));
    return constant ? [{ column, on, assignmentFor: () => constant }] : [];
  }
  const next = generatorFor(column, generate, within(report, 'generate'));
  return next
    ? [{ column, on, assignmentFor: () => ({ column, kind: 'value', value: convertQuietly(column, next()) }) }]
    : [];
}

function resolveFlag(entity: Entity): TypeWrites['flag'] {
  const { softDelete } = entity;
  const column = softDelete && entity.columns.get(softDelete.path);
  const active = column && constantFor(column, softDelete.active, () => undefined);
  if (!active || isGenerated(column)) return undefined;
  if (softDelete.deleted !== undefined) {
    const report = within(entity.report, 'softDelete', 'deleted');
    if (String(softDelete.deleted) === String(softDelete.active)) report([], '"deleted" must differ from "active".');
    return { active, deleted: constantFor(column, softDelete.deleted, report) };
  }
  const usual = isDated(column) ? 'now' : column.type === 'BOOLEAN' ? String(softDelete.active) !== 'true' : 1;
  return {
    active,
    deleted: String(usual) === String(softDelete.active) ? undefined : constantFor(column, usual, () => undefined),
  };
}

function resolveVersion(entity: Entity): Column | undefined {
  const { version: name } = entity.options;
  if (name === undefined) return entity.columns.get(entity.meta.versionProperty);
  const report = within(entity.report, 'version');
  const column = storedColumnNamed(entity, name, report);
  if (!column || ['INTEGER', 'LONG', 'DATE_TIME'].includes(column.columnType.fieldType)) return column;
  report(
    [],
    `A version is an integer or a timestamp, and ${quoted(nameOfColumn(column))} is ${column.columnType.name}.`,
  );
  return undefined;
}

/** `tenant`, or the foreign key behind `tenant.id`. */
function scopeColumnOf(entity: Entity, { path: text }: ClaimScope): Column | undefined {
  const path = resolvePath(entity, text, () => undefined);
  const [relation, further] = path?.relations ?? [];
  if (!relation) return path && !isGenerated(path.column) ? path.column : undefined;
  const index = relation.to.findIndex(({ fieldName }) => fieldName === path?.column.fieldName);
  return relation.pointsAtTarget && !further ? relation.from[index] : undefined;
}

/** Resolved at start-up, where its problems are reported. */
export function typeWritesOf(entity: Entity): TypeWrites {
  const known = resolved.get(entity);
  if (known) return known;
  checkValueRules(entity);
  for (const { name, onDelete, pointsAtTarget } of entity.relations.values()) {
    const report = within(entity.report, 'relations', name, 'onDelete');
    if (!['restrict', 'cascade', undefined].includes(onDelete)) report([], 'Expected "restrict" or "cascade".');
    else if (onDelete && pointsAtTarget) report([], '"onDelete" goes on the relation from a parent to its children.');
  }
  const fills = Object.entries(entity.options.fill ?? {}).flatMap(([name, options]) => {
    const report = within(entity.report, 'fill', name);
    const column = storedColumnNamed(entity, name, report);
    return column && options ? resolveFill(column, options, report) : [];
  });
  const scopes = entity.scope.flatMap((scope) => {
    const column = 'claim' in scope ? scopeColumnOf(entity, scope) : undefined;
    return column && 'claim' in scope ? [{ scope, column }] : [];
  });
  const writes = {
    version: resolveVersion(entity),
    fills: [
      ...ormFills(
        entity,
        scopes.map(({ column }) => column),
      ),
      ...fills,
    ],
    flag: resolveFlag(entity),
    scopes,
  };
  resolved.set(entity, writes);
  return writes;
}
