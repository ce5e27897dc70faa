import { PassThrough } from 'node:stream';
import { expect, test } from '@jest/globals';
import { metered } from '../../src/sql/run/row-meter.js';

function message(type: string, bodyBytes: number): Buffer {
  const bytes = Buffer.alloc(5 + bodyBytes, 'D');
  bytes.write(type);
  bytes.writeUInt32BE(4 + bodyBytes, 1);
  return bytes;
}

test('wherever the chunks end, only the refused rows are kept from the parser', async () => {
  const [head, refused, tail] = [
    [message('2', 0), message('D', 7)],
    [message('D', 30), message('D', 0)],
    [message('C', 9), message('Z', 1)],
  ];
  const notice = message('N', 3);
  const sent = Buffer.concat([...head, refused[0]!, notice, refused[1]!, ...tail]);
  for (let size = 1; size <= sent.length; size++) {
    const parsed: Buffer[] = [];
    const stream = new PassThrough().on('data', (chunk) => parsed.push(chunk));
    let received = 0;
    const meter = { admits: (bytes) => (received += bytes) <= 20, inspect() {}, refusal: () => new Error('too large') };
    const query = async () => {
      for (let at = 0; at < sent.length; at += size) stream.emit('data', sent.subarray(at, at + size));
    };
    await expect(metered({ connection: { stream } } as any, meter, 'drain', query)).rejects.toThrow('too large');
    expect(Buffer.concat(parsed)).toEqual(Buffer.concat([...head, notice, ...tail]));
  }
});
