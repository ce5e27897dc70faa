import { isUniqueOn, sameNames, uniqueKeys } from '../../catalog/catalog.js';
import type { ForeignKey } from '../../catalog/catalog.js';
import { numbered, upperFirst } from '../names.js';
import { lowerName } from './draft.js';
import type { DraftRelation, DraftType } from './draft.js';
import { wordsOf } from '../audit/words.js';
import { camelCase, isReservedMember, plural } from './naming.js';

/** A foreign key between two types that are both being written. */
interface Edge {
  from: DraftType;
  to: DraftType;
  key: ForeignKey;
}

/** To-one relations choose their names first, since theirs follow from a column. */
export function addRelations(types: readonly DraftType[]): void {
  const byId = new Map(types.map((type) => [type.table.id, type]));
  const edgesByType = types.map((from) => edgesOf(from, byId));

  for (const edge of edgesByType.flat()) {
    const role = roleOf(edge);
    const options = { type: edge.to.name, column: oneOrMany(edge.key.columns) };
    const isPlain = role.endsWith(edge.to.name) || role === lowerName(edge.to);
    addRelation(edge.from, [role, isPlain ? `${role}Record` : role + edge.to.name], {
      target: edge.to,
      kind: 'toOne',
      columns: edge.key.columns,
      options,
    });
  }
  for (const edges of edgesByType) {
    const [first, second] = edges;
    const isJoinTable = first && second && edges.length === 2 && joins(first, second);
    if (isJoinTable) {
      addThrough(first, second);
      addThrough(second, first);
    }
    const pointing = edges.flatMap(({ key }) => key.columns);
    for (const edge of edges) {
      const hasOwnData = edge.from.table.columns.some(({ name }) => !pointing.includes(name));
      if (!isJoinTable || hasOwnData) addInverse(edge, edges);
    }
  }
}

function edgesOf(from: DraftType, byId: ReadonlyMap<number, DraftType>): Edge[] {
  const canRead = ({ table }: DraftType, names: readonly string[]): boolean =>
    table.columns.every(({ name, readable }) => readable || !names.includes(name));
  const edges: Edge[] = [];
  for (const key of from.table.foreignKeys) {
    const to = byId.get(key.targetId);
    const isRepeat = edges.some((edge) => edge.to === to && sameNames(edge.key.columns, key.columns));
    if (to && !isRepeat && !key.hasPeriod && canRead(from, key.columns) && canRead(to, key.references))
      edges.push({ from, to, key });
  }
  return edges;
}

function joins(first: Edge, second: Edge): boolean {
  const columns = [...new Set([...first.key.columns, ...second.key.columns])];
  const isPair = first.key.columns.length < columns.length && second.key.columns.length < columns.length;
  return isPair && uniqueKeys(first.from.table).some((unique) => sameNames(unique, columns));
}

function addThrough(near: Edge, far: Edge): void {
  const table = near.from.spelling;
  const isAmbiguous =
    near.from.table.foreignKeys.filter(({ targetId }) => targetId === far.key.targetId).length > 1 ||
    near.from.table.foreignKeys.filter(({ targetId }) => targetId === near.key.targetId).length > 1;
  const through = isAmbiguous ? { table, from: oneOrMany(near.key.columns), to: oneOrMany(far.key.columns) } : table;
  const name = plural(roleOf(far));
  addRelation(near.to, [name, `${name}Via${near.from.name}`], {
    target: far.to,
    kind: 'through',
    columns: near.key.columns,
    through: near.from.table,
    options: { type: far.to.name, through },
  });
}

function addInverse(edge: Edge, siblings: readonly Edge[]): void {
  const { from, to, key } = edge;
  const isOne = isUniqueOn(from.table, key.columns);
  const name = isOne ? lowerName(from) : plural(lowerName(from));
  const precise = `${name}By${upperFirst(roleOf(edge))}`;
  const isAmbiguous = from === to || siblings.some((other) => other !== edge && other.to === to);
  const isTree = from === to && !isOne && roleOf(edge) === 'parent';
  const options = { type: from.name, foreignColumn: oneOrMany(key.columns), ...(isOne && { one: true }) };
  const wishes = [...(isTree ? ['children'] : []), ...(isAmbiguous ? [] : [name]), precise];
  addRelation(to, wishes, { target: from, kind: isOne ? 'inverseToOne' : 'toMany', columns: key.columns, options });
}

/** `author` for `author_id`. A key that says nothing of the kind takes the name of the type it points at. */
function roleOf({ key, to }: Edge): string {
  const telling = key.columns.length === 1 ? key.columns : key.columns.filter((name) => !key.references.includes(name));
  const words = telling.length === 1 ? wordsOf(telling.join()) : [];
  const role = camelCase(/^(id|uuid|code|key|fk|no)$/.test(words.at(-1) ?? '') ? words.slice(0, -1) : words);
  return /^[a-z]/.test(role) ? role : lowerName(to);
}

function oneOrMany(columns: readonly string[]): unknown {
  return columns.length === 1 ? columns[0] : columns;
}

export function addRelation(type: DraftType, wishes: readonly string[], relation: Omit<DraftRelation, 'name'>): void {
  const isTaken = (name: string): boolean =>
    isReservedMember(name) || [...type.fields, ...type.relations].some((member) => member.name === name);
  const name = wishes.find((wish) => !isTaken(wish)) ?? numbered(wishes.at(-1) ?? '', isTaken);
  type.relations.push({ name, ...relation });
}
