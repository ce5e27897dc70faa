import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { JSON_TYPE, send } from './reply.js';
import type { Route } from './reply.js';

const FOLDER = fileURLToPath(new URL('../../dist/explorer/', import.meta.url));

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': JSON_TYPE,
  '.map': JSON_TYPE,
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** One route for each built file, so no path from a request ever reaches the file system. Empty if none is built. */
export async function explorerRoutes(): Promise<Map<string, Route>> {
  const routes = new Map<string, Route>();
  const entries = await readdir(FOLDER, { recursive: true, withFileTypes: true }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  });
  for (const entry of entries.filter((candidate) => candidate.isFile())) {
    const file = join(entry.parentPath, entry.name);
    const name = relative(FOLDER, file).replaceAll(sep, '/');
    const route = fileRoute(file);
    routes.set(`/explorer/${name}`, route);
    if (name === 'index.html') routes.set('/explorer', route);
  }
  return routes;
}

function fileRoute(file: string): Route {
  return async (request, response) => {
    const content = await readFile(file);
    const headers = {
      'content-type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream',
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-cache',
      etag: `"${createHash('sha256').update(content).digest('base64url')}"`,
    };
    if (request.headers['if-none-match'] === headers.etag) response.writeHead(304, headers).end();
    else send(response, 200, headers, content);
  };
}
