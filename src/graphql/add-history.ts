import { GraphQLList, GraphQLNonNull, GraphQLObjectType, GraphQLString, getNamedType } from 'graphql';
import type { GraphQLFieldConfig, GraphQLNamedType, GraphQLSchema } from 'graphql';
import { publicKeyOf } from '../execute/write/job.js';
import { describeList } from '../list/describe-list.js';
import type { ListOptions } from '../list/list-options.js';
import { resolveList } from '../list/resolve-list.js';
import type { Relation } from '../model/entity.js';
import { historyRelation } from '../model/history.js';
import { isAuthorized } from '../model/visibility.js';
import { selectionDenial } from '../plan/access.js';
import { observerOf } from '../plan/events.js';
import { planListWhere } from '../plan/fixed-conditions.js';
import { readableFields } from '../policy/readable-history.js';
import { markPlain } from '../reply/plain-fields.js';
import { describeWhitelist } from '../request/description.js';
import { assertHistory } from '../sql/build/history-sql.js';
import { HISTORY } from '../sql/decode/decode-record.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import { declaredListOf, fieldsOf } from './bound-list.js';
import type { BoundList, DeclaredList } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';
import { historyFieldsOf } from './history-fields.js';
import { scalars } from './host-setup.js';
import { planNested } from './nested-lists.js';
import { reported } from './observed.js';
import { createSelectionReader } from './read-selection.js';
import type { Field, FieldSource, RecordType, RecordTypes } from './record-type.js';
import { lineageOf, rolesOn } from './type-metadata.js';

const WHITELIST: ListOptions = {
  filters: { at: 'all', actor: 'all', action: 'all' },
  defaultOrder: [{ column: 'at', direction: 'DESC' }],
};

const boundLists = new WeakMap<Relation, BoundList>();

/** `model` is the page type of any list, since all have the same fields. */
function createTypes(model: GraphQLObjectType): { change: GraphQLObjectType; page: GraphQLObjectType } {
  const change = new GraphQLObjectType({
    name: 'Change',
    description: 'One write to a record.',
    fields: {
      at: { type: new GraphQLNonNull(GraphQLString), description: 'When its transaction began.' },
      actor: { type: GraphQLString, description: 'The `sub` claim of the caller.' },
      action: {
        type: new GraphQLNonNull(GraphQLString),
        description: '`create`, `update`, `delete`, `restore` or the name of an action.',
      },
      changes: {
        type: new GraphQLNonNull(scalars.json),
        description: '`[old, new]` for each field that changed, of those that the caller may read.',
      },
    },
  });
  for (const field of Object.values(change.getFields())) markPlain(field, { property: field.name });
  const records = { type: new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(change))) };
  return {
    change,
    page: new GraphQLObjectType({ name: 'ChangePage', fields: { ...model.toConfig().fields, records } }),
  };
}

const resolveHistory: GraphQLFieldConfig<ListRecord, object>['resolve'] = (record, _, context, info) => {
  const { relation: via, image, reader } = record[HISTORY] ?? {};
  const [bound, history] = [via && boundLists.get(via), via?.target.history];
  // No rule was tested on what an author's own resolver returns.
  if (!bound || !history || !image || !reader)
    throw new TypeError('"history" is known only for records that a list or a write has read.');
  const { owner } = history;
  const { em, signal } = reader;
  try {
    const execution = executionOf(context, info);
    const access = accessOf(execution, bound.callerOf);
    if (!isAuthorized(bound, access.viewer)) throw selectionDenial(access.caller, bound.list.name);
    assertHistory(history, em);
    const { load } = planNested(bound, info.parentType.getFields().history as Field, info, execution);
    const readable = Object.fromEntries(readableFields(history, access).map(({ property }) => [property, true]));
    const key = [JSON.stringify(publicKeyOf(owner, image)), JSON.stringify(readable), ...image.keys(owner.key)];
    // The loader reports its own errors, once for all the records.
    return load({ em, via, signal }, key);
  } catch (error) {
    throw reported(error, observerOf(context)?.list(bound.list.name), bound.list);
  }
};

function bindHistory(
  owner: RecordType,
  change: GraphQLObjectType,
  lists: readonly [BoundList, ...BoundList[]],
): { bound: BoundList; relation: Relation } {
  const relation = historyRelation({ owner: owner.entity, fields: historyFieldsOf(owner) });
  const entity = relation.target;
  const own = lists.filter(({ list }) => list.entity === owner.entity);
  const timeoutMs = Math.max(...(own.length > 0 ? own : lists).map(({ list }) => list.timeoutMs));
  const options = { ...WHITELIST, timeoutMs, roles: relation.rules.roles };
  const list = resolveList(`${owner.type.name}.history`, entity, options, entity.report);
  planListWhere(list, entity.report);
  const fields = Array.from(entity.columns, ([property, column]): [string, FieldSource] => [
    property,
    { kind: 'column', property, column, rules: {}, form: property === 'changes' ? 'json' : 'text' },
  ]);
  const recordType = { type: change, typeClass: Object, entity, fields: new Map(fields) };
  const [{ cursors, callerOf, prepare, authorization }] = lists;
  // An `@Authorized` on the class guards each of its fields, and so this one.
  const guards = lineageOf(owner.typeClass).flatMap((type) => {
    const roles = authorization && rolesOn(type, 'history');
    return roles ? [{ typeName: owner.type.name, fieldName: 'history', roles }] : [];
  });
  const bound: BoundList = {
    list,
    recordType,
    readSelection: createSelectionReader(recordType),
    cursors,
    callerOf,
    prepare,
    authorization: authorization && { check: authorization.check, query: [], write: [] },
    guards: guards.length > 0 ? guards : undefined,
  };
  boundLists.set(relation, bound);
  return { bound, relation };
}

/** Gives each type with `history` that field. To the rest of querygate it is a nested list like any other. */
export function addHistoryFields(
  schema: GraphQLSchema,
  recordTypes: RecordTypes,
  added: Map<string, GraphQLNamedType>,
): void {
  const owners = [...recordTypes.all()].filter(({ entity }) => entity.options.history);
  const listFields = fieldsOf(schema).filter((field) => declaredListOf(field)?.bound);
  const [[model], [first, ...others]] = [listFields, listFields.flatMap((field) => declaredListOf(field)?.bound ?? [])];
  const request = model?.args.find(({ name }) => name === 'request');
  if (owners.length === 0 || !model || !first || !request) return;
  const { change, page } = createTypes(getNamedType(model.type) as GraphQLObjectType);
  const takenType = [change.name, page.name].find((name) => schema.getType(name));
  const occupied = new Set(owners.filter(({ type }) => 'history' in type.getFields()));
  for (const owner of owners) {
    const { type, entity } = owner;
    const taken = occupied.has(owner) ? `field ${type.name}.history` : takenType && `type ${takenType}`;
    if (taken) {
      entity.report(['history'], `This adds the ${taken}, and that name is taken. Rename the other.`);
      continue;
    }
    const { bound, relation } = bindHistory(owner, change, [first, ...others]);
    const querygate: DeclaredList = {
      list: { entity: Object, options: WHITELIST },
      recordClass: Object,
      nesting: { relation: undefined, takesRoot: false },
      bound,
    };
    const history = {
      type: new GraphQLNonNull(page),
      description: `The writes to this record, newest first.\n\n${describeWhitelist(describeList(bound.list, undefined))}`,
      args: { request: { type: request.type } },
      resolve: resolveHistory,
      extensions: { querygate },
    };
    Object.assign(type.getFields(), new GraphQLObjectType({ name: type.name, fields: { history } }).getFields());
    const nested = { field: type.getFields().history as Field, bound, relation, isNamed: true };
    owner.fields.set('history', {
      kind: 'authored',
      property: 'history',
      rules: { ...relation.rules, guards: bound.guards },
      nested,
    });
    added.set(change.name, change).set(page.name, page);
  }
}
