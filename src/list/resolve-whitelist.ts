import { checkKeys } from '../model/check-keys.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import type { Column, Entity, Path, Relation } from '../model/entity.js';
import { resolveReadablePath, resolveRelations, targetOf } from '../model/resolve-path.js';
import { FILTER_OPS, isNumeric, operatorsFor } from '../request/operators.js';
import type { FieldType, FilterOp } from '../request/operators.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import type { Converter } from '../values/converter.js';
import { textOf } from '../values/text-of.js';
import type { FilterOptions, Operators, WhitelistOptions } from './list-options.js';

export interface Filter {
  readonly path: Path;
  readonly type: FieldType;
  readonly ops: readonly FilterOp[];
  readonly autoLike: boolean;
  readonly ignoreCase: boolean;
  readonly convert?: Converter;
}

export interface Whitelist {
  readonly filters: ReadonlyMap<string, Filter>;
  readonly relations: ReadonlyMap<string, RelationWhitelist>;
}

export interface RelationWhitelist extends Whitelist {
  readonly route: readonly Relation[];
}

/** Whether the database holds the very text that clients see, so that it can match parts and fold case. */
export function holdsPlainText(column: Pick<Column, 'type' | 'customType'>): boolean {
  return column.type === 'TEXT' && !column.customType;
}

function fittingOps(column: Column, type: FieldType): readonly FilterOp[] {
  let ceiling: FieldType = column.type === 'OTHER' ? 'DECIMAL' : column.type;
  if (column.customType) {
    // Encoded text keeps equality at most; a number or date in other units keeps its order too.
    const stored = column.columnType.fieldType;
    ceiling = isNumeric(stored) || stored === 'DATE' || stored === 'DATE_TIME' ? stored : 'ENUM';
  }
  return operatorsFor(type).filter((op) => operatorsFor(ceiling).includes(op));
}

/** The filter with every operator that fits. */
export function openFilter(path: Path, convert?: Converter): Filter {
  const type = convert?.type ?? path.column.type;
  return { path, type, ops: fittingOps(path.column, type), autoLike: true, ignoreCase: false, convert };
}

function resolveOps(ops: Operators, open: Filter, report: Report): readonly FilterOp[] {
  if (ops === 'all') return open.ops;
  if (!Array.isArray(ops) || ops.length === 0) {
    report([], 'Expected a list of operators, or "all".');
    return [];
  }
  const named = ops as readonly FilterOp[];
  named.forEach((op, index) => {
    if (open.ops.includes(op)) return;
    const kind = open.path.column.customType ? 'a custom type' : open.type;
    const problem = FILTER_OPS.includes(op)
      ? `${op} does not fit ${quoted(open.path.text)}, which is ${kind}. These do: ${listed(open.ops)}.`
      : `Unknown operator ${quoted(textOf(op))}. ${alternatives(textOf(op), open.ops)}`;
    report([index], problem);
  });
  return open.ops.filter((op) => named.includes(op));
}

function resolveFilter(entity: Entity, name: string, given: Operators | FilterOptions, report: Report): Filter[] {
  const isLong = Object(given) === given && !Array.isArray(given);
  const options = (isLong ? given : { ops: given }) as FilterOptions;
  checkKeys(options, ['path', 'ops', 'autoLike', 'ignoreCase', 'convert'], report);
  const path = resolveReadablePath(entity, options.path ?? name, options.path ? within(report, 'path') : report);
  if (!path) return [];
  if (options.convert && typeof options.convert.convert !== 'function') {
    report(['convert'], 'Expected a converter: one of `converters`, or { type, expected, convert }.');
    return [];
  }
  if (options.ignoreCase && path.column.customType) {
    report(['ignoreCase'], `The database cannot fold the case of ${quoted(path.text)}, which has a custom type.`);
  }
  const open = openFilter(path, options.convert);
  const ops = resolveOps(options.ops, open, isLong ? within(report, 'ops') : report);
  const ignoreCase = Boolean(options.ignoreCase) && holdsPlainText(path.column);
  return [{ ...open, ops, autoLike: options.autoLike ?? true, ignoreCase }];
}

export function resolveWhitelist(entity: Entity, options: WhitelistOptions, report: Report): Whitelist {
  const filters = Object.entries(options.filters ?? {}).flatMap(([name, given]) =>
    resolveFilter(entity, name, given, within(report, 'filters', name)).map((filter) => [name, filter] as const),
  );
  const relations = Object.entries(options.relations ?? {}).flatMap(([name, nested]) => {
    const reportHere = within(report, 'relations', name);
    checkKeys(nested, ['path', 'filters', 'relations'], reportHere);
    const route = resolveRelations(entity, nested.path ?? name, reportHere);
    return route ? [[name, { route, ...resolveWhitelist(targetOf(entity, route), nested, reportHere) }] as const] : [];
  });
  return { filters: new Map(filters), relations: new Map(relations) };
}
