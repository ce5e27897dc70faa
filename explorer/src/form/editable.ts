import type { ListInfo } from '../../../src/client/index.js';
import type { Input, Related, Write } from '../api/list-info.js';
import { relatedOf } from '../api/related.js';
import { pathsOf } from '../api/selection.js';
import type { Path } from '../api/selection.js';
import { titleFields } from '../api/titles.js';
import { holdsRows, partsOf } from './edits.js';

/** `lists` is read to a depth, and inputs whose parts lie beyond it cannot be drawn. */
function complete(inputs: readonly Input[] = []): Input[] {
  return inputs
    .map((input) => ({ ...input, fields: complete(input.fields) }))
    .filter(({ kind, fields }) => kind === 'VALUE' || fields.length > 0);
}

/** Leaves out, at any depth, the links and children whose keys cannot be read as they are. */
function withKnownKeys(inputs: readonly Input[]): Input[] {
  const hidesKeys = ({ kind, writeOnly, key = [], fields }: Input): boolean =>
    writeOnly ||
    fields.some((part) => (kind === 'LINKS' || key.includes(part.name)) && (part.masked || part.writeOnly));
  return inputs
    .filter((input) => !holdsRows(input) || !hidesKeys(input))
    .map((input) => ({ ...input, fields: withKnownKeys(input.fields) }));
}

/** Links and children are replaced whole, so a record's are offered only where the present ones can be read. */
export function editable(list: ListInfo, write: Write): Write {
  const isReadable = ({ name, kind }: Input): boolean =>
    kind === 'VALUE' ||
    kind === 'REFERENCE' ||
    Boolean(list.related?.some((each) => each.name === name && each.key.length));
  const fields = write.action === 'UPDATE' ? withKnownKeys(write.fields.filter(isReadable)) : write.fields;
  return { ...write, fields: complete(fields) };
}

function inputPaths(lists: readonly ListInfo[], inputs: readonly Input[], related: readonly Related[]): Path[] {
  return inputs.flatMap((input): Path[] => {
    if (input.writeOnly) return [];
    if (input.kind === 'VALUE') return [[input.name]];
    const relation = related.find(({ name }) => name === input.name);
    if (input.kind !== 'CHILDREN')
      return pathsOf([...partsOf(input), ...(relation ? titleFields(relation) : [])], input.name);
    const own = inputPaths(lists, input.fields, relatedOf(lists, relation?.recordType));
    return [...own, ...(relation?.version ? [[relation.version]] : [])].map((path) => [input.name, ...path]);
  });
}

/** What an edit form reads of its record. */
export function editPaths(lists: readonly ListInfo[], list: ListInfo, write: Write): Path[] {
  const related = list.related ?? [];
  const readable = [...list.columns.map(({ path }) => path[0]), ...related.map(({ name }) => name)];
  const inputs = [...write.fields, ...write.add].filter(({ name }) => readable.includes(name));
  return [
    ...pathsOf([...(list.key ?? []), ...titleFields(list), ...(list.version ? [list.version] : [])]),
    ...inputPaths(lists, inputs, related),
  ];
}
