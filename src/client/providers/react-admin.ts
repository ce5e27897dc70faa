import { actionIn, runAction, runActionMany } from './action.js';
import { compare, fieldNamed, joined, requireOwnFilter } from './conditions.js';
import type { ConnectionOptions } from './connection.js';
import { deleteMany, deleteOne } from './delete.js';
import type { Id } from './ids.js';
import { searchOf } from './react-admin-filter.js';
import { readList, readMany, readOne } from './read.js';
import type { Search } from './read.js';
import { createSessions } from './session.js';
import type { Session } from './session.js';
import { updateMany, updateOne } from './update.js';
import { memberOf } from './values.js';
import { createOne } from './write.js';

interface CallParams {
  /** `fields` adds to what is selected. With `actionMeta`, an update runs that action. */
  meta?: unknown;
  signal?: AbortSignal;
}

interface ListParams extends CallParams {
  pagination?: { page: number; perPage: number };
  sort?: { field: string; order: string };
  filter?: unknown;
}

type AnyRecord = Record<string, unknown> & { id: Id };
type Method<Params> = <Data = AnyRecord>(resource: string, params: CallParams & Params) => Promise<{ data: Data }>;
type ListMethod<Params> = <Data = AnyRecord>(
  resource: string,
  params: Params,
) => Promise<{ data: Data[]; total: number }>;
type BulkMethod<Params> = (resource: string, params: CallParams & Params) => Promise<{ data: Id[] }>;

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- react-admin lets each caller name its record type */

/** Fits react-admin's `DataProvider`. */
export interface ReactAdminProvider {
  getList: ListMethod<ListParams>;
  getOne: Method<{ id: Id }>;
  getMany: <Data = AnyRecord>(
    resource: string,
    params: CallParams & { ids: readonly Id[] },
  ) => Promise<{ data: Data[] }>;
  getManyReference: ListMethod<ListParams & { target: string; id: Id }>;
  create: Method<{ data: object }>;
  update: Method<{ id: Id; data: object; previousData?: object }>;
  updateMany: BulkMethod<{ ids: readonly Id[]; data: object }>;
  delete: Method<{ id: Id; previousData?: object }>;
  deleteMany: BulkMethod<{ ids: readonly Id[] }>;
  supportAbortSignal: boolean;
}

function listSearch(session: Session, { pagination, sort, filter }: ListParams): Search {
  const isPaged = pagination && pagination.perPage !== -1 && pagination.perPage !== Infinity;
  return {
    ...searchOf(session, filter),
    sorts: sort?.field ? [sort] : [],
    paging: isPaged ? { page: pagination.page, size: pagination.perPage } : undefined,
  };
}

/** A data provider for react-admin. A resource is a list's name. */
export function reactAdminProvider(options: ConnectionOptions): ReactAdminProvider {
  const withList = createSessions(options);
  const method =
    <Params extends CallParams>(work: (session: Session, params: Params) => Promise<object>) =>
    (resource: string, params: Params = {} as Params) =>
      withList(resource, { signal: params.signal, fields: memberOf(params.meta, 'fields') }, (session) =>
        work(session, params),
      ) as Promise<never>;
  const idsOf = (records: readonly { id: Id }[]): Id[] => records.map(({ id }) => id);

  return {
    supportAbortSignal: true,
    getList: method((session, params) => readList(session, listSearch(session, params))),
    getOne: method(async (session, { id }) => ({ data: await readOne(session, id) })),
    getMany: method(async (session, { ids }) => ({ data: await readMany(session, ids) })),
    getManyReference: method((session, { target, id, ...params }) => {
      const search = listSearch(session, params);
      requireOwnFilter(session, target);
      // With no id nothing refers to it, where an empty filter would let every row through.
      const exactly = {
        op: 'EQ',
        value: id,
        ...(fieldNamed(session, target)?.ignoreCase && { ignoreCase: false }),
      } as const;
      const refers = ((id as Id | null) ?? '') === '' ? false : compare(session, target, exactly);
      return readList(session, { ...search, where: joined('AND', [refers ?? false, search.where]) });
    }),
    create: method(async (session, { data }) => ({ data: await createOne(session, data) })),
    update: method(async (session, { id, data, previousData, meta }) => {
      const action = actionIn(session, meta);
      if (!action) return { data: await updateOne(session, id, data, { before: previousData }) };
      return { data: (await runAction(session, action, id, data, { before: previousData })) ?? { id } };
    }),
    updateMany: method(async (session, { ids, data, meta }) => {
      const action = actionIn(session, meta);
      if (!action) return { data: idsOf(await updateMany(session, ids, data)) };
      return { data: [...(await runActionMany(session, action, ids, data))].map(([id, record]) => record?.id ?? id) };
    }),
    delete: method(async (session, { id, previousData }) => ({ data: await deleteOne(session, id, previousData) })),
    deleteMany: method(async (session, { ids }) => ({ data: idsOf(await deleteMany(session, ids)) })),
  };
}
