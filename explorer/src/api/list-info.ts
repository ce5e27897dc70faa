import type { Group, ListInfo } from '../../../src/client/index.js';

export type ListField = ListInfo['fields'][number];
export type ListColumn = ListInfo['columns'][number];
export type ListRelation = ListInfo['relations'][number];
export type Quantifier = Group['quantifier'];

export type Related = NonNullable<ListInfo['related']>[number];
export type Write = NonNullable<ListInfo['writes']>[number];
export type Input = Write['fields'][number];
export type Row = Readonly<Record<string, unknown>>;

/** What a table needs to know of its rows. */
export type TableInfo = Pick<
  ListInfo,
  'name' | 'recordType' | 'key' | 'columns' | 'orders' | 'defaultOrder' | 'limits'
>;

/** `relations` is absent at the deepest level that the page asks for. */
export type Scope = Pick<ListRelation, 'fields'> & Partial<Pick<ListRelation, 'relations'>>;

export interface Facet {
  value: unknown;
  label: string | null;
  count: number;
}

export function writeOf({ writes }: ListInfo, action: Write['action']): Write | undefined {
  return writes?.find((each) => each.action === action);
}

export function isNumeric(type: ListField['type']): boolean {
  return ['INTEGER', 'LONG', 'DECIMAL', 'FLOAT', 'MONEY'].includes(type);
}

/** Whether a request's time zone can change what a condition means. */
export function hasTimes({ fields, relations = [] }: Scope): boolean {
  const isTime = ({ type, itemType }: ListField): boolean => ['DATE', 'DATE_TIME', 'TIME'].includes(itemType ?? type);
  return fields.some(isTime) || relations.some(hasTimes);
}
