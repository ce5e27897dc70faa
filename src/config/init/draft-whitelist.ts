import { fullIndexes, sortedColumns } from '../../catalog/catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import { searchOperator } from '../../column-types/search-operator.js';
import { isNumeric, operatorsFor } from '../../request/operators.js';
import { endingIn, exactly, having, spelt, subjectOf } from '../audit/words.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { canSort } from '../model/resolve-types.js';
import { upperFirst } from '../names.js';
import { servedFields, servedRelations } from './draft.js';
import type { DraftField, DraftRelation, DraftType } from './draft.js';

/** Sorting so few rows needs no index; `advise` starts here too. */
const SMALL_TABLE_ROWS = 10_000;
/** Few enough to choose from. It is over the estimate for a table of one page that was never analysed. */
const SMALL_PARENT_ROWS = 200;
/** A wider parent is no list of choices, however few rows it has so far. */
const SMALL_PARENT_COLUMNS = 8;
const MOST_KEYWORD_FIELDS = 4;
const MOST_CHILD_FACETS = 2;
const MOST_CHILD_DETAILS = 3;

const NAMES = endingIn(
  'name title subject headline label (?:user|nick|first|last|full|sur|file|host)name login handle',
);
const NOT_NAMES = having('class type table column field method time_?zone icon font css');
const CODES = endingIn('slug sku code isbn (?:order|invoice|serial|ticket)_(?:no|number|sn) email');
const PROSE = exactly('description summary');
const CHOICES = endingIn('status state type kind category country currency priority severity role gender');
const MONEY = having('price amount total subtotal cost balance salary fee revenue cents');
const SUMS = endingIn('(?:amount|total|subtotal|revenue)(?:_cents)?');
/** Dates that say nothing of when a row came about, or that are personal. */
const NOT_EVENTS = having(
  'birth birthday birthdate dob born death died last updated? modified modify changed edited deleted? removed expir\\w+ until',
);

const typeOf = ({ column }: DraftField): ReturnType<typeof typeOfColumn> => typeOfColumn(column.type);
const nameOf = ({ column }: DraftField): string => spelt(column.name);

function ownFields(type: DraftType): DraftField[] {
  const pointing = type.table.foreignKeys.flatMap(({ columns }) => columns);
  return servedFields(type).filter(({ column }) => !pointing.includes(column.name));
}

/** The text fields by which people know a row, the most telling first. */
function namingFields(type: DraftType): DraftField[] {
  const texts = ownFields(type).filter((field) => typeOf(field) === 'TEXT');
  const subject = subjectOf(type.table.name);
  const isOwn = (name: string): boolean => `_${subject}`.endsWith(`_${name.replace(/_?(name|title)$/, '')}`);
  const tests = [
    (name: string) => name === 'name',
    (name: string) => name === subject || (NAMES.test(name) && isOwn(name)),
    (name: string) => /^(display_?name|full_?name|user_?name|last_?name)$/.test(name),
    (name: string) => /^(title|subject|label)$/.test(name),
    (name: string) => NAMES.test(name) && !NOT_NAMES.test(name),
    (name: string) => CODES.test(name) && !/(postal|zip|country|currency|status|error)_?code/.test(name),
  ];
  const found = new Set(tests.flatMap((test) => texts.filter((field) => test(nameOf(field)))));
  return found.size > 0 ? [...found] : texts.filter((field) => PROSE.test(nameOf(field)));
}

function facetFields(type: DraftType): DraftField[] {
  const isChoice = (field: DraftField): boolean =>
    ['ENUM', 'BOOLEAN'].includes(typeOf(field)) ||
    (['TEXT', 'INTEGER'].includes(typeOf(field)) && CHOICES.test(nameOf(field)));
  const isOfNoUse = ({ column: { name } }: DraftField): boolean =>
    name === type.key.join() || (name === type.softDelete?.value.column && type.softDelete.doubt === undefined);
  const naming = namingFields(type);
  return ownFields(type).filter((field) => isChoice(field) && !isOfNoUse(field) && !naming.includes(field));
}

/** One date to count by the calendar. One that every row has comes first. */
function calendarFields(type: DraftType): DraftField[] {
  const dates = ownFields(type).filter(
    (field) =>
      ['DATE', 'DATE_TIME'].includes(typeOf(field)) &&
      !NOT_EVENTS.test(nameOf(field)) &&
      field.mask === undefined &&
      field.column.name !== type.softDelete?.value.column,
  );
  return [...dates.filter(({ column }) => !column.nullable), ...dates].slice(0, 1);
}

/** One amount whose sum means something, as a price's or a salary's would not. */
function metricFields(type: DraftType): DraftField[] {
  const amounts = ownFields(type).filter((field) => isNumeric(typeOf(field)) && SUMS.test(nameOf(field)));
  return [...amounts.filter((field) => /^(total|amount)$/.test(nameOf(field))), ...amounts].slice(0, 1);
}

function orderFields(type: DraftType): DraftField[] {
  const indexed = sortedColumns(type.table);
  const isWorthIt = (field: DraftField): boolean => {
    const fieldType = typeOf(field);
    if (fieldType === 'DATE' || fieldType === 'DATE_TIME' || field.column.type.name === 'money') return true;
    if (type.rows < SMALL_TABLE_ROWS) return fieldType !== 'OTHER' || /^(time|interval)/.test(field.column.type.name);
    const isMoney = isNumeric(fieldType) && MONEY.test(nameOf(field));
    return !nameOf(field).endsWith('id') && (fieldType === 'DECIMAL' || isMoney);
  };
  return servedFields(type).filter(
    (field) => canSort(field.column) && (indexed.includes(field.column.name) || isWorthIt(field)),
  );
}

/** Such as `genreName` for `genre.name`. */
function parentNames(type: DraftType): { name: string; path: string; isSmall: boolean }[] {
  const taken = new Set(type.fields.map(({ name }) => name));
  return servedRelations(type).flatMap(({ name: relation, kind, target }) => {
    const [label] = kind === 'toOne' ? namingFields(target) : [];
    if (!label) return [];
    const joined = relation + upperFirst(label.name);
    const plain = label.name === relation ? `${relation}Name` : label.name.startsWith(relation) ? label.name : joined;
    const name = [plain, joined].find((candidate) => !taken.has(candidate));
    if (name === undefined) return [];
    taken.add(name);
    const isChoice = target.rows > 0 || target.table.columns.length <= SMALL_PARENT_COLUMNS;
    const isSmall = isChoice && target.rows <= SMALL_PARENT_ROWS && label.mask === undefined;
    return { name, path: `${relation}.${label.name}`, isSmall };
  });
}

const allOf = (fields: readonly DraftField[]): object => Object.fromEntries(fields.map(({ name }) => [name, 'all']));

/** `all` leaves out the searches, so those that an index serves are named beside its operators. */
function operatorsOn({ table }: DraftType, field: DraftField): 'all' | string[] {
  const { name, type } = field.column;
  const columnType = columnTypeOf(type.name);
  const indexed = fullIndexes(table).flatMap(({ keys }) =>
    keys.flatMap((key) => (key.column === name ? key.operators : [])),
  );
  const takesItems =
    !type.item || (!type.item.isDomain && (type.item.labels ?? columnType.item?.converter) !== undefined);
  const searches = (columnType.searches ?? []).filter(
    (op) => takesItems && indexed.includes(searchOperator(columnType, op)),
  );
  return searches.length > 0 ? [...searches, ...operatorsFor(typeOf(field))] : 'all';
}

function conditionsOn({ kind, target, columns }: DraftRelation): object {
  const [label] = namingFields(target);
  const served = servedFields(target);
  const key = served.filter(({ column }) => target.key.includes(column.name));
  // A row with no name, such as an order line, is known by what it points at, its dates and its amounts.
  const isTelling = (field: DraftField): boolean =>
    !columns.includes(field.column.name) &&
    field.column.name !== target.key.join() &&
    (nameOf(field).endsWith('_id') || ['DATE', 'DATE_TIME', 'DECIMAL'].includes(typeOf(field)));
  const fields = [
    ...(kind === 'through' ? key : []),
    ...(label ? [label] : served.filter(isTelling).slice(0, MOST_CHILD_DETAILS)),
    ...facetFields(target).slice(0, MOST_CHILD_FACETS),
  ];
  return fields.length > 0 ? { filters: allOf(fields) } : {};
}

/** A list's whitelist, by its keys in the file. Empty parts are left out. */
export function draftWhitelist(type: DraftType): Record<string, unknown> {
  const namesOf = (fields: readonly DraftField[]): string[] => fields.map(({ name }) => name);
  const parents = parentNames(type);
  const relations = servedRelations(type);
  const isLinkRow = ({ kind, target }: DraftRelation): boolean =>
    kind === 'toMany' && relations.some(({ through }) => through === target.table);
  const children = relations.filter((relation) => relation.kind !== 'toOne' && !isLinkRow(relation));
  const parts = {
    filters: {
      ...Object.fromEntries(servedFields(type).map((field) => [field.name, operatorsOn(type, field)])),
      ...Object.fromEntries(parents.map(({ name, path }) => [name, { path, ops: 'all' }])),
    },
    relations: Object.fromEntries(children.map((relation) => [relation.name, conditionsOn(relation)])),
    orders: namesOf(orderFields(type)),
    keyword: namesOf(namingFields(type).slice(0, MOST_KEYWORD_FIELDS)),
    facets: [
      ...parents.filter(({ isSmall }) => isSmall).map(({ name, path }) => ({ name, path })),
      ...namesOf([...facetFields(type), ...calendarFields(type)]),
    ],
    metrics: Object.fromEntries(metricFields(type).map(({ name }) => [name, ['SUM', 'AVG']])),
  };
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => Object.keys(part).length > 0));
}
