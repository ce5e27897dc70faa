import type { Column, Relation } from '../../../model/entity.js';
import type { RecordSelection } from '../../../plan/selection.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import type { RowPlan } from '../../../plan/write/plan-row.js';
import type { NamedAction } from '../../../plan/write/resolve-action.js';
import type { InputPath, Violation } from '../../../request/reasons.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import type { PlacedRow, Route } from '../job.js';

// What `changeRows` takes and gives.

export interface NewRow {
  readonly at: InputPath;
  readonly plan?: RowPlan;
  /** All that it is inserted with, fills included. */
  readonly assignments: Assignments;
  /** What it lacks. An upsert needs its fills first, and minds these only if the row turns out to be new. */
  readonly violations: readonly Violation[];
  /** For a child or a link whose owner the same write creates: the columns that point at that owner. */
  readonly linkToNewOwner?: readonly Column[];
}

/** A row that `lockFor` found. */
export interface LockedRow extends PlacedRow {
  readonly plan?: RowPlan;
  /** What an update sets. */
  readonly sent?: Assignments;
  /** For a restore: what an update will set next. A reference among it need not lead to a live row until then. */
  readonly next?: Assignments;
}

/** `image` is the row as it is stored now or, if it was deleted, as it was. */
export interface ChangedRow extends PlacedRow {
  readonly plan?: RowPlan;
  readonly before?: RowImage;
}

/** A row that one statement has just inserted or updated. */
export interface StoredRow extends ChangedRow {
  readonly assignments: Assignments;
  readonly linkToNewOwner?: NewRow['linkToNewOwner'];
  /** Its audited values, which are dropped once they have been recorded. */
  readonly audited?: { readonly before?: RowImage; readonly after: RowImage };
}

/** By relation: the keys that a row was linked to, and those that it is linked to now. */
export type LinkChanges = Map<Relation, readonly [unknown[], unknown[]]>;

interface Storing {
  readonly route: Route;
  /** Set where an update is an action. */
  readonly named?: NamedAction;
  /** Links are part of their owner's change. This stores them once the rows are stored. */
  readonly storeLinks?: (rows: readonly ChangedRow[]) => Promise<Map<ChangedRow, LinkChanges>>;
  /** The rows will be read back as these records, which tests that the caller can read them. */
  readonly selection?: RecordSelection;
}

export interface Creation extends Storing {
  readonly action: 'create';
  readonly rows: readonly NewRow[];
  /** If a unique index refuses any of the rows, none is stored or returned, and the transaction goes on. */
  readonly stopsAtConflict?: boolean;
  readonly areLinks?: boolean;
}

export interface Alteration extends Storing {
  readonly action: 'update' | 'restore' | 'delete' | 'purge';
  readonly rows: readonly LockedRow[];
  /** What has been tested under the rows' locks: that the caller can read them, or the whole policy before. */
  readonly known?: 'readable' | 'allowed';
  /** The deletions that a cascade leads to from these rows, once they have been found. */
  readonly children?: readonly Alteration[];
  /** A restore stands in for a create, so the rule for a new row holds too. */
  readonly isNew?: boolean;
}

/** One row that is not locked yet. `lock` is called unless a single statement can do all. */
export interface UpdateByKey extends Storing {
  readonly action: 'update';
  readonly plan: RowPlan;
  readonly key: readonly Column[];
  readonly lock: () => Promise<readonly LockedRow[]>;
}

export type Change = Creation | Alteration | UpdateByKey;
