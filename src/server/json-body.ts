import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { exceeded } from '../limits/breach.js';
import type { Breach } from '../limits/breach.js';
import { parseKeepingDigits } from '../values/exact-json.js';
import { HttpRefusal } from './reply.js';

export interface BodyLimits {
  bodyBytes: number;
  nesting: number;
}

const refuse = (status: number, { message, extensions }: Breach): HttpRefusal =>
  new HttpRefusal(status, message, extensions);

const tooLarge = (max: number): HttpRefusal =>
  refuse(413, exceeded('bodyBytes', max, 'The request body is too large.'));

/** Reads a JSON body, or throws an HttpRefusal. `beforeReading` runs once the headers have passed. */
export async function readJsonBody(
  request: IncomingMessage,
  limits: BodyLimits,
  beforeReading?: () => void,
): Promise<unknown> {
  const { 'content-length': length, 'content-type': type, 'content-encoding': encoding } = request.headers;
  if (Number(length) > limits.bodyBytes) throw tooLarge(limits.bodyBytes);
  if (encoding && encoding.toLowerCase() !== 'identity') {
    throw new HttpRefusal(415, 'The request body must not be compressed.');
  }
  const charset = type === 'application/json' ? undefined : charsetOf(type);
  beforeReading?.();

  const text = decode(await readBytes(request, limits.bodyBytes), charset);
  if (isNestedDeeper(text, limits.nesting)) {
    throw refuse(400, exceeded('nesting', limits.nesting, 'The JSON body is nested too deeply.'));
  }
  try {
    return parseKeepingDigits(text);
  } catch (error) {
    throw new HttpRefusal(400, `The request body is not valid JSON: ${(error as Error).message}.`);
  }
}

/** Only JSON is taken, which a page from another origin cannot send without asking first. */
function charsetOf(contentType = ''): string | undefined {
  if (!/^\s*application\/json\s*(;|$)/i.test(contentType)) {
    throw new HttpRefusal(415, 'A POST request needs the header "Content-Type: application/json".');
  }
  return /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1]?.toLowerCase();
}

function readBytes(request: IncomingMessage, max: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const onEnd = (): void => resolve(Buffer.concat(chunks, size));
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= max) return void chunks.push(chunk);
      request.off('data', onData).off('end', onEnd);
      chunks.length = 0;
      reject(tooLarge(max));
    };
    request.on('data', onData).on('end', onEnd);
    request.on('error', () => reject(new HttpRefusal(400, 'The request body ended early.')));
  });
}

/** A byte order mark wins over the declared charset. Bytes that do not decode are refused, never replaced. */
function decode(bytes: Buffer, declared = 'utf-8'): string {
  let charset = declared;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) charset = 'utf-16le';
  else if (bytes[0] === 0xfe && bytes[1] === 0xff) charset = 'utf-16be';
  else if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) charset = 'utf-8';
  else if (charset === 'utf-8' && isUtf8(bytes)) return bytes.toString();

  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_ENCODING_NOT_SUPPORTED') {
      throw new HttpRefusal(415, 'The charset of the request is not supported. Send UTF-8.');
    }
    throw new HttpRefusal(400, `The request body is not valid ${charset.toUpperCase()}.`);
  }
}

function isNestedDeeper(json: string, max: number): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (inString) {
      if (character === '\\') index++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > max) return true;
  }
  return false;
}
