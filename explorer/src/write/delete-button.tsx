import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { writeOf } from '../api/list-info.js';
import type { Row, Write } from '../api/list-info.js';
import { binOf } from '../api/related.js';
import { nameOf, titleOf } from '../api/titles.js';
import { useSession } from '../shell/session.js';
import { Confirm } from '../ui/confirm.js';
import { keyArgument, mutation, versionArgument } from './mutations.js';
import { useWrite, writeProblemText } from './use-write.js';

interface Props {
  list: ListInfo;
  record: Row;
  onDone: () => void;
}

const STALE =
  'Someone changed this record after you opened it, so it was not deleted. The page now shows their change.';

export function DeleteButton({ list, record, onDone }: Props): ReactElement | null {
  const { lists, refresh } = useSession();
  const { run, busy } = useWrite();
  const [asking, setAsking] = useState<{ error?: string }>();
  const [write, restore] = [writeOf(list, 'DELETE'), writeOf(list, 'RESTORE')];
  if (!write || !list.key?.length) return null;
  const [name, title, key] = [nameOf(list, record), titleOf(list, record), keyArgument(list, record)];

  const undo = async (undoing: Write): Promise<void> => {
    const { problem } = await run(mutation(list, undoing, { key }));
    refresh({ text: problem ? writeProblemText(problem) : `Restored ${name}.` });
  };
  const remove = async (): Promise<void> => {
    const { problem } = await run(mutation(list, write, { key, version: versionArgument(list, record) }));
    if (problem) {
      const isStale = problem.code === 'STALE_VERSION';
      if (isStale) refresh();
      return setAsking({ error: isStale ? STALE : writeProblemText(problem) });
    }
    onDone();
    refresh({ text: `Deleted ${name}.`, action: restore && ['Restore', () => void undo(restore)] });
  };

  return (
    <>
      <button className="warning" onClick={() => setAsking({})}>
        Delete
      </button>
      {asking && (
        <Confirm
          title={`Delete ${name}?`}
          verb="Delete"
          busy={busy}
          error={asking.error}
          onConfirm={() => void remove()}
          onClose={() => setAsking(undefined)}
        >
          {title ? `“${title}”` : 'It'}{' '}
          {binOf(lists, list)
            ? 'goes to the recycle bin.'
            : `will be deleted${restore ? '' : ', and you cannot undo this'}.`}
        </Confirm>
      )}
    </>
  );
}
