import { StartupError } from '../startup-error.js';

/** The text of a file in any Unicode encoding that YAML allows, with `\n` line ends. */
export function decode(file: string, bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw new StartupError(`${file}:1:1: The file is in UTF-32. Save it as UTF-8.`);
  try {
    return tidy(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const lines = tidy(new TextDecoder(encoding).decode(bytes)).split('\n');
    const line = lines.findIndex((text) => text.includes('\uFFFD'));
    const column = lines[line]?.indexOf('\uFFFD') ?? 0;
    throw new StartupError(
      `${file}:${line + 1}:${column + 1}: This is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`,
    );
  }
}

/** Without a byte-order mark, the zero bytes of the first character, which is ASCII, tell the encoding. */
export function encodingOf([a, b, c, d]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return (a === 0xff && b === 0xfe) || b === 0 ? 'utf-16le' : 'utf-8';
}

function tidy(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}
