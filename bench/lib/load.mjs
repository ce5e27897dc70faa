// The load generator shares its cores with the server and the database, so it does as little as it can:
// requests are rendered beforehand, and a reply is only framed and searched for errors.
import { connect } from 'node:net';

const SILENCE_MS = 60_000;
const HEAD_END = Buffer.from('\r\n\r\n');
const LAST_CHUNK = Buffer.from('\r\n0\r\n\r\n');
const ERRORS = Buffer.from('"errors"');
const readBuffer = Buffer.allocUnsafe(256 * 1024);

export function render(server, request) {
  const body = JSON.stringify(server.contender.body(request));
  const authorization = request.token ? `authorization: Bearer ${request.token}\r\n` : '';
  return Buffer.from(
    `POST /graphql HTTP/1.1\r\nhost: 127.0.0.1:${server.port}\r\ncontent-type: application/json\r\n` +
      `${authorization}accept: application/json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
  );
}

function isWhole(reply) {
  const headEnd = reply.indexOf(HEAD_END);
  if (headEnd < 0) return false;
  const length = /\ncontent-length: *(\d+)/i.exec(reply.latin1Slice(0, headEnd));
  if (length) return reply.length >= headEnd + HEAD_END.length + Number(length[1]);
  return LAST_CHUNK.equals(reply.subarray(-LAST_CHUNK.length));
}

/** Keeps one request in flight on one connection, until `next` has no more. */
function converse(server, next, latencies) {
  return new Promise((resolve, reject) => {
    let sentAt;
    let partial;
    const fail = (what) => {
      reject(server.failure(what));
      socket.destroy();
    };
    const send = () => {
      const request = next();
      if (!request) {
        resolve();
        socket.destroy();
        return;
      }
      sentAt = performance.now();
      socket.write(request);
    };
    const receive = (length) => {
      const chunk = readBuffer.subarray(0, length);
      const reply = partial ? Buffer.concat([partial, chunk]) : chunk;
      if (!isWhole(reply)) {
        partial = reply === chunk ? Buffer.from(chunk) : reply;
        return;
      }
      partial = undefined;
      latencies.push(performance.now() - sentAt);
      if (reply.latin1Slice(9, 12) === '200' && !reply.includes(ERRORS)) send();
      else fail(`a request failed.\n${reply.toString('utf8', 0, 1500)}`);
    };
    const onread = { buffer: readBuffer, callback: receive };
    const socket = connect({ host: '127.0.0.1', port: server.port, noDelay: true, onread }, send);
    socket.setTimeout(SILENCE_MS, () => fail(`no reply in ${SILENCE_MS / 1000} seconds.`));
    socket.on('error', (error) => fail(error.message));
    socket.on('end', () => fail('it closed a connection.'));
  });
}

/** Sends what `next` returns, and gives the latencies in ms, sorted. One failed request fails the whole load. */
export async function sendAll(server, connections, next) {
  const latencies = [];
  let isOver = false;
  const nextUnlessOver = () => (isOver ? undefined : next());
  try {
    await Promise.all(Array.from({ length: connections }, () => converse(server, nextUnlessOver, latencies)));
  } finally {
    isOver = true;
  }
  server.answered += latencies.length;
  return Float64Array.from(latencies).sort();
}
