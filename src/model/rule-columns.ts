import { ReferenceKind } from '@mikro-orm/core';
import type { EntityProperty } from '@mikro-orm/core';
import { quoted } from '../request/suggest.js';
import { nextId } from './entity.js';
import type { Column, Entity } from './entity.js';
import type { ResolvedRule } from './resolved-rule.js';
import { storedKind } from './value-kind.js';

// Columns that PostgreSQL computes from a rule, for the caller of each statement.

/** One reason for which a rule can fail. */
export interface Check {
  readonly rule: ResolvedRule;
  readonly message: string | undefined;
}

/** Its value is the place of the first check that fails, and NULL if none does. */
export interface Verdict {
  readonly column: Column;
  readonly checks: readonly Check[];
}

const shown = new WeakMap<Column, Column>();
const verdicts = new WeakMap<Entity, WeakMap<ResolvedRule, Verdict>>();

/** The `visible` rules that hold for a field. A part of JSON also has those of the fields that show the whole. */
export function visibleRulesOf({ entity, property, derivation }: Column): ResolvedRule[] {
  const wholes =
    derivation?.kind === 'json'
      ? [...entity.columns.values()].filter(({ fieldName }) => fieldName === derivation.source.fieldName)
      : [];
  return [property, ...wholes.map((whole) => whole.property)].flatMap(
    ({ name }) => entity.policy.visible.get(name) ?? [],
  );
}

/** A column as clients may use it: NULL on the rows where it is not `visible`. Rules, scopes and writes use the stored one. */
export function shownColumn(column: Column): Column {
  if (column.entity.policy.visible.size === 0 || column.derivation?.kind === 'visible') return column;
  const [known, rules] = [shown.get(column), visibleRulesOf(column)];
  if (known ?? rules.length === 0) return known ?? column;
  const made: Column = {
    ...column,
    id: nextId(),
    property: { ...column.property, formula: () => 'null' },
    fieldName: `visible ${column.property.name}`,
    derivation: { kind: 'visible', source: column, rules },
    declared: { ...column.declared, nullable: true },
    nullable: true,
    catalog: undefined,
    // The catalog may be read later.
    get columnType() {
      return column.columnType;
    },
    get sqlType() {
      return column.sqlType;
    },
  };
  shown.set(column, made);
  return made;
}

/** The stored or computed column behind one that `shownColumn` gave. */
export function unshownColumn(column: Column): Column {
  return column.derivation?.kind === 'visible' ? column.derivation.source : column;
}

/** Whether a `visible` rule holds for this column, also by way of another property over it. */
export function isHiddenOnSomeRows({ entity, fieldName, derivation }: Column): boolean {
  return (
    derivation?.kind === 'visible' ||
    [...entity.policy.visible.keys()].some((name) => entity.columns.get(name)?.fieldName === fieldName)
  );
}

/** Reports each `visible` that cannot be honoured. */
export function checkVisibleFields(entity: Entity): void {
  const { columns, key, options, meta } = entity;
  const needed = [...key, columns.get(options.version ?? meta.versionProperty)].map((column) => column?.fieldName);
  const inner = [...columns].flatMap(([name, { rules }]) =>
    name.includes('.') && rules.visible !== undefined ? name : [],
  );
  for (const name of [...entity.policy.visible.keys(), ...inner]) {
    const column = columns.get(name);
    const report = (problem: string): void => entity.report(['fields', name, 'visible'], `${quoted(name)} ${problem}.`);
    if (!column || name.includes('.') || column.property.kind === ReferenceKind.EMBEDDED)
      report('is a relation, an embeddable or a getter, and "visible" is for fields that have a column');
    else if (needed.includes(column.fieldName)) report('is the key or the version, which every reader of a row needs');
  }
}

/** A refusal has the message of the first part that fails, and else that of the whole. */
function checksOf(rule: ResolvedRule, outer: string | undefined): Check[] {
  const message = rule.message ?? outer;
  if (rule.kind === 'all') return rule.parts.flatMap((part) => checksOf(part, message));
  const [first, ...others] = rule.kind === 'any' ? rule.parts : [];
  if (!first) return [{ rule, message }];
  return checksOf(first, message).map((check) => ({ ...check, rule: { kind: 'any', parts: [check.rule, ...others] } }));
}

export function verdictOf(entity: Entity, rule: ResolvedRule): Verdict {
  const known = verdicts.get(entity) ?? new WeakMap<ResolvedRule, Verdict>();
  let verdict = known.get(rule);
  if (verdict) return verdict;
  const [id, checks] = [nextId(), checksOf(rule, undefined)];
  const name = `verdict ${id}`;
  const column: Column = {
    ...storedKind('int4'),
    id,
    entity,
    property: { name, fieldNames: [name], formula: () => 'null' } as unknown as EntityProperty,
    fieldName: name,
    rules: {},
    declared: { name, nullable: true },
    nullable: true,
    derivation: { kind: 'verdict', rules: checks.map((check) => check.rule) },
  };
  verdicts.set(entity, known.set(rule, (verdict = { column, checks })));
  return verdict;
}
