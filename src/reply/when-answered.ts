// Apollo has no hook that is sure to come first once it has executed: plugins hear of the end in reverse order.

/** Apollo's response, which gets its body as soon as the execution is over. */
export interface Response {
  body?: { readonly kind: string; readonly singleResult?: { readonly data?: unknown } };
}

const WAITING = Symbol('waiting');

type Watched = Response & { [WAITING]?: (data: unknown) => void };

// One setter for all, because one made for a request would keep that request in the old generation.
const WATCHED_BODY = {
  configurable: true,
  set(this: Watched, body: Response['body']): void {
    const work = this[WAITING];
    Reflect.deleteProperty(this, WAITING);
    Object.defineProperty(this, 'body', { value: body, writable: true, enumerable: true });
    work?.(body?.singleResult?.data);
  },
};

/** Calls `work` with the data, before any plugin can read that. */
export function whenAnswered(response: Watched, work: (data: unknown) => void): void {
  const earlier = response[WAITING];
  // The plugin may have been listed twice.
  response[WAITING] = earlier ? (data) => [work, earlier].forEach((each) => each(data)) : work;
  Object.defineProperty(response, 'body', WATCHED_BODY);
}
