import type { IncomingMessage, ServerResponse } from 'node:http';

/** Lets the listed origins, or `*`, read replies. Credentials are never allowed: tokens travel in a header. */
export function createCors(origins: readonly string[]): (request: IncomingMessage, response: ServerResponse) => void {
  const allowed = new Set(origins.map(normalizeOrigin));

  return (request, response) => {
    if (allowed.size === 0) return;
    response.setHeader('vary', 'Origin');
    const { origin, 'access-control-request-headers': requestedHeaders } = request.headers;
    if (origin === undefined || !(allowed.has(origin) || allowed.has('*'))) return;

    response.setHeader('access-control-allow-origin', allowed.has('*') ? '*' : origin);
    if (request.method !== 'OPTIONS') return;
    response.setHeader('access-control-allow-methods', 'GET, POST');
    response.setHeader('access-control-max-age', 7200);
    if (requestedHeaders) response.setHeader('access-control-allow-headers', requestedHeaders);
  };
}

/** Browsers send an origin in lower case, with no default port and no trailing slash. */
function normalizeOrigin(text: string): string {
  return /^https?:/i.test(text) && URL.canParse(text) ? new URL(text).origin : text;
}
