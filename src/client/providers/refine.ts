import { actionIn, runAction, runActionMany } from './action.js';
import { fieldNamed } from './conditions.js';
import type { ConnectionOptions } from './connection.js';
import { deleteMany, deleteOne } from './delete.js';
import type { Id } from './ids.js';
import { ProviderError, refusal } from './provider-error.js';
import { readList, readMany, readOne } from './read.js';
import type { Search } from './read.js';
import { custom } from './refine-custom.js';
import type { CustomParams } from './refine-custom.js';
import { testOf } from './refine-filter.js';
import type { RefineFilter } from './refine-filter.js';
import type { DataRecord } from './record-shape.js';
import { createSessions } from './session.js';
import type { Session } from './session.js';
import { createShownRecords } from './shown-records.js';
import { updateMany, updateOne } from './update.js';
import { memberOf } from './values.js';
import { createMany, createOne } from './write.js';

interface ResourceParams {
  resource: string;
  /** `fields` adds to what is selected, and `signal` aborts. With `actionMeta`, an update runs that action. */
  meta?: object;
}

interface RefineListParams extends ResourceParams {
  /** `current` is Refine 4's name for `currentPage`. */
  pagination?: { currentPage?: number; current?: number; pageSize?: number; mode?: 'client' | 'server' | 'off' };
  sorters?: readonly { field: string; order: string }[];
  filters?: readonly RefineFilter[];
}

type RefineRecord = Record<string, unknown> & { id: Id };

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- Refine lets each caller name its record type */
type OneMethod<Params> = <Data = RefineRecord>(params: ResourceParams & Params) => Promise<{ data: Data }>;
type ManyMethod<Params> = <Data = RefineRecord>(params: ResourceParams & Params) => Promise<{ data: Data[] }>;

/** Fits Refine's `DataProvider`. */
export interface RefineProvider {
  getList: <Data = RefineRecord>(params: RefineListParams) => Promise<{ data: Data[]; total: number }>;
  getOne: OneMethod<{ id: Id }>;
  getMany: ManyMethod<{ ids: readonly Id[] }>;
  create: OneMethod<{ variables: unknown }>;
  createMany: ManyMethod<{ variables: readonly unknown[] }>;
  update: OneMethod<{ id: Id; variables: unknown }>;
  updateMany: ManyMethod<{ ids: readonly Id[]; variables: unknown }>;
  deleteOne: OneMethod<{ id: Id; variables?: unknown }>;
  deleteMany: ManyMethod<{ ids: readonly Id[] }>;
  getApiUrl: () => string;
  custom: <Data = Record<string, unknown>>(params: CustomParams) => Promise<{ data: Data }>;
}

function signalIn(meta: unknown): AbortSignal | undefined {
  return (memberOf(meta, 'signal') ?? memberOf(memberOf(meta, 'queryContext'), 'signal')) as AbortSignal | undefined;
}

function listSearch(session: Session, { pagination = {}, sorters = [], filters = [] }: RefineListParams): Search {
  const { current = 1, currentPage = current, pageSize = 10, mode = 'server' } = pagination;
  // Refine's own examples search with a filter on `q`.
  const search = fieldNamed(session, 'q')
    ? undefined
    : filters.find(
        ({ field, operator, value }) =>
          field === 'q' && /^(eq|contains)$/.test(operator) && typeof (value ?? '') === 'string',
      );
  return {
    where: testOf(session, { operator: 'and', value: filters.filter((filter) => filter !== search) }),
    keyword: search?.value as string | undefined,
    sorts: sorters,
    paging: mode === 'server' ? { page: currentPage, size: pageSize } : undefined,
  };
}

/** A data provider for Refine. A resource is a list's name. */
export function refineProvider(options: ConnectionOptions): RefineProvider {
  const withList = createSessions(options);
  const shown = createShownRecords();
  const method =
    <Params extends ResourceParams>(work: (session: Session, params: Params) => Promise<object>) =>
    async (params: Params): Promise<never> => {
      const { resource, meta } = params;
      if (memberOf(meta, 'gqlQuery') ?? memberOf(meta, 'gqlMutation'))
        throw refusal('BAD_REQUEST', 'Only "custom" takes a GraphQL document. Select more with "meta.fields".');
      const call = { signal: signalIn(meta), fields: memberOf(meta, 'fields') };
      return (await withList(resource, call, (session) => work(session, params))) as never;
    };
  const noteStale =
    (resource: string, id: Id) =>
    (error: unknown): never => {
      if (error instanceof ProviderError && error.code === 'STALE_VERSION') shown.outdated(resource, id);
      throw error;
    };
  /** A record that an action has taken out of the caller's sight is only its id. */
  const afterAction = (resource: string, id: Id, record: DataRecord | null): DataRecord => {
    shown.deleted(resource, id);
    return record ? (shown.listed(resource, [record])[0] as DataRecord) : { id };
  };

  return {
    getApiUrl: () => options.url,
    custom: async (params) => ({ data: (await custom(options, params, signalIn(params.meta))) as never }),
    getList: method(async (session, params) => {
      const { data, total } = await readList(session, listSearch(session, params));
      return { data: shown.listed(params.resource, data), total };
    }),
    getOne: method(async (session, { resource, id }) => ({ data: shown.opened(resource, await readOne(session, id)) })),
    getMany: method(async (session, { resource, ids }) => ({
      data: shown.listed(resource, await readMany(session, ids)),
    })),
    create: method(async (session, { resource, variables }) => ({
      data: shown.opened(resource, await createOne(session, variables)),
    })),
    createMany: method(async (session, { resource, variables }) => ({
      data: shown.listed(resource, await createMany(session, variables)),
    })),
    update: method(async (session, { resource, id, variables, meta }) => {
      const [held, later] = [shown.inForm(resource, id), shown.latest(resource, id)];
      const action = actionIn(session, meta);
      if (action) {
        const running = runAction(session, action, id, variables, { before: held, later });
        return { data: afterAction(resource, id, await running.catch(noteStale(resource, id))) };
      }
      // A version among the values says which of the two they came from.
      const [version, latest] = [variables, later].map((each) => memberOf(each, session.list.version ?? ''));
      const seen = version != null && version === latest ? { before: later } : { before: held, later };
      const record = await updateOne(session, id, variables, seen).catch(noteStale(resource, id));
      return { data: shown.opened(resource, record) };
    }),
    updateMany: method(async (session, { resource, ids, variables, meta }) => {
      const action = actionIn(session, meta);
      if (action) {
        const done = await runActionMany(session, action, ids, variables);
        return { data: [...done].map(([id, record]) => afterAction(resource, id, record)) };
      }
      const records = await updateMany(session, ids, variables);
      for (const { id } of records) shown.outdated(resource, id);
      return { data: shown.listed(resource, records) };
    }),
    deleteOne: method(async (session, { resource, id, variables }) => {
      const data = await deleteOne(session, id, variables, shown.latest(resource, id)).catch(noteStale(resource, id));
      shown.deleted(resource, id);
      return { data };
    }),
    deleteMany: method(async (session, { resource, ids }) => {
      const data = await deleteMany(session, ids);
      for (const { id } of data) shown.deleted(resource, id);
      return { data };
    }),
  };
}
