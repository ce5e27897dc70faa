import type { Group, ListInfo } from '../../src/client/index.js';

export type ListField = ListInfo['fields'][number];
export type ListColumn = ListInfo['columns'][number];
export type ListRelation = ListInfo['relations'][number];
export type Quantifier = Group['quantifier'];

export interface Facet {
  value: unknown;
  label: string | null;
  count: number;
}

export function isNumeric(type: ListField['type']): boolean {
  return ['INTEGER', 'LONG', 'DECIMAL', 'FLOAT'].includes(type);
}
