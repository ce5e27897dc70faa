import type { ListInfo } from '../../request/capabilities.js';
import type { BasePageRequest } from '../../request/types.js';
import type { ConnectionOptions } from './connection.js';
import type { Id } from './ids.js';
import { askPage } from './read.js';
import { createSessions } from './session.js';

/** What a grid needs of the server. */
export interface ListClient {
  /** The list's entry in `lists`, without its writes, children and related types. */
  describe: (list: string) => Promise<ListInfo>;
  /** A page with all the list's columns, and an `id` for each record. */
  page: (
    list: string,
    request?: BasePageRequest,
    signal?: AbortSignal,
  ) => Promise<{ records: (Record<string, unknown> & { id: Id })[]; total: number }>;
}

export function listClient(options: ConnectionOptions): ListClient {
  const withList = createSessions(options);
  return {
    describe: (name) =>
      withList(name, {}, async ({ list: { writes: _writes, can: _can, related: _related, ...info } }) => info),
    page: (name, request = {}, signal) =>
      withList(name, { signal }, async (session) => {
        const { shape } = session;
        const page = await askPage(session, request, `total current size records ${shape.flatSelection}`);
        const start = (page.current - 1) * page.size;
        return { records: page.records.map((row, index) => shape.recordOf(row, start + index)), total: page.total };
      }),
  };
}
