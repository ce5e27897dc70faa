import type { ListInfo, ListInputInfo, ListRelatedInfo } from '../../request/capabilities.js';
import { DEFAULT_LIMITS } from '../../request/limits.js';
import { ask } from './connection.js';
import type { Connection } from './connection.js';
import { ProviderError, refusal } from './provider-error.js';

export interface Input extends Pick<
  ListInputInfo,
  | 'name'
  | 'kind'
  | 'type'
  | 'required'
  | 'nullable'
  | 'writeOnly'
  | 'masked'
  | 'hiddenOnSomeRows'
  | 'container'
  | 'itemType'
> {
  key: readonly string[];
  /** Missing below the depth that is asked for. */
  fields?: readonly Input[];
  /** For children, the field that has a child's version. */
  version?: string | null | undefined;
  isForeignKey?: boolean;
  /** For links and children: the caller is not shown what tells them apart, so it cannot say which are to stay. */
  hidesKey?: boolean;
}

/** A list as the providers ask for it. */
export interface List extends Omit<ListInfo, 'writes' | 'related'> {
  key: readonly string[];
  record: string | null;
  version: string | null;
  related: readonly Pick<ListRelatedInfo, 'name' | 'many' | 'from' | 'to' | 'key' | 'version' | 'columns'>[];
  writes: readonly { action: string; name: string | null; fields: readonly Input[]; atMost: number | null }[];
}

export interface Catalog {
  /** The list as this caller may use it. */
  find: (connection: Connection, name: string) => Promise<List>;
  forget: () => void;
}

const KEPT_MS = 5 * 60_000;
const KEPT_CALLERS = 16;

export const isName = (text: unknown): text is string => typeof text === 'string' && /^[_A-Za-z]\w*$/.test(text);

const nest = (members: string, inner: string, depth: number): string =>
  depth === 1 ? members : `${members} ${inner} { ${nest(members, inner, depth - 1)} }`;

const FIELDS = 'fields { name path type ops choices { name label } ignoreCase autoLike container itemType }';
const LISTS = `{ lists {
  name recordType key record version can orders keyword facets buckets ${FIELDS}
  columns { path type order filter } defaultOrder { column direction nulls } metrics { field fns }
  limits { ${Object.keys(DEFAULT_LIMITS).join(' ')} }
  relations { ${nest(`name ${FIELDS}`, 'relations', 4)} }
  related { name many from to key version columns { path type order } }
  writes { action name atMost fields { ${nest('name kind type required nullable writeOnly masked hiddenOnSomeRows key container itemType', 'fields', 6)} } }
} }`;

/** `lists` differs from one caller to the next, so it is kept by the headers that it was asked with. */
export function createCatalog(): Catalog {
  const kept = new Map<string, { lists: Promise<List[]>; until: number }>();

  function load(connection: Connection, caller: string): Promise<List[]> {
    // Other calls wait for this too, so it does not end with the one that started it.
    const lists = ask({ ...connection, signal: undefined }, LISTS).then((data) => data.lists as List[]);
    kept.delete(caller);
    kept.set(caller, { lists, until: Date.now() + KEPT_MS });
    for (const oldest of [...kept.keys()].slice(0, -KEPT_CALLERS)) kept.delete(oldest);
    lists.catch(() => kept.delete(caller));
    return lists;
  }

  return {
    forget: () => kept.clear(),
    async find(connection, name) {
      connection.signal?.throwIfAborted();
      const caller = JSON.stringify([...connection.headers]);
      const entry = kept.get(caller);
      const named = (lists: List[]): List | undefined => lists.find((list) => list.name === name);
      const known = entry && entry.until > Date.now() && named(await unlessAborted(entry.lists, connection.signal));
      if (known) return known;
      const lists = await unlessAborted(load(connection, caller), connection.signal);
      const list = named(lists);
      if (list) return list;
      if (isName(name)) await throwIfDenied(connection, `{ ${name} { current } }`);
      const names = lists.map((each) => each.name).join(', ') || 'none';
      throw refusal('NOT_FOUND', `No list is named ${JSON.stringify(name)}. A resource is a list's name: ${names}.`);
    },
  };
}

/** `lists` leaves out both what does not exist and what is closed to the caller. Only the server can say which. */
export async function throwIfDenied(connection: Connection, harmless: string): Promise<void> {
  await ask(connection, harmless).catch((error: unknown) => {
    if (!(error instanceof ProviderError) || error.status !== 400) throw error;
  });
}

function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    signal?.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}
