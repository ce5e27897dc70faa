import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { atEnd } from './cleanup.mjs';

const [VARINT, FIXED_64, BYTES] = [0, 1, 2];

/** The values of one length-delimited field of a protobuf message. */
function fieldOf(message, wanted) {
  const found = [];
  let at = 0;
  const varint = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = message.readUInt8(at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  };
  while (at < message.length) {
    const tag = varint();
    const type = tag & 7;
    if (type === VARINT) varint();
    else if (type !== BYTES) at += type === FIXED_64 ? 8 : 4;
    else {
      const length = varint();
      if (tag >> 3 === wanted) found.push(message.subarray(at, at + length));
      at += length;
    }
  }
  return found;
}

/** An OTLP/HTTP receiver that only stores what it gets. `count` decodes it, once the timing is over. */
export async function startSpanReceiver() {
  const batches = [];
  const server = createServer((request, response) => {
    buffer(request).then(
      (body) => {
        batches.push(body);
        response.writeHead(200, { 'content-type': 'application/x-protobuf' }).end();
      },
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => server.close().closeAllConnections());

  const count = () => {
    const spans = batches
      .flatMap((batch) => fieldOf(batch, 1))
      .flatMap((resourceSpans) => fieldOf(resourceSpans, 2))
      .flatMap((scopeSpans) => fieldOf(scopeSpans, 2));
    const traceIds = new Set(spans.map((span) => fieldOf(span, 1)[0].toString('hex')));
    return { spans: spans.length, traces: traceIds.size };
  };
  return { url: `http://127.0.0.1:${server.address().port}`, count };
}
