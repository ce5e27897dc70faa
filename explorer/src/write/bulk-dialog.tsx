import { useEffect, useEffectEvent, useState } from 'react';
import type { ReactElement, SubmitEvent } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import type { Write } from '../api/list-info.js';
import { isSame, NO_CHANGES } from '../form/edits.js';
import type { Changes } from '../form/edits.js';
import { submissionOf } from '../form/submission.js';
import { useFaults } from '../form/use-faults.js';
import { WriteFields } from '../form/write-fields.js';
import { useSession } from '../shell/session.js';
import { requestOf } from '../shell/view.js';
import { Confirm } from '../ui/confirm.js';
import { Dialog } from '../ui/dialog.js';
import { rowCount } from '../ui/figure.js';
import { mutation } from './mutations.js';
import { useWrite } from './use-write.js';

interface Props {
  list: ListInfo;
  write: Write;
  title: string;
  onClose: () => void;
}

/** A dry run comes first. Its count is the `atMost` of the write, which therefore reaches no more rows than were shown. */
export function BulkDialog({ list, write, title, onClose }: Props): ReactElement {
  const { view, refresh } = useSession();
  const { run, busy } = useWrite();
  const faults = useFaults();
  const [changes, setChanges] = useState(NO_CHANGES);
  const [counted, setCounted] = useState<{ count: number; changes: Changes; query: unknown }>();
  // Back and Forward change the conditions under an open dialog.
  const { query } = requestOf(view);
  const count = counted?.changes === changes && isSame(counted.query, query) ? counted.count : undefined;
  const isUpdate = write.action === 'UPDATE_WHERE';
  const verb = isUpdate ? 'Update' : 'Delete';

  const proceed = async (): Promise<void> => {
    const submission = submissionOf(write, changes, undefined);
    if (!faults.check(submission)) return;
    const { values, add } = submission;
    if (isUpdate && !values && !add) return faults.say('Give at least one field a value.');
    const bounds = count === undefined ? { atMost: write.atMost ?? 0, dryRun: true } : { atMost: count };
    const operation = mutation(list, write, { query, values, add, ...bounds });
    const { data, problem } = await run<{ written: { count: number } }>(operation);
    setCounted(data && count === undefined ? { count: data.written.count, changes, query } : undefined);
    if (problem?.violations[0]?.reason === 'atMost.exceeded') {
      faults.say(
        count === undefined
          ? `At most ${rowCount(write.atMost ?? 0)} can be changed at once, and more match. Narrow the conditions.`
          : `More than ${rowCount(count)} match now, so nothing was changed. Count them again.`,
      );
    } else if (problem) faults.refuse(problem, submission);
    else if (data && count !== undefined) {
      onClose();
      refresh({ text: `${verb}d ${rowCount(data.written.count)}.` });
    }
  };
  const start = useEffectEvent(() => isUpdate || proceed());
  useEffect(() => void start(), []);

  const [isLeaving, setIsLeaving] = useState(false);
  const leave = (): void => (changes.values.size + changes.add.size > 0 ? setIsLeaving(true) : onClose());
  const isBarred = busy || count === 0;
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!isBarred && count === undefined) void proceed();
  };
  return (
    <Dialog title={title} isWide={isUpdate} onClose={leave}>
      <form onSubmit={submit} aria-busy={busy}>
        {isUpdate && (
          <div className="dialog-body">
            <WriteFields list={list} write={write} changes={changes} faults={faults} onChange={setChanges} />
          </div>
        )}
        {faults.message && (
          <p className="banner error" role="alert">
            {faults.message}
          </p>
        )}
        <p role="status" className={count === undefined ? 'quiet' : 'banner'}>
          {count === undefined
            ? 'The rows are counted first, which changes nothing.'
            : `${rowCount(count)} of ${list.name} would be ${verb.toLowerCase()}d.`}
        </p>
        {/* The write has a button of its own, so that a second click or Enter on the first cannot start it. */}
        <div className="actions">
          <button type="button" data-first={isUpdate ? undefined : true} onClick={leave}>
            Cancel
          </button>
          <button className="fixed" aria-disabled={busy || count !== undefined}>
            Count rows
          </button>
          <button
            type="button"
            className={isUpdate ? 'primary fixed' : 'danger fixed'}
            aria-disabled={isBarred || count === undefined}
            onClick={() => isBarred || count === undefined || void proceed()}
          >
            {verb} {count === undefined ? 'rows' : rowCount(count)}
          </button>
        </div>
      </form>
      {isLeaving && (
        <Confirm
          title="Discard your changes?"
          verb="Discard"
          cancel="Keep editing"
          onConfirm={onClose}
          onClose={() => setIsLeaving(false)}
        >
          They have not been saved.
        </Confirm>
      )}
    </Dialog>
  );
}
