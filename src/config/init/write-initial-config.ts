import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { listed } from '../../request/suggest.js';
import { StartupError } from '../startup-error.js';
import { counted, decisionsOn } from './decisions.js';
import { draftLists } from './draft-lists.js';
import { draftTypes, surveyDatabase } from './draft-types.js';
import type { DraftOptions } from './draft-types.js';
import { render } from './render.js';

const JSON_SCHEMA = fileURLToPath(new URL('../../../config.schema.json', import.meta.url));

export const JSON_LACKS_DRAFTS = 'JSON has no comments: write a .yaml file to see what is drafted in them.';

export interface InitOptions extends DraftOptions {
  out: string;
  force?: boolean;
}

export interface InitReport {
  /** A line for each table or column that was left out, with the reason. */
  skipped: string[];
  summary: string;
  /** What the reader has to settle. */
  decisions: string[];
}

export async function writeInitialConfig(options: InitOptions): Promise<InitReport> {
  const { out, force = false, env, schemas = [] } = options;
  if (!force && existsSync(out)) throw writeFailure(out, 'EEXIST');
  const { types, skipped } = draftTypes(await surveyDatabase(env), options);
  if (types.length === 0) {
    const place = options.tables?.length ? 'the chosen tables' : listed(schemas.length > 0 ? schemas : ['public']);
    throw new StartupError([`Nothing in ${place} can be served.`, ...skipped].join('\n'));
  }

  const $schema = relative(dirname(resolve(out)), JSON_SCHEMA)
    .replaceAll(sep, '/')
    .replace(/^(?!\.\.\/)/, './');
  const lists = draftLists(types, options.writes ?? false);
  const yaml = render(types, lists, $schema);
  const isJson = /\.json$/i.test(out);
  const text = isJson ? `${JSON.stringify({ $schema, ...(parse(yaml) as object) }, null, 2)}\n` : yaml;
  await writeFile(out, text, { flag: force ? 'w' : 'wx' }).catch((error: unknown) => {
    throw writeFailure(out, (error as NodeJS.ErrnoException).code);
  });

  const drafted = decisionsOn(lists, options.writes ?? false);
  const decisions = [
    `Access: whoever reaches the server can read ${options.writes ? 'and write ' : ''}every list until you add "auth".`,
    'Secrets: they were judged by names and types alone, so read the fields that remain.',
    ...drafted,
    ...(isJson && drafted.length > 0 ? [JSON_LACKS_DRAFTS] : []),
  ];
  return { summary: `Wrote ${out} with ${counted(lists.length, 'list')}.`, skipped, decisions };
}

export function writeFailure(out: string, code = 'unknown cause'): StartupError {
  if (code === 'EEXIST') {
    return new StartupError(
      `${out} exists already. Pass --force to replace it, --update to add to it, or another --out.`,
    );
  }
  const causes: Record<string, string> = { ENOENT: 'its folder does not exist', EISDIR: 'it is a folder' };
  return new StartupError(`Cannot write ${out}: ${causes[code] ?? code}.`);
}
