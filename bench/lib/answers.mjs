import { isDeepStrictEqual } from 'node:util';
import { progress } from './progress.mjs';

const CURSORS = 500;
const AT_ONCE = 10;

export async function post(server, request) {
  const body = JSON.stringify(server.contender.body(request));
  const response = await fetch(`http://127.0.0.1:${server.port}/graphql`, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      accept: 'application/json',
      ...(request.token && { authorization: `Bearer ${request.token}` }),
    },
    body,
    signal: AbortSignal.timeout(60_000),
  });
  return { body, status: response.status, text: await response.text() };
}

export async function ask(server, request) {
  const { body, status, text } = await post(server, request);
  const reply = status === 200 ? JSON.parse(text) : undefined;
  if (!reply || reply.errors) throw server.failure(`it answered ${status} ${text.slice(0, 1000)}\nto ${body}`);
  server.answered++;
  return server.contender.page(reply);
}

/** The servers spell a moment differently, and their cursors are their own. All else must be the same. */
function normalize({ records, total, hasNext }) {
  const withMoment = (record) =>
    record.issuedAt ? { ...record, issuedAt: new Date(record.issuedAt).toISOString() } : record;
  return { records: records.map(withMoment), total, hasNext };
}

/** Gives each request that has a `seek` this server's own cursor for the row that `seek` finds. */
async function withCursors(server, requests) {
  if (!requests[0].seek) return requests;
  const withCursor = async (request) => {
    const { endCursor } = await ask(server, request.seek);
    if (!endCursor) throw server.failure(`it gave no cursor for ${JSON.stringify(request.seek)}`);
    return { ...request, after: endCursor };
  };
  const result = [];
  while (result.length < Math.min(CURSORS, requests.length)) {
    result.push(...(await Promise.all(requests.slice(result.length, result.length + AT_ONCE).map(withCursor))));
  }
  return result;
}

async function checkAnswers(entries, count) {
  for (let index = 0; index < count; index++) {
    const pages = await Promise.all(entries.map(({ server, requests }) => ask(server, requests[index])));
    const request = entries[0].requests[index];
    const expected = normalize(pages[0]);
    if (expected.records.length === 0 || (request.total && !(expected.total >= expected.records.length))) {
      throw new Error(`${entries[0].server.title} gave no rows, or a wrong total, for ${JSON.stringify(request)}`);
    }
    const other = pages.findIndex((page) => !isDeepStrictEqual(normalize(page), expected));
    if (other < 0) continue;
    const answers = [0, other].map((at) => `${entries[at].server.title}: ${JSON.stringify(normalize(pages[at]))}`);
    throw new Error(`The answers differ for ${JSON.stringify(request)}\n${answers.join('\n')}`);
  }
}

/** Returns `{ server, requests }` for each server, once they have all given the same rows for the first requests. */
export async function checkedEntries(label, servers, requests, count) {
  progress(`${label}: checking ${count} answers`);
  const entries = await Promise.all(
    servers.map(async (server) => ({ server, requests: await withCursors(server, requests) })),
  );
  await checkAnswers(entries, count);
  return entries;
}
