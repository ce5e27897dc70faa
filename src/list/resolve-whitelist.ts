import { isDeepStrictEqual } from 'node:util';
import { checkKeys } from '../model/check-keys.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import { cipherOf } from '../model/encrypted-text.js';
import type { Column, Entity, Path, Relation } from '../model/entity.js';
import { checkPublic, resolveReadablePath, resolveRelations, targetOf } from '../model/resolve-path.js';
import { FILTER_OPS, isNumeric, isSearchOp, operatorsFor } from '../request/operators.js';
import type { FieldType, FilterOp, SearchOp } from '../request/operators.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import type { Converter } from '../values/converter.js';
import { textOf } from '../values/text-of.js';
import { languageParts } from './language-name.js';
import type { FilterOptions, Operators, WhitelistOptions } from './list-options.js';

export interface Filter {
  readonly path: Path;
  readonly type: FieldType;
  readonly ops: readonly FilterOp[];
  readonly autoLike: boolean;
  readonly ignoreCase: boolean;
  readonly convert?: Converter;
  readonly language?: string;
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
  const cipher = cipherOf(column);
  if (cipher) return cipher.lookup ? ['EQ', 'IN'] : [];
  let ceiling: FieldType = column.type === 'OTHER' ? 'DECIMAL' : column.type;
  if (column.customType) {
    // Encoded text keeps equality at most; a number or date in other units keeps its order too.
    const stored = column.columnType.fieldType;
    ceiling = isNumeric(stored) || stored === 'DATE' || stored === 'DATE_TIME' ? stored : 'ENUM';
  }
  return operatorsFor(type).filter((op) => operatorsFor(ceiling).includes(op));
}

/** A search of the whole would tell what is in a part that has rules of its own. */
function hasGuardedParts(column: Column): boolean {
  return [...column.entity.columns.values()].some(
    ({ derivation, rules, property }) =>
      property.name.includes('.') &&
      derivation?.kind === 'json' &&
      derivation.source === column &&
      (rules.roles ?? rules.mask ?? rules.writeOnly),
  );
}

function fittingSearches(
  column: Column,
  convert: Converter | undefined,
  language: string | undefined,
): readonly SearchOp[] {
  const { columnType, customType, item } = column;
  if (customType || hasGuardedParts(column)) return [];
  if (holdsPlainText(column)) return language === undefined ? [] : ['MATCHES'];
  return columnType.container === 'ARRAY' && !item?.converter && !convert ? [] : (columnType.searches ?? []);
}

/** The filter with every operator that fits. */
export function openFilter(path: Path, convert?: Converter, language?: string): Filter {
  const { column } = path;
  const type = convert?.type ?? column.type;
  const ops = [...fittingOps(column, type), ...fittingSearches(column, convert, language)];
  return { path, type, ops, autoLike: true, ignoreCase: false, convert, language };
}

function resolveOps(ops: Operators, open: Filter, report: Report): readonly FilterOp[] {
  if (ops === 'all') return open.ops.filter((op) => !isSearchOp(op));
  if (!Array.isArray(ops) || ops.length === 0) {
    report([], 'Expected a list of operators, or "all".');
    return [];
  }
  const named = ops as readonly FilterOp[];
  named.forEach((op, index) => {
    if (open.ops.includes(op)) return;
    if (op === 'MATCHES' && holdsPlainText(open.path.column)) {
      report([index], `MATCHES on text needs a "language" on the filter, such as english or simple.`);
      return;
    }
    const { customType, columnType } = open.path.column;
    const kind = cipherOf(open.path.column)
      ? 'encrypted'
      : customType
        ? 'a custom type'
        : columnType.container
          ? columnType.name
          : open.type;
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
  checkKeys(options, ['path', 'ops', 'autoLike', 'ignoreCase', 'convert', 'language'], report);
  const path = resolveReadablePath(entity, options.path ?? name, options.path ? within(report, 'path') : report);
  if (!path) return [];
  if (options.convert && typeof options.convert.convert !== 'function') {
    report(['convert'], 'Expected a converter: one of `converters`, or { type, expected, convert }.');
    return [];
  }
  if (cipherOf(path.column)?.lookup === false) {
    report([], `${quoted(path.text)} is encrypted, so it cannot be filtered. With "lookup" it takes EQ and IN.`);
    return [];
  }
  if (options.ignoreCase && path.column.customType) {
    report(['ignoreCase'], `The database cannot fold the case of ${quoted(path.text)}, which has a custom type.`);
  }
  const open = openFilter(path, options.convert, options.language);
  const ops = resolveOps(options.ops, open, isLong ? within(report, 'ops') : report);
  if (options.language !== undefined && !languageParts(options.language))
    report(['language'], 'Expected a name such as english.');
  else if (options.language !== undefined && !ops.includes('MATCHES'))
    report(['language'], '"language" is for MATCHES. Name that among "ops".');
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
    return route && checkPublic(route, reportHere)
      ? [[name, { route, ...resolveWhitelist(targetOf(entity, route), nested, reportHere) }] as const]
      : [];
  });
  return { filters: new Map(filters), relations: new Map(relations) };
}

/** Where the catalog is known at start-up. */
export function checkLanguages({ filters, relations }: Whitelist, report: Report): void {
  for (const [name, { language, path }] of filters) {
    const known = path.column.entity.database.catalog?.languages;
    if (language === undefined || !known) continue;
    if ([...known].some((each) => isDeepStrictEqual(languageParts(each), languageParts(language)))) continue;
    const names = [...known].filter((each) => !each.startsWith('pg_catalog.'));
    report(
      ['filters', name, 'language'],
      `The database has no text search configuration ${quoted(language)}. ${alternatives(language, names)}`,
    );
  }
  for (const [name, inner] of relations) checkLanguages(inner, within(report, 'relations', name));
}
