import { useEffect, useRef, useState } from 'react';
import type { KeyboardEvent, ReactElement, SubmitEvent } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { keyOf } from '../api/address.js';
import type { Found } from '../api/address.js';
import type { Row, Write } from '../api/list-info.js';
import type { Operation } from '../api/send.js';
import { nameOf, titleOf } from '../api/titles.js';
import { RecordHeader } from '../record/record-header.js';
import { useSession } from '../shell/session.js';
import { rowsView } from '../shell/view.js';
import { Confirm } from '../ui/confirm.js';
import { keyArgument, mutation, versionArgument } from '../write/mutations.js';
import { useWrite } from '../write/use-write.js';
import { holdsRows, isSame } from './edits.js';
import { rebase } from './rebase.js';
import { submissionOf } from './submission.js';
import { useDraft } from './use-draft.js';
import type { Draft } from './use-draft.js';
import { useFaults } from './use-faults.js';
import { WriteFields } from './write-fields.js';

interface Props {
  id: string;
  list: ListInfo;
  write: Write;
  fresh: Draft;
  /** Reads the record anew. */
  reading: Operation | undefined;
}

const GONE = 'This record has been deleted, or is no longer yours to change. What you typed is still here to copy.';

export function RecordForm({ id, list, write, fresh, reading }: Props): ReactElement {
  const { view, go, refresh } = useSession();
  const { draft, isDirty, wasKept, change, forget } = useDraft(id, fresh);
  const { record, earlier, changes } = draft;
  const { run, busy } = useWrite();
  const faults = useFaults();
  const [isLeaving, setIsLeaving] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current?.querySelector<HTMLElement>('.control :is(input, textarea, select)')?.focus(), []);

  const leave = (written?: Row): void => {
    forget();
    // An answer may come after the user has gone elsewhere.
    if (!form.current) return;
    const created = written && list.key?.length ? { key: keyOf(list.key, written) } : undefined;
    go({ ...rowsView(view), record: record ? view.record : created }, 'replace');
  };
  const cancel = (): void => (isDirty ? setIsLeaving(true) : leave());

  const readAgain = async (): Promise<Row | undefined> => {
    const { data, problem } = reading ? await run<Found>(reading) : {};
    if (!data?.record)
      faults.say(problem ? `Nothing was saved, since the record could not be read again. ${problem.message}` : GONE);
    return data?.record ?? undefined;
  };
  const catchUp = (stale: Row, latest: Row | undefined): void => {
    if (!latest) return;
    const values = rebase(write.fields, changes.values, stale, latest);
    change({ record: latest, earlier: stale, changes: { ...changes, values } });
    scrollTo(0, 0);
  };

  const save = async (): Promise<void> => {
    const submission = submissionOf(write, changes, record, list.related);
    if (!faults.check(submission)) return;
    const { values, add } = submission;
    if (record && !values && !add) return leave();
    // Links and children are replaced whole, and can change without the record's version.
    const replaced = write.fields.filter((input) => holdsRows(input) && changes.values.has(input.name));
    if (record && replaced.length > 0) {
      const latest = await readAgain();
      if (!latest || replaced.some(({ name }) => !isSame(latest[name], record[name]))) return catchUp(record, latest);
    }
    // Adding alone needs no version, so it does not clash with another's write.
    const given = record
      ? { key: keyArgument(list, record), version: values && versionArgument(list, record), values, add }
      : { values: values ?? {} };
    const { data, problem } = await run(mutation(list, write, given));
    if (data) {
      leave(data.written);
      refresh({ text: `${record ? 'Saved' : 'Created'} ${nameOf(list, data.written)}.` });
    } else if (problem?.code === 'STALE_VERSION' && record) catchUp(record, await readAgain());
    else if (problem?.code === 'NOT_FOUND') faults.say(GONE);
    else if (problem) faults.refuse(problem, submission);
  };
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!busy) void save();
  };
  const cancelOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || event.nativeEvent.isComposing) return;
    // The same key would close the dialog that it opens.
    event.preventDefault();
    cancel();
  };

  const title = record ? `Edit ${nameOf(list, record)}` : `New ${list.recordType}`;
  return (
    <form
      ref={form}
      className="page narrow"
      aria-label={title}
      aria-busy={busy}
      onSubmit={submit}
      onKeyDown={cancelOnEscape}
    >
      <RecordHeader list={list} title={title} note={record && titleOf(list, record)}>
        <button type="button" onClick={cancel}>
          Cancel
        </button>
        <button className="primary" aria-disabled={busy}>
          {record ? 'Save' : 'Create'}
        </button>
      </RecordHeader>
      {faults.message && (
        <p className="banner error" role="alert">
          {faults.message}
        </p>
      )}
      {earlier ? (
        <p className="banner caution" role="alert">
          Someone else changed this record, so yours was not saved. The form now has their changes, with what you typed
          on top. Look them over, and save again.
        </p>
      ) : (
        wasKept && isDirty && <p className="banner">Your unsaved changes are back. Cancel discards them.</p>
      )}
      <div className="card padded">
        <WriteFields
          list={list}
          write={write}
          changes={changes}
          record={record}
          earlier={earlier}
          faults={faults}
          // What is typed during a save would be shown, and then not stored.
          onChange={(next) => busy || change({ ...draft, changes: next })}
        />
      </div>
      {isLeaving && (
        <Confirm
          title="Discard your changes?"
          verb="Discard"
          cancel="Keep editing"
          onConfirm={() => leave()}
          onClose={() => setIsLeaving(false)}
        >
          They have not been saved.
        </Confirm>
      )}
    </form>
  );
}
