import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { writeOf } from '../api/list-info.js';
import type { Row, Write } from '../api/list-info.js';
import { listsOfType } from '../api/related.js';
import { nameOf } from '../api/titles.js';
import { useSession } from '../shell/session.js';
import { Confirm } from '../ui/confirm.js';
import { keyArgument, mutation } from './mutations.js';
import { useWrite, writeProblemText } from './use-write.js';

interface BinWrite {
  owner: ListInfo;
  write: Write;
}

/** Restore and purge may be declared on the bin itself, or on the list that deletes. */
export function binWrites(lists: readonly ListInfo[], bin: ListInfo): BinWrite[] {
  if (!bin.isRecycleBin || !bin.key?.length) return [];
  return (['RESTORE', 'PURGE'] as const).flatMap((action) =>
    [bin, ...listsOfType(lists, bin.recordType)]
      .flatMap((owner) => [writeOf(owner, action) ?? []].flat().map((write) => ({ owner, write })))
      .slice(0, 1),
  );
}

interface Props {
  list: ListInfo;
  record: Row;
  onDone?: () => void;
}

export function BinActions({ list, record, onDone }: Props): ReactElement {
  const { lists, refresh } = useSession();
  const { run, busy } = useWrite();
  const [purging, setPurging] = useState<{ error?: string }>();
  const offered = binWrites(lists, list);
  const [restore, purge] = ['RESTORE', 'PURGE'].map((action) => offered.find(({ write }) => write.action === action));
  const name = nameOf(list, record);

  const perform = async ({ owner, write }: BinWrite): Promise<void> => {
    const isPurge = write.action === 'PURGE';
    const { problem } = await run(mutation(owner, write, { key: keyArgument(list, record) }));
    if (problem && isPurge) return setPurging({ error: writeProblemText(problem) });
    if (problem) return refresh({ text: `${name} was not restored. ${writeProblemText(problem)}` });
    setPurging(undefined);
    onDone?.();
    refresh({ text: `${isPurge ? 'Purged' : 'Restored'} ${name}.` });
  };

  return (
    <>
      {restore && (
        <button aria-label={`Restore ${name}`} aria-disabled={busy} onClick={() => busy || void perform(restore)}>
          Restore
        </button>
      )}
      {purge && (
        <button className="warning" aria-label={`Purge ${name}`} onClick={() => setPurging({})}>
          Purge
        </button>
      )}
      {purge && purging && (
        <Confirm
          title={`Purge ${name}?`}
          verb="Purge"
          busy={busy}
          error={purging.error}
          onConfirm={() => void perform(purge)}
          onClose={() => setPurging(undefined)}
        >
          It is removed for good, and cannot be restored.
        </Confirm>
      )}
    </>
  );
}
