import type { Column, Table } from '../../catalog/catalog.js';

// What `init` is about to write.

export interface DraftField {
  name: string;
  column: Column;
  isSecret: boolean;
  /** Why it does not have the name that one would expect. */
  note: string | undefined;
}

export interface DraftRelation {
  name: string;
  options: Record<string, unknown>;
}

export interface DraftType {
  name: string;
  table: Table;
  key: readonly string[];
  note: string | undefined;
  fields: DraftField[];
  relations: DraftRelation[];
}
