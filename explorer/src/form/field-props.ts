import type { Input, Related, Row } from '../api/list-info.js';
import type { Entry } from './edits.js';
import type { Faults } from './use-faults.js';

/** What the fields of one row share. */
export interface RowContext {
  /** The start of its fields' ids. */
  id: string;
  /** What an absent field means: a default for a new row, and otherwise no change. */
  isNew: boolean;
  record: Row | undefined;
  earlier: Row | undefined;
  related: readonly Related[];
  faults: Faults;
}

export interface FieldProps {
  input: Input;
  row: RowContext;
  /** Undefined while it is untouched. */
  edit: Entry;
  onChange: (entry: Entry) => void;
}

/** What ties a control to its label, hint and error. */
export interface ControlAttributes {
  id?: string;
  placeholder?: string;
  'aria-label'?: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
  'aria-required'?: boolean;
}
