import { parse } from 'yaml';
import type { Table } from '../../catalog/catalog.js';
import type { Config } from '../file/config-shape.js';
import { decisionsOn } from './decisions.js';
import type { DraftType } from './draft.js';
import { draftLists } from './draft-lists.js';
import { listLines, optionsOf, typeLines } from './render.js';
import { JSON_LACKS_DRAFTS } from './write-initial-config.js';
import type { InitOptions, InitReport } from './write-initial-config.js';

function present(parts: Record<string, object>): Record<string, object> {
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => Object.keys(part).length > 0));
}

function parsed(lines: readonly string[]): object {
  return (parse(lines.join('\n')) as object | null) ?? {};
}

/** JSON has no comments, and nothing may be served unasked. So what is new is told, for the reader to copy in. */
export function newsAsJson(
  types: readonly DraftType[],
  isChosen: (table: Table) => boolean,
  config: Config,
  { out, writes = false }: InitOptions,
): Omit<InitReport, 'skipped'> {
  const fresh = types.filter(({ isInFile }) => !isInFile);
  // This comes first, as it gives the types their `version` and `fill`.
  const lists = draftLists(fresh, writes, config);
  const members = types
    .filter(({ isInFile }) => isInFile)
    .map(({ name, table, fields, relations }): [string, object] => {
      const newFields = fields.filter(({ isNew, isSecret }) => isNew && !isSecret && isChosen(table));
      const newRelations = relations.filter(
        ({ isNew, isGuess, target }) => isNew && !isGuess && (isChosen(table) || fresh.includes(target)),
      );
      return [
        name,
        present({
          fields: Object.fromEntries(newFields.map((field) => [field.name, optionsOf(field, table) ?? {}])),
          relations: Object.fromEntries(newRelations.map((relation) => [relation.name, relation.options])),
        }),
      ];
    });
  const news = present({
    types: { ...present(Object.fromEntries(members)), ...parsed(fresh.flatMap(typeLines)) },
    lists: parsed(lists.flatMap(listLines)),
  });
  if (Object.keys(news).length === 0) return { summary: `Nothing is new for ${out}.`, decisions: [] };
  const decisions = decisionsOn(lists, writes);
  return {
    summary: `${out} is JSON, which has no comments, so it is unchanged. Copy in what you want:\n${JSON.stringify(news, null, 2)}`,
    decisions: decisions.length > 0 ? [...decisions, JSON_LACKS_DRAFTS] : [],
  };
}
