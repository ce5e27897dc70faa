import type { ApolloServerPlugin } from '@apollo/server';
import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  responsePathAsArray,
} from 'graphql';
import type { FieldNode, GraphQLObjectType, GraphQLOutputType, GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import { declaredListOf } from '../graphql/bound-list.js';
import { collectFields } from '../graphql/collect-fields.js';
import type { Collector } from '../graphql/collect-fields.js';
import { createSlot } from '../request/slot.js';

// graphql-js builds arguments, a path and an info object for each field of each record, which is most of the time of a
// wide page. Where no selected field has a resolver, the records are copied in a plain loop instead: graphql-js gets an
// empty list, and the copy takes its place in the reply. Anything unusual is left to graphql-js, errors included.

type Copy = (value: unknown) => unknown;
type Fields = Record<string, unknown>;

interface Member {
  readonly key: string;
  readonly name: string;
  readonly copy: Copy;
}

/** Most records already have just the selected fields, in order and in their final form. */
function isShown(record: Fields, members: readonly Member[]): boolean {
  let count = 0;
  for (const name in record) {
    const member = members[count++];
    const value = record[name];
    if (member?.key !== name || member.copy(value) !== value) return false;
  }
  return count === members.length;
}

function objectCopy(type: GraphQLObjectType, nodes: readonly FieldNode[], collector: Collector): Copy | undefined {
  const members: Member[] = [];
  let isFlat = true;
  for (const [key, fieldNodes] of collectFields(nodes, collector)) {
    const name = fieldNodes[0].name.value;
    const field = type.getFields()[name];
    const copy = field ? !field.resolve && copyOf(field.type, fieldNodes, collector) : (): string => type.name;
    if (!copy || key === '__proto__') return undefined;
    members.push({ key, name, copy });
    isFlat &&= key === name && !fieldNodes[0].selectionSet;
  }
  const blank = Object.fromEntries(members.map(({ key }) => [key, null]));
  return (record) => {
    if (isFlat && isShown(record as Fields, members)) return record;
    const shown: Fields = { ...blank };
    for (const { key, name, copy } of members) shown[key] = copy((record as Fields)[name]);
    return shown;
  };
}

function presentCopy(type: GraphQLOutputType, nodes: readonly FieldNode[], collector: Collector): Copy | undefined {
  if (isLeafType(type)) return (value) => type.serialize(value);
  if (isObjectType(type)) return objectCopy(type, nodes, collector);
  const item = isListType(type) ? copyOf(type.ofType, nodes, collector) : undefined;
  return item && ((items) => (items as unknown[]).map(item));
}

function copyOf(type: GraphQLOutputType, nodes: readonly FieldNode[], collector: Collector): Copy | undefined {
  const copy = presentCopy(getNullableType(type), nodes, collector);
  const isRequired = isNonNullType(type);
  return (
    copy &&
    ((value) => {
      if (value != null) return copy(value);
      if (isRequired) throw new TypeError('A required value is missing.');
      return null;
    })
  );
}

const copies = new WeakMap<FieldNode, Copy | undefined>();

function copyFor(info: GraphQLResolveInfo): Copy | undefined {
  const node = info.fieldNodes.length === 1 ? info.fieldNodes[0] : undefined;
  if (node && copies.has(node)) return copies.get(node);
  const deciders = new Set<string>();
  const copy = copyOf(info.returnType, info.fieldNodes, { info, deciders });
  if (node && deciders.size === 0) copies.set(node, copy);
  return copy;
}

function pageTypesOf(schema: GraphQLSchema): Set<GraphQLObjectType> {
  // With interfaces or unions, a fragment might not apply to the type that it is spread in.
  if (Object.values(schema.getTypeMap()).some(isAbstractType)) return new Set();
  const lists = Object.values(schema.getQueryType()?.getFields() ?? {}).filter(declaredListOf);
  return new Set(lists.map((field) => getNamedType(field.type) as GraphQLObjectType));
}

const pending = createSlot<{ path: (string | number)[]; records: unknown }[]>('copied records');

function resolveRecords({ records }: Fields, _: unknown, context: object, info: GraphQLResolveInfo): unknown {
  const copied = pending.get(context);
  const copy = copied && copyFor(info);
  if (!copy) return records;
  try {
    copied.push({ path: responsePathAsArray(info.path), records: copy(records) });
    return [];
  } catch {
    return records;
  }
}

export function directRecordsPlugin(schema: GraphQLSchema): ApolloServerPlugin {
  for (const pageType of pageTypesOf(schema)) {
    const { records } = pageType.getFields();
    if (records) records.resolve ??= resolveRecords;
  }
  const listener: Awaited<ReturnType<NonNullable<ApolloServerPlugin['requestDidStart']>>> = {
    async willSendResponse({ contextValue, response: { body } }) {
      const data = body.kind === 'single' ? body.singleResult.data : undefined;
      for (const { path, records } of pending.get(contextValue) ?? []) {
        const key = path.pop() ?? '';
        // An error beside the records may have nulled their page.
        const page = path.reduce((parent, step) => parent?.[step] as Fields | null, data);
        if (page) page[key] = records;
      }
    },
  };
  return {
    async requestDidStart({ contextValue }) {
      pending.set(contextValue, []);
      return listener;
    },
  };
}
