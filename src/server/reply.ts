import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';

export type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

export const JSON_TYPE = 'application/json; charset=utf-8';
export const TEXT_TYPE = 'text/plain; charset=utf-8';

/** A request that is refused before it reaches GraphQL. */
export class HttpRefusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly extensions: { code: string; limit?: string } = { code: 'BAD_REQUEST' },
  ) {
    super(message);
  }
}

export function send(
  response: ServerResponse,
  status: number,
  headers: OutgoingHttpHeaders,
  body: string | Buffer,
): void {
  headers['content-length'] = Buffer.byteLength(body);
  response.writeHead(status, headers).end(body);
}

const LINGER_MS = 5000;

/** Replies with one GraphQL error, also while the client is still sending. */
export function sendError(response: ServerResponse, status: number, error: object): void {
  const body = JSON.stringify({ errors: [error] });
  const request = response.req;
  if (request.complete) {
    send(response, status, { 'content-type': JSON_TYPE }, body);
    return;
  }

  // Closing a socket with unread data resets it, and the client would see that in place of the reply.
  // So the reply goes out whole, and ends only after the rest of the request is thrown away.
  response.writeHead(status, { 'content-type': JSON_TYPE, 'content-length': Buffer.byteLength(body) }).write(body);
  const linger = setTimeout(() => response.destroy(), LINGER_MS).unref();
  response.once('close', () => clearTimeout(linger));
  request.once('end', () => response.end()).resume();
}
