import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { alternatives, closest, quoted } from '../../request/suggest.js';
import { StartupError } from '../startup-error.js';
import { configShape } from './config-shape.js';
import type { Config } from './config-shape.js';
import { decode } from './decode.js';
import type { At, Problems } from './problems.js';
import { explain, flatten } from './shape-issues.js';
import type { Issue } from './shape-issues.js';
import { isMapping, Source } from './source.js';
import { readWordFiles } from './word-files.js';
import type { ReadFile } from './word-files.js';

export interface ConfigFile {
  /** While there are problems, this is only the part of the file that is well formed. It must not be served. */
  config: Config;
  problems: Problems;
}

export async function readConfig(file: string, read: ReadFile = readFile): Promise<ConfigFile> {
  const { config, problems } = parseConfig(file, await readConfigBytes(file, read));
  await readWordFiles(file, config, problems, read);
  return { config, problems };
}

export function readConfigBytes(file: string, read: ReadFile = readFile): Promise<Uint8Array> {
  return read(file).catch((error: unknown) => {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new StartupError(`There is no file ${file}. "querygate init" writes one.`);
    throw new StartupError(`Cannot read ${file}: ${code === 'EISDIR' ? 'it is a folder' : (code ?? 'unknown cause')}.`);
  });
}

/** Reports each malformed part and takes it out, until what is left has the right shape. */
export function parseConfig(file: string, bytes: Uint8Array): ConfigFile {
  const source = new Source(file, decode(file, bytes));
  const { problems } = source;
  if (!isMapping(source.value)) {
    problems.add([], 'The file must be a mapping with "version", "types" and "lists". "querygate init" writes one.');
    throw problems.toError();
  }
  const removed = new Set<string>();
  for (;;) {
    const result = configShape.safeParse(source.value);
    if (result.success) return { config: result.data, problems };
    const issues = flatten(result.error.issues);
    // Misspelt keys go first: once they are mended, "table is missing" and its like no longer arise.
    if (mendKeys(source, issues)) continue;
    for (const issue of issues) {
      const value = source.get(issue.at);
      const isEffect = value === undefined ? removed.has(issue.at.join('\0')) : isEmptied(issue, problems);
      if (!isEffect) problems.add(issue.at, explain(issue, value));
    }
    const wrong = issues.map(({ at }) => (source.get(at) === undefined ? at.slice(0, -1) : at));
    if (wrong.some((at) => at.length === 0)) {
      if (source.value.version !== undefined) throw problems.toError();
      source.value.version = 1;
    }
    // From the end, so that the indexes of the items still to go hold.
    const distinct = new Map(wrong.filter((at) => at.length > 0).map((at) => [at.join('\0'), at]));
    for (const [id, at] of [...distinct].sort(([, a], [, b]) => laterFirst(a, b))) {
      removed.add(id);
      source.remove(at);
    }
  }
}

function isEmptied(issue: Issue, problems: Problems): boolean {
  return issue.code === 'too_small' && problems.has(issue.at);
}

function laterFirst(a: At, b: At): number {
  const index = (at: At): number => (typeof at.at(-1) === 'number' ? Number(at.at(-1)) : 0);
  return b.length - a.length || index(b) - index(a);
}

function mendKeys(source: Source, issues: readonly Issue[]): boolean {
  const unknown = issues.filter((issue) => issue.code === 'unrecognized_keys');
  // Inner keys first, while the paths to them hold.
  for (const { at, keys } of unknown.sort((a, b) => b.at.length - a.at.length)) {
    const allowed = keysAt(configShape, at).filter((key) => key !== '$schema');
    for (const key of keys) {
      source.problems.add([...at, key], `Unknown key ${quoted(key)}. ${alternatives(key, allowed)}`);
      const guess = closest(key, allowed);
      if (guess === undefined || source.get([...at, guess]) !== undefined) source.remove([...at, key]);
      else {
        source.rename(at, key, guess);
        source.problems.mark([...at, guess]);
      }
    }
  }
  return unknown.length > 0;
}

function keysAt(shape: unknown, at: At): string[] {
  const [step, ...rest] = at;
  if (shape instanceof z.ZodOptional || shape instanceof z.ZodNullable) return keysAt(shape.unwrap(), at);
  if (shape instanceof z.ZodPipe) return keysAt(shape.in, at);
  if (shape instanceof z.ZodUnion) return shape.options.flatMap((option) => keysAt(option, at));
  if (shape instanceof z.ZodArray) return typeof step === 'number' ? keysAt(shape.element, rest) : [];
  if (shape instanceof z.ZodRecord) return typeof step === 'string' ? keysAt(shape.valueType, rest) : [];
  if (!(shape instanceof z.ZodObject)) return [];
  return step === undefined ? Object.keys(shape.shape) : keysAt(shape.shape[step], rest);
}
