import { createCatalog } from './catalog.js';
import type { List } from './catalog.js';
import { connect } from './connection.js';
import type { Connection, ConnectionOptions } from './connection.js';
import { ProviderError } from './provider-error.js';
import { shapeOf } from './record-shape.js';
import type { RecordShape } from './record-shape.js';

/** One call of a provider, on one list. */
export interface Session {
  readonly connection: Connection;
  readonly list: List;
  readonly shape: RecordShape;
}

interface CallOptions {
  signal?: AbortSignal | undefined;
  fields?: unknown;
}

export type WithList = <Result>(
  resource: string,
  options: CallOptions,
  work: (session: Session) => Promise<Result>,
) => Promise<Result>;

/** After these, the caller's rights or the server's configuration may not be what `lists` said. */
const OUTDATING = ['UNAUTHENTICATED', 'FORBIDDEN', 'NOT_OFFERED', 'GRAPHQL_VALIDATION_FAILED'];

export function createSessions(options: ConnectionOptions): WithList {
  if (typeof options.url !== 'string' || !options.url) throw new TypeError('"url" must be the GraphQL endpoint.');
  const catalog = createCatalog();
  return async (resource, { signal, fields }, work) => {
    const connection = await connect(options, signal);
    const list = await catalog.find(connection, resource);
    try {
      return await work({ connection, list, shape: shapeOf(list, fields) });
    } catch (error) {
      if (error instanceof ProviderError && OUTDATING.includes(error.code ?? '')) catalog.forget();
      throw error;
    }
  };
}
