import { chmod, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { decode } from '../file/decode.js';
import { parseConfig, readConfigBytes } from '../file/read-config.js';
import { DEFAULT_DATABASE, assignDatabases } from '../model/assign-databases.js';
import { StartupError } from '../startup-error.js';
import { AnnotatedFile } from './annotated-file.js';
import { chooser } from './choose-tables.js';
import { counted, decisionsOn } from './decisions.js';
import type { DraftType } from './draft.js';
import { draftLists } from './draft-lists.js';
import { draftTypes, surveyDatabase } from './draft-types.js';
import { newsAsJson } from './news-as-json.js';
import { fieldLine, listLines, optionsOf, relationLine, typeLines } from './render.js';
import { settledBy } from './settled.js';
import { writeFailure } from './write-initial-config.js';
import type { InitOptions, InitReport } from './write-initial-config.js';
import { flow, indented, packed } from './yaml-text.js';

/** Adds what the database has and the file does not, as comments. What a comment names already is not added again. */
export async function updateConfig(options: InitOptions): Promise<InitReport> {
  const { out, env } = options;
  const bytes = await readConfigBytes(out);
  const { config, problems } = parseConfig(out, bytes);
  const [home = DEFAULT_DATABASE] = Object.values(config.routing?.databases ?? {});
  const own = assignDatabases(config, new Map(Object.entries(config.types)), problems, home).get(home);
  if (problems.any) throw problems.toError();

  const survey = await surveyDatabase(env, config.databases?.[home]?.urlEnv, config.routing?.template);
  const settled = settledBy(config, own ?? new Map(), survey.catalog);
  const { types, skipped } = draftTypes(survey, options, settled);
  const isChosen = chooser(options, settled.schemas);
  if (/\.json$/i.test(out) || /^\s*\{/.test(decode(out, bytes)))
    return { ...newsAsJson(types, isChosen, config, options), skipped };

  const file = new AnnotatedFile(out, bytes);
  const { comments } = file;
  const fresh = types.filter(
    ({ isInFile, spelling }) =>
      !isInFile && !new RegExp(`\\btable: ${literally(flow(spelling))}(?![^\\s,}])`).test(comments),
  );
  const members = types
    .filter(({ isInFile }) => isInFile)
    .map((type) => addMembers(file, type, isChosen(type.table), fresh));
  const lists = draftLists(fresh, options.writes ?? false, config);
  if (fresh.length > 0) {
    addEntries(file, 'types', fresh.flatMap(typeLines));
    addEntries(file, 'lists', lists.flatMap(listLines));
  }

  const counts = {
    type: fresh.length,
    field: members.reduce((sum, { fields }) => sum + fields, 0),
    relation: members.reduce((sum, { relations }) => sum + relations, 0),
  };
  const news = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : []));
  if (news.length > 0) await replaceFile(out, file.toBytes());
  const summary =
    news.length > 0 ? `Added to ${out}, commented out: ${news.join(', ')}.` : `Nothing is new for ${out}.`;
  return { summary, skipped, decisions: decisionsOn(lists, options.writes ?? false) };
}

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function addEntries(file: AnnotatedFile, name: 'types' | 'lists', lines: readonly string[]): void {
  const section = file.section([name]);
  if (!section) throw new StartupError(`"${name}" is not written out in the file, so nothing can be added to it.`);
  section.add(section.form === 'mapping' ? lines : [`New for "${name}":`, ...indented(lines)]);
}

function addMembers(
  file: AnnotatedFile,
  { name, table, fields: allFields, relations: allRelations }: DraftType,
  isChosen: boolean,
  fresh: readonly DraftType[],
): { fields: number; relations: number } {
  const at = ['types', name];
  const type = file.section(at);
  // A type on one line shares the comments under it with the types that are commented out there.
  const holder = type ?? file.section(['types']);
  const mentions = holder?.text.match(/#.*/g)?.join('\n') ?? '';
  const isUntold = ({ name: member, isNew }: { name: string; isNew?: boolean }): boolean => {
    const told =
      type?.form === 'mapping' ? mentions : (mentions.match(new RegExp(`New for ${name}\\..*`, 'g')) ?? []).join();
    return isNew === true && !new RegExp(`(?:#|[,:-]) +"?${member}"?(?:[:,]|\\s*#|\\s*$)`, 'm').test(told);
  };
  const fields = isChosen ? allFields.filter(isUntold) : [];
  const relations = allRelations.filter(
    (relation) => isUntold(relation) && (isChosen || fresh.includes(relation.target)),
  );
  const addApart = (key: string, items: readonly string[], section = holder): void => {
    const start = `New for ${name}.${key}: `;
    if (items.length > 0) section?.add(packed(start, items, '', 4, start));
  };

  const inFields = type?.form === 'mapping' ? file.section([...at, 'fields']) : undefined;
  if (inFields?.form === 'mapping') inFields.add(fields.map((field) => fieldLine(field, table)));
  else {
    const items = (isSecret: boolean): string[] =>
      fields
        .filter((field) => field.isSecret === isSecret)
        .map((field) => flow({ [field.name]: optionsOf(field, table) }).slice(2, -2));
    if (inFields?.form === 'sequence')
      inFields.add(items(false).map((item) => (item.includes(':') ? `New for ${name}.fields: ${item}` : `- ${item}`)));
    else addApart('fields', items(false), inFields);
    addApart('fields, but each looks like a secret', items(true), inFields);
  }

  const inRelations = file.section([...at, 'relations']);
  // One "#" is enough for a guess here.
  const lines = relations.map((relation) => relationLine(relation).replace(/^# /, ''));
  if (inRelations?.form === 'mapping') inRelations.add(lines);
  else if (inRelations || type?.form !== 'mapping') for (const line of lines) addApart('relations', [line]);
  else if (lines.length > 0)
    type.add([...(/^\s*# relations:$/m.test(type.text) ? [] : ['relations:']), ...indented(lines)]);
  return { fields: fields.length, relations: relations.length };
}

/** Whole or not at all: a full disk must not cost the file, and `serve --watch` must not read half of it. */
async function replaceFile(out: string, bytes: Uint8Array): Promise<void> {
  const target = await realpath(out);
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(temporary, bytes, { flag: 'wx' });
    await chmod(temporary, (await stat(target)).mode);
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw writeFailure(out, (error as NodeJS.ErrnoException).code);
  }
}
