import { Kind, getNullableType, isAbstractType, isLeafType, isListType, isNonNullType, isObjectType } from 'graphql';
import type { FieldNode, GraphQLLeafType, GraphQLObjectType, GraphQLOutputType, GraphQLResolveInfo } from 'graphql';
import { collectFields } from './collect-fields.js';
import type { Collector } from './collect-fields.js';
import { plainFieldOf } from './plain-fields.js';
import type { AnyField, PlainField, View } from './plain-fields.js';
import { unusual } from './unusual.js';

type Fields = Record<string, unknown>;

/** What one reply's records share while they are shown. */
export interface Showing {
  readonly context: object;
  readonly info: GraphQLResolveInfo;
  /** Values that are still to come, such as labels from a dictionary. */
  readonly pending: Promise<unknown>[];
}

/** Gives a value as graphql-js would complete it. Where that would raise an error or wait for the value, it throws. */
type Show = (value: unknown, showing: Showing) => unknown;

/** The part of a selection that graphql-js has to execute, by key. Null stands for the whole of a field. */
export type Remainder = ReadonlyMap<string, Remainder | null>;

interface Part {
  readonly show: Show;
  readonly remainder?: Remainder;
  /** The selection of the remainder. */
  readonly selections?: readonly FieldNode[];
}

export interface ShownField {
  readonly parentType: GraphQLObjectType;
  readonly field: AnyField;
  readonly nodes: readonly FieldNode[];
}

export interface CompiledRecords extends Part {
  readonly fields: readonly ShownField[];
  /** Whether it holds for another execution: the same nodes, directives, masks and roles. */
  fits(context: object, info: GraphQLResolveInfo): boolean;
}

interface Compiler extends Collector {
  readonly context: object;
  readonly info: GraphQLResolveInfo;
  readonly fields: ShownField[];
  readonly views: [NonNullable<PlainField['viewFor']>, unknown][];
}

interface Member {
  readonly key: string;
  readonly property: string;
  readonly show: Show;
  readonly view?: View;
}

/** graphql-js calls a function, waits for a promise and raises an Error. */
function isOrdinary(value: unknown): boolean {
  if (typeof value !== 'object') return typeof value !== 'function';
  return !(value instanceof Error) && typeof (value as Partial<Promise<unknown>>).then !== 'function';
}

function showLeaf(type: GraphQLLeafType, isRequired: boolean): Show {
  return (value) => {
    if (value == null) return isRequired ? unusual() : null;
    return (isOrdinary(value) ? type.serialize(value) : null) ?? unusual();
  };
}

function showList(item: Show, isRequired: boolean): Show {
  return (items, showing) => {
    if (items == null) return isRequired ? unusual() : null;
    if (!Array.isArray(items)) return unusual();
    const shown: unknown[] = [];
    for (const each of items) shown.push(item(each, showing));
    return shown;
  };
}

function showObject(blank: Fields, members: readonly Member[], isRequired: boolean): Show {
  return (record, showing) => {
    if (record == null) return isRequired ? unusual() : null;
    if (!isOrdinary(record)) return unusual();
    const shown = { ...blank };
    for (const { key, property, show, view } of members) {
      const stored = (record as Fields)[property];
      if (!view) shown[key] = show(stored, showing);
      else showThrough(view, stored, showing, (value) => (shown[key] = show(value, showing)));
    }
    return shown;
  };
}

function showThrough(view: View, stored: unknown, showing: Showing, keep: (value: unknown) => void): void {
  if (stored != null && !isOrdinary(stored)) unusual();
  const value = view(stored, showing.context, showing.info);
  if (value instanceof Promise) showing.pending.push(value.then(keep));
  else keep(value);
}

/** The same nodes, and so the same places in errors, with another selection. */
export function withSelections(nodes: readonly FieldNode[], selections: readonly FieldNode[]): FieldNode[] {
  return nodes.map((node, index) => ({
    ...node,
    selectionSet: { kind: Kind.SELECTION_SET, selections: index === 0 ? selections : [] },
  }));
}

function compileObject(
  type: GraphQLObjectType,
  parents: readonly FieldNode[],
  isRequired: boolean,
  compiler: Compiler,
): Part {
  const { context, info } = compiler;
  const applies = (name: string): boolean => {
    const condition = info.schema.getType(name);
    return condition === type || (isAbstractType(condition) && info.schema.isSubType(condition, type));
  };
  const blank: [string, unknown][] = [];
  const members: Member[] = [];
  const remainder = new Map<string, Remainder | null>();
  const selections: FieldNode[] = [];
  for (const [key, nodes] of collectFields(parents, compiler, applies)) {
    const name = nodes[0].name.value;
    blank.push([key, name === '__typename' ? type.name : null]);
    if (name === '__typename') continue;
    const field = type.getFields()[name];
    const { property, viewFor } = plainFieldOf(field) ?? {};
    const view = viewFor?.(context, info);
    if (viewFor) compiler.views.push([viewFor, view]);
    const part = field && property !== undefined && view !== 'denied' && compileValue(field.type, nodes, compiler);
    if (part) {
      members.push({ key, property, show: part.show, view: view === 'as stored' ? undefined : view });
      compiler.fields.push({ parentType: type, field, nodes });
    }
    if (part && !part.selections) continue;
    remainder.set(key, part ? (part.remainder ?? null) : null);
    selections.push(...(part && part.selections ? withSelections(nodes, part.selections) : nodes));
  }
  const show = showObject(Object.fromEntries(blank), members, isRequired);
  return remainder.size > 0 ? { show, remainder, selections } : { show };
}

function compileValue(given: GraphQLOutputType, nodes: readonly FieldNode[], compiler: Compiler): Part | undefined {
  const [type, isRequired] = [getNullableType(given), isNonNullType(given)];
  if (isLeafType(type)) return { show: showLeaf(type, isRequired) };
  if (isObjectType(type)) return type.isTypeOf ? undefined : compileObject(type, nodes, isRequired, compiler);
  const item = isListType(type) ? compileValue(type.ofType, nodes, compiler) : undefined;
  return item && { ...item, show: showList(item.show, isRequired) };
}

function compile(context: object, info: GraphQLResolveInfo): CompiledRecords {
  const { returnType } = info;
  const nodes = [...info.fieldNodes];
  const compiler: Compiler = { context, info, deciders: new Set(), fields: [], views: [] };
  const part = compileValue(returnType, nodes, compiler) ?? { show: unusual };
  const decidedBy = [...compiler.deciders].map((name) => [name, info.variableValues[name]] as const);
  return { ...part, fields: compiler.fields, fits: fitting(returnType, nodes, decidedBy, compiler.views) };
}

// Apart from `compile`, so that what is kept holds nothing of the request that it was made for.
function fitting(
  type: GraphQLOutputType,
  nodes: readonly FieldNode[],
  decidedBy: readonly (readonly [string, unknown])[],
  views: Compiler['views'],
): CompiledRecords['fits'] {
  return (context, info) =>
    info.returnType === type &&
    info.fieldNodes.length === nodes.length &&
    nodes.every((node, index) => info.fieldNodes[index] === node) &&
    decidedBy.every(([name, value]) => info.variableValues[name] === value) &&
    views.every(([viewFor, view]) => viewFor(context, info) === view);
}

const MOST_VARIANTS = 8;
const known = new WeakMap<object, CompiledRecords[]>();

/** One function from records to their part of the reply. It is kept for as long as the server keeps the document. */
export function compiledRecordsFor(context: object, info: GraphQLResolveInfo): CompiledRecords {
  const [node = info] = info.fieldNodes;
  const variants = known.get(node) ?? [];
  let compiled = variants.find((each) => each.fits(context, info));
  if (!compiled) known.set(node, [(compiled = compile(context, info)), ...variants].slice(0, MOST_VARIANTS));
  return compiled;
}
