import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import type { Outcome } from '../api/use-answer.js';
import { useSession } from '../shell/session.js';
import { rowsView } from '../shell/view.js';
import { Notice, ProblemNotice } from '../ui/notice.js';

/** Why there is no record to show. */
export function RecordLack({ list, outcome }: { list: ListInfo; outcome: Outcome<unknown> }): ReactElement {
  const { view, go } = useSession();
  const back: [string, () => void] = ['Show the rows', () => go(rowsView(view))];
  if (outcome.loading) return <Notice title="Loading the record…" />;
  if (outcome.problem) return <ProblemNotice problem={outcome.problem} onRetry={outcome.retry} />;
  if (view.record?.row !== undefined) {
    return (
      <Notice title="This row has moved" action={back}>
        {list.name} cannot look up a key, so the row was sought by its place, and the list has changed since.
      </Notice>
    );
  }
  return (
    <Notice title={`${list.recordType} ${view.record?.key.join(', ')} was not found`} action={back}>
      It may have been deleted, or lie outside what {list.name} shows you.
    </Notice>
  );
}
