import type { ValueForm } from '../column-types/column-type.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { FacetRequest, SummaryRequest } from '../request/types.js';

export interface SelectedColumn {
  readonly key: string;
  readonly column: Column;
  readonly form: ValueForm;
  /** How often the reply shows it for each record of the page, by aliases. Once, if it is missing. */
  readonly copies?: number;
}

/** What decides the size of an object in the reply, besides its values. */
export interface ShownSize {
  /** The bytes of its field names and punctuation. An alias can be of any length. */
  readonly nameBytes: number;
  /** How often it shows the value that it shows most. */
  readonly copies: number;
}

export interface SelectedRelation {
  readonly relation: Relation;
  readonly record: RecordSelection;
  /** How often the reply shows these for each record of the page, by aliases. */
  readonly copies: number;
}

/** What a reply needs of one entity's rows. */
export interface RecordSelection {
  /** Equal for selections that read the same columns. */
  readonly shape: string;
  readonly entity: Entity;
  readonly columns: readonly SelectedColumn[];
  readonly relations: readonly SelectedRelation[];
  /** The bytes of field names and punctuation in all copies of one record. */
  readonly nameBytes: number;
  /** The relations whose children are paged, by statements of their own. */
  readonly links: readonly Relation[];
  /** An author's code needs the real entity, with these lazy properties too. */
  readonly asEntity: false | readonly string[];
}

export interface PageSelection {
  readonly record: RecordSelection;
  /** How often the reply shows the records. */
  readonly copies: number;
  /** Records, `hasNext`, `hasPrevious` or a cursor. */
  readonly rows: boolean;
  readonly cursors: readonly ('startCursor' | 'endCursor')[];
  readonly total: boolean;
  readonly estimate: boolean;
  /** By their key in the reply. */
  readonly facets: ReadonlyMap<string, FacetRequest>;
  readonly summaries: ReadonlyMap<string, SummaryRequest>;
  /** For the page, whose values are its cursors, and by their keys for a row of each facet and summary. */
  readonly shown?: { readonly page: ShownSize; readonly groups: ReadonlyMap<string, ShownSize> };
}
