import { GraphQLBoolean, GraphQLNonNull, GraphQLObjectType, GraphQLString } from 'graphql';
import type { GraphQLFieldConfig, GraphQLNamedType } from 'graphql';
import { hasPolicy } from '../model/resolve-rule.js';
import { verdictOf } from '../model/rule-columns.js';
import type { Verdict } from '../model/rule-columns.js';
import type { ResolvedRule } from '../model/resolved-rule.js';
import { isAuthorized } from '../model/visibility.js';
import { mayUseWrite } from '../plan/write/resolve-writes.js';
import type { ResolvedWrite } from '../plan/write/resolve-writes.js';
import { policyFor } from '../policy/policy.js';
import { WRITES, mutationsOf } from '../request/writes.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import { authorize } from './authorize.js';
import type { BoundList } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';
import type { RecordType } from './record-type.js';

interface Permission {
  readonly allowed: boolean;
  readonly message: string | null;
}

export const PERMISSION = 'WritePermission';
const ALLOWED: Permission = { allowed: true, message: null };
const NOT_OFFERED: Permission = { allowed: false, message: null };

function permissionType(added: Map<string, GraphQLNamedType>): GraphQLObjectType {
  const type =
    (added.get(PERMISSION) as GraphQLObjectType | undefined) ??
    new GraphQLObjectType({
      name: PERMISSION,
      fields: {
        allowed: { type: new GraphQLNonNull(GraphQLBoolean) },
        message: { type: GraphQLString, description: 'Why not, where the rule that refuses has a message.' },
      },
    });
  added.set(PERMISSION, type);
  return type;
}

/** All that is tested of a row before this write changes it. That the caller can read it is known already. */
function verdictFor({ list, action, named }: ResolvedWrite): Verdict {
  const { entity } = list;
  const { kind } = WRITES[action];
  const { before, rulesBefore } = policyFor({ entity }, kind === 'upsert' ? 'update' : kind, named);
  const live: ResolvedRule = { kind: 'live', entity };
  const state: ResolvedRule = before === 'deleted' ? { kind: 'not', part: live } : live;
  return verdictOf(entity, { kind: 'all', parts: [state, { kind: 'listed', list }, ...rulesBefore] });
}

function permissionField(
  bound: BoundList,
  write: ResolvedWrite,
  { column, checks }: Verdict,
  type: GraphQLObjectType,
): GraphQLFieldConfig<ListRecord, object> {
  return {
    type: new GraphQLNonNull(type),
    resolve(record, _, context, info) {
      const failed = record[column.fieldName] as number | null | undefined;
      if (failed === undefined) throw new TypeError('"can" is known only for records that a list or a write has read.');
      const access = accessOf(executionOf(context, info), bound.callerOf);
      const guards = { guards: bound.authorization?.write };
      const answer = (): Permission => {
        if (!mayUseWrite(write, access.viewer) || !isAuthorized(guards, access.viewer)) return NOT_OFFERED;
        return failed === null ? ALLOWED : { allowed: false, message: checks[failed]?.message ?? null };
      };
      if (!guards.guards?.length) return answer();
      return authorize(bound, { context, info }, (viewer) => isAuthorized(guards, viewer)).then(answer);
    },
  };
}

/** The field `can` of a type with a policy or an action. It has a field for each mutation by key, of any of its lists. */
export function canFieldOf(
  recordType: RecordType,
  lists: readonly BoundList[],
  added: Map<string, GraphQLNamedType>,
): GraphQLFieldConfig<ListRecord, object> | undefined {
  const { entity, type } = recordType;
  const writes = lists
    .filter(({ list }) => list.entity === entity)
    .flatMap((bound) => bound.record?.writes.map((write) => ({ bound, write })) ?? [])
    .filter(({ write }) => WRITES[write.action].by === 'key');
  if (!writes.some(({ write }) => hasPolicy(entity) || write.named)) return undefined;
  const mutations = writes.map(({ bound, write }) => {
    const name = mutationsOf(bound.record?.name ?? '', write.action, write.named?.name)[0]?.name ?? '';
    const verdict = verdictFor(write);
    return { name, column: verdict.column, field: permissionField(bound, write, verdict, permissionType(added)) };
  });
  const columns = new Map(mutations.map(({ name, column }) => [name, column]));
  recordType.fields.set('can', { kind: 'can', property: 'can', rules: {}, columns });
  const fields = Object.fromEntries(mutations.map(({ name, field }) => [name, field]));
  return {
    type: new GraphQLNonNull(new GraphQLObjectType({ name: `${type.name}Can`, fields })),
    description: 'What the caller may do to this record, by its roles and the rules that are tested before a write.',
    resolve: (record) => record,
  };
}
