import type { Column, Table } from '../../catalog/catalog.js';
import type { MaskName } from '../../model/type-options.js';

// What `init` is about to write.

export interface DraftField {
  name: string;
  column: Column;
  isSecret: boolean;
  /** Why it does not have the name that one would expect. */
  note: string | undefined;
  /** Suggested in a comment. */
  mask?: MaskName;
  /** The file that is being updated has the type, and lacks this field. */
  isNew?: boolean;
}

export interface DraftRelation {
  name: string;
  target: DraftType;
  kind: 'toOne' | 'inverseToOne' | 'toMany' | 'through';
  /** The columns that point: of this table for a to-one, else of the target or the join table. */
  columns: readonly string[];
  through?: Table;
  options: Record<string, unknown>;
  /** No foreign key backs it, so it is only suggested in a comment. */
  isGuess?: boolean;
  /** The file that is being updated has the type, and lacks this relation. */
  isNew?: boolean;
}

/** A key of a type. With a doubt it is written as a comment, followed by the doubt. */
export interface DraftRule<Value = unknown> {
  value: Value;
  doubt?: string;
}

export interface DraftFill extends DraftRule<
  { on: 'create' | 'write' } & ({ value: 'now' } | { claim: string } | { generate: 'uuid' })
> {
  column: Column;
}

export type DraftScope = { column: string; claim: string } | { path: string; claim: string };

export interface DraftType {
  name: string;
  table: Table;
  /** The table as the file names it. */
  spelling: string;
  key: readonly string[];
  note: string | undefined;
  /** An estimate. */
  rows: number;
  fields: DraftField[];
  relations: DraftRelation[];
  softDelete?: DraftRule<{ column: string; active: string | number | boolean | null; deleted?: string }>;
  scope?: DraftRule<DraftScope[]>;
  version?: string | undefined;
  fills?: DraftFill[];
  /** The file that is being updated has it already. */
  isInFile?: boolean;
}

/** The fields that a list can name. */
export function servedFields({ fields }: DraftType): DraftField[] {
  return fields.filter(({ isSecret, isNew }) => !isSecret && !isNew);
}

export function servedRelations({ relations }: DraftType): DraftRelation[] {
  return relations.filter(({ isGuess }) => !isGuess);
}

export function lowerName({ name }: DraftType): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}
