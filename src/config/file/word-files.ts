import { dirname, resolve } from 'node:path';
import { StartupError } from '../startup-error.js';
import type { Config } from './config-shape.js';
import { decode } from './decode.js';
import type { Problems } from './problems.js';
import { parseWordList } from './word-list.js';

export type ReadFile = (path: string) => Promise<Uint8Array>;

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
};

async function readWords(file: string, read: ReadFile): Promise<string[]> {
  const bytes = await read(file).catch((error: unknown) => {
    const { code = 'unknown cause' } = error as NodeJS.ErrnoException;
    throw new StartupError(`Cannot read ${file}: ${CAUSES[code] ?? code}.`);
  });
  return parseWordList(file, decode(file, bytes));
}

/** Puts the words of each `bannedWords: { file }` in its place. Fields that name one file share one list. */
export async function readWordFiles(
  configFile: string,
  { types }: Config,
  problems: Problems,
  read: ReadFile,
): Promise<void> {
  const lists = new Map<string, string[]>();
  for (const [type, { fields }] of Object.entries(types)) {
    for (const [name, field] of Array.isArray(fields) ? [] : Object.entries(fields)) {
      const rules = field?.rules;
      if (!rules?.bannedWords || Array.isArray(rules.bannedWords)) continue;
      const file = resolve(dirname(configFile), rules.bannedWords.file);
      try {
        lists.set(file, (rules.bannedWords = lists.get(file) ?? (await readWords(file, read))));
      } catch (error) {
        if (!(error instanceof StartupError)) throw error;
        problems.add(['types', type, 'fields', name, 'rules', 'bannedWords', 'file'], error.message);
        delete rules.bannedWords;
      }
    }
  }
}

/** A field's rules as the library takes them. */
export function withWordsRead<Rules extends { bannedWords?: string[] | { file: string } }>(
  rules: Rules | undefined,
): (Omit<Rules, 'bannedWords'> & { bannedWords?: string[] }) | undefined {
  const bannedWords = rules?.bannedWords;
  if (bannedWords && !Array.isArray(bannedWords)) throw new Error(`${bannedWords.file} has not been read.`);
  return rules && { ...rules, bannedWords };
}
