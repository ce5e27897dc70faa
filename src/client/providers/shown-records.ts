import type { DataRecord } from './record-shape.js';
import { plainValue } from './values.js';

/** Refine does not pass on the record that a form started from, so the provider keeps what it has given out. */
export interface ShownRecords {
  /** From `getOne` or a write. A form holds it, so a list that reloads behind the form does not replace it. */
  opened: (resource: string, record: DataRecord) => DataRecord;
  listed: (resource: string, records: DataRecord[]) => DataRecord[];
  inForm: (resource: string, id: unknown) => DataRecord | undefined;
  latest: (resource: string, id: unknown) => DataRecord | undefined;
  /** The next read of any kind is to replace it. Until then, saving the same form is refused again. */
  outdated: (resource: string, id: unknown) => void;
  deleted: (resource: string, id: unknown) => void;
}

interface Entry {
  inForm: DataRecord;
  isHeld: boolean;
  latest: DataRecord;
}

const KEPT = 20_000;

export function createShownRecords(): ShownRecords {
  const entries = new Map<string, Entry>();
  const nameOf = (resource: string, id: unknown): string => `${resource} ${String(id)}`;

  function keep(resource: string, record: DataRecord, holds: boolean): DataRecord {
    const name = nameOf(resource, record.id);
    const earlier = entries.get(name);
    // A copy, since a form may edit the record in place.
    const latest = plainValue(record) as DataRecord;
    entries.delete(name);
    entries.set(name, earlier?.isHeld && !holds ? { ...earlier, latest } : { inForm: latest, isHeld: holds, latest });
    if (entries.size > KEPT) entries.delete(entries.keys().next().value ?? '');
    return record;
  }

  return {
    opened: (resource, record) => keep(resource, record, true),
    listed: (resource, records) => records.map((record) => keep(resource, record, false)),
    inForm: (resource, id) => entries.get(nameOf(resource, id))?.inForm,
    latest: (resource, id) => entries.get(nameOf(resource, id))?.latest,
    outdated(resource, id) {
      Object.assign(entries.get(nameOf(resource, id)) ?? {}, { isHeld: false });
    },
    deleted: (resource, id) => void entries.delete(nameOf(resource, id)),
  };
}
