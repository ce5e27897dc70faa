import { isObjectType } from 'graphql';
import type { GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import { getMetadataStorage } from 'type-graphql';
import type { AuthCheckerFn, AuthCheckerInterface, BuildSchemaOptions, ResolverData } from 'type-graphql';
import { describeList } from '../list/describe-list.js';
import type { Entity, Guard } from '../model/entity.js';
import type { Caller } from '../model/type-options.js';
import { isAuthorized, mayUse, viewerOf } from '../model/visibility.js';
import type { ResolvedWrite } from '../plan/write/resolve-writes.js';
import { fieldsOpenTo } from '../policy/readable-history.js';
import { declaredListOf, fieldsOf, withNestedLists } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';
import { lineageOf, rolesOn } from './type-metadata.js';

type Asking = Pick<ResolverData, 'context' | 'info'>;
type Options = Pick<BuildSchemaOptions, 'authChecker' | 'container' | 'resolvers'>;

export interface Authorization {
  readonly check: AuthCheckerFn<object, unknown>;
  /** On the list's own resolver methods. TypeGraphQL enforces these; `lists` only reports them. */
  readonly query: readonly Guard[];
  readonly write: readonly Guard[];
}

function checkerOf({ authChecker, container }: Options): Authorization['check'] {
  // TypeGraphQL takes whatever has a prototype for a class.
  if (!authChecker?.prototype) return authChecker as Authorization['check'];
  const Checker = authChecker as new () => AuthCheckerInterface<object, unknown>;
  let own: AuthCheckerInterface<object, unknown> | undefined;
  return async (data, roles) => {
    const host = container && ('get' in container ? container : container(data));
    const checker = host ? ((await host.get(Checker, data)) as InstanceType<typeof Checker>) : (own ??= new Checker());
    return checker.check(data, roles);
  };
}

export function addAuthorization(schema: GraphQLSchema, options: Options): void {
  const check = checkerOf(options);
  const { queries, fieldExtensions } = getMetadataStorage();
  const classes = new Set(options.resolvers.flatMap(lineageOf));
  const guardOn = (typeName: string, fieldName: string, target: object, method: string): Guard[] => {
    const roles = classes.has(target) && rolesOn(target, method);
    return roles ? [{ typeName, fieldName, roles }] : [];
  };
  for (const field of fieldsOf(schema)) {
    const { bound, list, nesting } = declaredListOf(field) ?? {};
    if (!bound) continue;
    if (nesting) {
      bound.authorization = { check, query: [], write: [] };
      continue;
    }
    const query = queries
      .filter(({ schemaName }) => schemaName === field.name)
      .flatMap(({ target, methodName }) => guardOn('Query', field.name, target, methodName));
    const write = fieldExtensions
      .filter(({ extensions }) => extensions.querygateWrites === list)
      .flatMap(({ target, fieldName }) => guardOn('Mutation', fieldName, target, fieldName));
    bound.authorization = { check, query, write };
  }
}

/** A checker that reads the row decides row by row, so it cannot open a field on all of them. */
async function passes(check: Authorization['check'], guard: Guard, { context, info }: Asking): Promise<boolean> {
  const { typeName, fieldName, roles } = guard;
  const reads: unknown[] = [];
  const refuse = (): never => {
    reads.push(guard);
    throw new TypeError('There is no row to decide by.');
  };
  const isOperation = typeName === 'Query' || typeName === 'Mutation';
  const root: unknown = isOperation
    ? info.rootValue
    : new Proxy({}, { get: refuse, has: refuse, ownKeys: refuse, getPrototypeOf: refuse });
  const type = info.schema.getType(typeName);
  const parentType = isObjectType(type) ? type : info.parentType;
  const returnType = parentType.getFields()[fieldName]?.type ?? info.returnType;
  const ofField: GraphQLResolveInfo = { ...info, parentType, fieldName, returnType };
  try {
    const verdict: unknown = await check({ root, args: {}, context, info: ofField }, [...roles]);
    return Boolean(verdict) && reads.length === 0;
  } catch {
    // Checkers refuse by throwing, too.
    return false;
  }
}

/**
 * Has the `authChecker` decide each guard that `consult` meets, once in a request, and adds those that it passes to the
 * request's viewer. Planning cannot wait for a checker, so this comes first.
 */
export async function authorize(bound: BoundList, asking: Asking, consult: (viewer: Caller) => unknown): Promise<void> {
  const check = bound.authorization?.check;
  if (!check) return;
  const execution = executionOf(asking.context, asking.info);
  const access = accessOf(execution, bound.callerOf);
  const met = new Set<Guard>();
  consult(viewerOf(access.caller, (guard) => Boolean(met.add(guard))));
  if (met.size === 0) return;

  const { asked, passed } = (execution.verdicts ??= {
    asked: new Map<Guard, Promise<void>>(),
    passed: new Set<Guard>(),
  });
  access.viewer = viewerOf(access.caller, (guard) => passed.has(guard));
  const decide = async (guard: Guard): Promise<void> => {
    if (await passes(check, guard, asking)) passed.add(guard);
  };
  for (const guard of met) if (!asked.has(guard)) asked.set(guard, decide(guard));
  await Promise.all(asked.values());
}

/** What any use of a list may touch: its whitelist, its key, and the orders of the children that it leads to. */
function consultList({ list, record, guards }: BoundList, viewer: Caller): void {
  describeList(list, viewer);
  isAuthorized({ guards }, viewer);
  if (list.entity.history) fieldsOpenTo(list.entity.history, viewer);
  for (const { rules } of record?.key ?? []) isAuthorized(rules, viewer);
  const reached = new Set<Entity>([list.entity]);
  for (const { relations } of reached) {
    for (const { target, order } of relations.values()) {
      reached.add(target);
      for (const { path } of order) mayUse(path, viewer);
    }
  }
}

export function authorizeList(bound: BoundList, asking: Asking): Promise<void> {
  return authorize(bound, asking, (viewer) => withNestedLists(bound).map((each) => consultList(each, viewer)));
}

export function authorizeWrite(bound: BoundList, write: ResolvedWrite, asking: Asking): Promise<void> {
  const consultRow = ({ fields, add }: ResolvedWrite['shape'], viewer: Caller): void => {
    for (const field of [...fields, ...add]) {
      for (const { rules } of [field, ...('key' in field ? field.key : [])]) isAuthorized(rules, viewer);
      if (field.kind === 'children') consultRow(field.shape, viewer);
    }
  };
  return authorize(bound, asking, (viewer) => {
    for (const each of withNestedLists(bound)) consultList(each, viewer);
    consultRow(write.shape, viewer);
  });
}
