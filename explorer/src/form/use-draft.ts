import { useState } from 'react';
import type { Row } from '../api/list-info.js';
import type { Changes } from './edits.js';

export interface Draft {
  changes: Changes;
  /** The version that the changes are made to. Undefined for a new record. */
  record: Row | undefined;
  /** The version that they were begun on, once that has turned out stale. */
  earlier?: Row;
}

// Unsaved forms outlast Back and a link. They may hold secrets, so they are in memory only.
const drafts = new Map<string, Draft>();
addEventListener('beforeunload', (event) => {
  if (drafts.size > 0) event.preventDefault();
});

export const forgetDrafts = (): void => drafts.clear();
export const keptDraft = (id: string): Draft | undefined => drafts.get(id);

interface Drafting {
  draft: Draft;
  isDirty: boolean;
  wasKept: boolean;
  change: (draft: Draft) => void;
  forget: () => void;
}

export function useDraft(id: string, fresh: Draft): Drafting {
  const [wasKept] = useState(drafts.has(id));
  const [draft, setDraft] = useState(drafts.get(id) ?? fresh);
  const change = (next: Draft): void => {
    if (next.changes.values.size + next.changes.add.size > 0) drafts.set(id, next);
    else drafts.delete(id);
    setDraft(next);
  };
  return { draft, isDirty: drafts.has(id), wasKept, change, forget: () => void drafts.delete(id) };
}
